package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// systemLimit is the least of the machine's memory, the address-space limit,
// and the limit of any enclosing control group, as containers and Slurm set.
var systemLimit = sync.OnceValue(func() float64 {
	limit := math.Inf(1)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limit = float64(info.Totalram) * float64(info.Unit)
	}
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil {
		limit = min(limit, float64(space.Cur))
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // no file, no control groups
	return min(limit, cgroupLimit("/sys/fs/cgroup", string(groups)))
})

// cgroupLimit reads the limits, version 1 or 2, on the groups that a
// /proc/PID/cgroup file lists and on their ancestors.
func cgroupLimit(root, groups string) float64 {
	limit := math.Inf(1)
	for line := range strings.Lines(groups) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		file := "memory.max"
		if fields[1] == "memory" {
			file = "memory.limit_in_bytes"
		}
		for dir := path.Clean("/" + fields[2]); ; dir = path.Dir(dir) {
			text, _ := os.ReadFile(path.Join(root, fields[1], dir, file)) // no file, no limit
			if value, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				limit = min(limit, value)
			}
			if dir == "/" {
				break
			}
		}
	}
	return limit
}
