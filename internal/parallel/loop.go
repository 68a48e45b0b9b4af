package parallel

import "sync/atomic"

// A loop is one call of For or Divide. It is never reused, so a helper that
// comes late merely finds no tasks.
type loop struct {
	body        func(worker, i int) // nil tells the helpers to leave
	n           int64
	runs        []run // one for each worker, in a divided loop
	taken, done atomic.Int64
}

// callerAsleep is added to a loop's count of finished tasks.
const callerAsleep = 1 << 62

// A run is the tasks from front up to back.
type run struct {
	ends atomic.Uint64 // front<<32 | back
	_    [56]byte      // keeps each on a cache line of its own
}

func (l *loop) divide(workers int) {
	l.runs = make([]run, workers)
	start := func(worker int) uint64 { return uint64(l.n * int64(worker) / int64(workers)) }
	for i := range l.runs {
		l.runs[i].ends.Store(start(i)<<32 | start(i+1))
	}
}

// take claims the task at one end, or returns −1 if there is none.
func (r *run) take(fromFront bool) int {
	for {
		ends := r.ends.Load()
		switch front, back := uint32(ends>>32), uint32(ends); {
		case front == back:
			return -1
		case fromFront && r.ends.CompareAndSwap(ends, ends+1<<32):
			return int(front)
		case !fromFront && r.ends.CompareAndSwap(ends, ends-1):
			return int(back - 1)
		}
	}
}

// work runs tasks until none is left, and reports whether it must wake the caller.
func (l *loop) work(worker int) bool {
	var count int64
	if l.runs == nil {
		for i := l.taken.Add(1) - 1; i < l.n; i = l.taken.Add(1) - 1 {
			l.body(worker, int(i))
			count++
		}
	}
	for k := range l.runs {
		r := &l.runs[(worker+k)%len(l.runs)]
		for i := r.take(k == 0); i >= 0; i = r.take(k == 0) {
			l.body(worker, i)
			count++
		}
	}
	return count > 0 && l.done.Add(count) == l.n+callerAsleep
}
