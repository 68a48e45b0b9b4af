package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

// DefaultArrayLimit is Slurm's own default for MaxArraySize.
const DefaultArrayLimit = 1001

// call runs one of Slurm's commands, which must be on the PATH.
func call(ctx context.Context, stdin, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%w: submit needs Slurm, so run it on a login node; with another scheduler, pass --shard I/N yourself", err)
	}
	return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(stderr.String()))
}

// ArrayLimit asks the cluster how many tasks one array may have.
func ArrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	return parseArrayLimit(config)
}

// parseArrayLimit takes the lower of the limits on task indices and on tasks.
func parseArrayLimit(config string) (int, error) {
	limit := -1
	for _, match := range regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`).FindAllStringSubmatch(config, -1) {
		if value, err := strconv.Atoi(match[1]); err == nil && (limit < 0 || value < limit) {
			limit = value
		}
	}
	switch {
	case limit == 0:
		return 0, errors.New("this cluster has job arrays turned off (MaxArraySize is 0): submit each --shard I/N as a job of its own")
	case limit < 0:
		return DefaultArrayLimit, nil
	}
	return limit, nil
}

// Submit queues the array and returns its job ID.
func (a Array) Submit(ctx context.Context) (string, error) {
	out, err := call(ctx, a.Script(), "sbatch", a.Options()...)
	if err != nil {
		return "", err
	}
	// The last line is "ID" or "ID;cluster". Site plug-ins may print before it.
	lines := strings.Split(strings.TrimSpace(out), "\n")
	id, _, _ := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return "", fmt.Errorf("sbatch gave no job ID, but %q", out)
	}
	return id, nil
}

// A task is one element of an array.
type task struct {
	job   string
	index int
}

// queuedTasks lists the tasks of that name that are waiting or running.
func queuedTasks(ctx context.Context, name string) (tasks []task, err error) {
	out, err := call(ctx, "", "squeue", "--all", "--array", "--noheader", "--name="+name, "--format=%F %K")
	for line := range strings.Lines(out) {
		var t task
		if _, err := fmt.Sscan(line, &t.job, &t.index); err != nil {
			return nil, fmt.Errorf("cannot read this line from squeue: %q", line)
		}
		tasks = append(tasks, t)
	}
	return tasks, err
}
