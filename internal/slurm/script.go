// Package slurm runs the shards of a run as Slurm job arrays. Slurm does all the
// scheduling; this package writes the script, and asks what is still queued.
package slurm

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// Resources are what each task asks for. Empty fields are left to the cluster.
type Resources struct {
	Partition, Account, Time, Memory, GPUs string
	CPUs                                   int
	MaxRunning                             int      // tasks of one array at a time
	Extra                                  []string // further sbatch options
}

// An Array is one sbatch job: task i runs shard Shards[i].
type Array struct {
	Resources
	Name    string
	Dir     string   // the working directory
	LogDir  string   // absolute
	Command []string // the program and its arguments, but for --shard
	Shards  []int
	Of      int // shards in the whole run
}

// Check refuses values that would not stay one word of an #SBATCH line.
func (r Resources) Check() error {
	for _, d := range r.directives() {
		if strings.ContainsFunc(d, func(c rune) bool { return c <= ' ' || strings.ContainsRune(`"'\#`, c) }) {
			return fmt.Errorf("the Slurm option %q has a space, a quote, a backslash or a #", d)
		}
	}
	for _, option := range r.Extra {
		if !strings.HasPrefix(option, "-") {
			return fmt.Errorf("%q is no sbatch option: write it as --sbatch=--qos=long", option)
		}
	}
	if r.CPUs < 1 || r.MaxRunning < 0 {
		return errors.New("a task needs at least 1 CPU, and the limit on running tasks cannot be negative")
	}
	return nil
}

func (r Resources) directives() (options []string) {
	for _, o := range [][2]string{
		{"cpus-per-task", strconv.Itoa(r.CPUs)}, {"partition", r.Partition}, {"account", r.Account},
		{"time", r.Time}, {"mem", r.Memory}, {"gpus", r.GPUs},
	} {
		if o[1] != "" {
			options = append(options, "--"+o[0]+"="+o[1])
		}
	}
	return options
}

// Options returns what goes on sbatch's command line, where no quoting is needed.
func (a Array) Options() []string {
	// Slurm reads % as a pattern, and drops every backslash, in an output path.
	output := filepath.Join(strings.ReplaceAll(a.LogDir, "%", "%%"), "slurm-%A_%a.log")
	if a.logsItself() {
		output = "/dev/null"
	}
	return append([]string{"--parsable", "--output=" + output}, a.Extra...)
}

func (a Array) logsItself() bool { return strings.Contains(a.LogDir, `\`) }

// Script returns the batch script. Paths and arguments are only ever in single
// quotes, below the last line that sbatch reads.
func (a Array) Script() string {
	tasks := fmt.Sprintf("0-%d", len(a.Shards)-1)
	if a.MaxRunning > 0 {
		tasks += fmt.Sprintf("%%%d", a.MaxRunning)
	}
	var b strings.Builder
	b.WriteString("#!/bin/bash\n")
	for _, option := range append([]string{"--job-name=" + a.Name, "--array=" + tasks, "--nodes=1", "--ntasks=1"}, a.directives()...) {
		b.WriteString("#SBATCH " + option + "\n")
	}
	fmt.Fprintf(&b, "set -eu\nshards=(%s)\nshard=${shards[$SLURM_ARRAY_TASK_ID]}\n", strings.Trim(fmt.Sprint(a.Shards), "[]"))
	if a.logsItself() {
		fmt.Fprintf(&b, "exec >%s\"/slurm-${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n", Quote(a.LogDir))
	}
	fmt.Fprintf(&b, "export GOMAXPROCS=${SLURM_CPUS_PER_TASK:-%d}\ncd -- %s\n", a.CPUs, Quote(a.Dir))
	// --shard goes before the user's arguments, which may hold a "--".
	fmt.Fprintf(&b, "exec %s --shard \"$shard/%d\" %s\n", Quote(a.Command[:2]...), a.Of, Quote(a.Command[2:]...))
	return b.String()
}

// Quote writes words so that a shell reads them back as they are.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}
