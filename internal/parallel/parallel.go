// Package parallel runs loops on several threads.
//
// For suits one loop over independent jobs. A Team suits an algorithm with many
// short parallel phases. In both, a task goes to whichever worker
// is free, so a result is the same at any thread count if the split into tasks
// does not depend on it.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns the number given, or all cores if that is not positive.
func Threads(threads int) int {
	if threads <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return threads
}

// For calls body(worker, i) for each i below n, and returns when all calls have.
// Calls that overlap have different workers, all below Threads(threads).
//
// No task starts once the context has ended or an earlier task has failed. The
// error is that of the first task to fail in the order of i.
func For(ctx context.Context, threads, n int, body func(worker, i int) error) error {
	var (
		mutex   sync.Mutex
		first   error
		firstAt atomic.Int64
	)
	firstAt.Store(int64(n))
	team := NewTeam(min(Threads(threads), max(n, 1)))
	defer team.Close()
	team.For(n, func(worker, i int) {
		if int64(i) > firstAt.Load() {
			return
		}
		err := ctx.Err()
		if err == nil {
			err = body(worker, i)
		}
		if err != nil {
			mutex.Lock()
			defer mutex.Unlock()
			if int64(i) < firstAt.Load() {
				first = err
				firstAt.Store(int64(i))
			}
		}
	})
	return first
}

// Chunks returns how many chunks of the given size cover n items.
func Chunks(n, size int) int { return (n + size - 1) / size }

// Chunk returns the bounds of chunk i, when n items are cut to the given size.
func Chunk(n, size, i int) (lo, hi int) { return i * size, min(n, (i+1)*size) }
