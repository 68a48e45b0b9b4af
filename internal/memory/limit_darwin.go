package memory

import (
	"math"
	"sync"

	"golang.org/x/sys/unix"
)

var systemLimit = sync.OnceValue(func() float64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	return float64(size)
})
