package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/qwbench/qwbench/internal/filelock"
	"github.com/qwbench/qwbench/internal/runfolder"
)

// A Campaign gets the shards of one run folder done.
type Campaign struct {
	Folder *runfolder.Folder
	Array  Array // what its arrays share: the resources, Dir and Command
}

// A Job is an array that was submitted.
type Job struct {
	ID     string `json:"id"`
	Shards []int  `json:"shards"` // by task
}

// jobList is the folder's jobs.json.
type jobList struct {
	Name string `json:"name"` // of each job, to find them in the queue
	Jobs []Job  `json:"jobs"`
}

func (c *Campaign) jobsPath() string { return filepath.Join(c.Folder.Dir, runfolder.JobsFile) }

func (c *Campaign) jobs() (jobList, error) {
	list := jobList{Name: "qwbench-" + rand.Text()[:8]}
	_, err := runfolder.ReadJSON(c.jobsPath(), &list)
	return list, err
}

// State puts each shard in one list.
type State struct {
	Finished []int `json:"finished"`
	Queued   []int `json:"queued"`  // waiting or running
	Missing  []int `json:"missing"` // neither
}

// State asks the queue before the folder, so that a task that ends in between
// is not taken for missing.
func (c *Campaign) State(ctx context.Context) (State, error) {
	list, err := c.jobs()
	if err != nil {
		return State{}, err
	}
	var tasks []task
	if len(list.Jobs) > 0 {
		if tasks, err = queuedTasks(ctx, list.Name); err != nil {
			return State{}, err
		}
	}
	queued := map[int]bool{}
	for _, t := range tasks {
		for _, job := range list.Jobs {
			if job.ID == t.job && t.index >= 0 && t.index < len(job.Shards) {
				queued[job.Shards[t.index]] = true
			}
		}
	}
	state := State{[]int{}, []int{}, []int{}}
	for shard := range c.Folder.Shards {
		switch status, err := c.Folder.Finished(shard); {
		case err != nil:
			return State{}, err
		case status != nil:
			state.Finished = append(state.Finished, shard)
		case queued[shard]:
			state.Queued = append(state.Queued, shard)
		default:
			state.Missing = append(state.Missing, shard)
		}
	}
	return state, nil
}

// Arrays splits shards into arrays of at most limit tasks.
func (c *Campaign) Arrays(shards []int, limit int) (arrays []Array, err error) {
	list, err := c.jobs()
	if err != nil {
		return nil, err
	}
	a := c.Array
	a.Name, a.Of = list.Name, c.Folder.Shards
	if a.LogDir, err = filepath.Abs(filepath.Join(c.Folder.Dir, "logs")); err != nil {
		return nil, err
	}
	for a.Shards = range slices.Chunk(shards, limit) {
		arrays = append(arrays, a)
	}
	return arrays, nil
}

// Submit queues the shards that are missing. It returns the jobs that it
// queued, even if a later one was refused.
func (c *Campaign) Submit(ctx context.Context, limit int) (submitted []Job, err error) {
	held, err := filelock.Try(filepath.Join(c.Folder.Dir, ".submit.lock"))
	if errors.Is(err, filelock.ErrHeld) {
		return nil, errors.New("another process is submitting " + c.Folder.Dir)
	}
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, held.Close()) }()

	state, err := c.State(ctx)
	if err != nil {
		return nil, err
	}
	arrays, err := c.Arrays(state.Missing, limit)
	if err != nil {
		return nil, err
	}
	list, err := c.jobs()
	if err != nil {
		return nil, err
	}
	for _, a := range arrays {
		if err := cmp.Or(ctx.Err(), os.MkdirAll(a.LogDir, 0o777)); err != nil {
			return submitted, err
		}
		// An interrupted sbatch might leave a job that is on no list.
		id, err := a.Submit(context.WithoutCancel(ctx))
		if err != nil {
			return submitted, err
		}
		submitted = append(submitted, Job{id, a.Shards})
		list.Name, list.Jobs = a.Name, append(list.Jobs, Job{id, a.Shards})
		if err := runfolder.WriteJSON(c.jobsPath(), list); err != nil {
			return submitted, err
		}
	}
	return submitted, nil
}

// Wait shows each state to observe until nothing is queued. It asks less and
// less often, to spare the controller, and rides out a short outage of it.
func (c *Campaign) Wait(ctx context.Context, observe func(State)) (State, error) {
	const longestPause, mostFailures = 30 * time.Second, 10
	for pause, failures := 500*time.Millisecond, 0; ; pause = min(pause+pause/8, longestPause) {
		state, err := c.State(ctx)
		if failures++; err == nil {
			failures = 0
			observe(state)
		}
		if err == nil && len(state.Queued) == 0 || failures == mostFailures {
			return state, err
		}
		select {
		case <-ctx.Done():
			return state, ctx.Err()
		case <-time.After(pause):
		}
	}
}
