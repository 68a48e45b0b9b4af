package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A Team keeps its workers between loops, and they spin briefly before they
// sleep, so that a loop costs well under a microsecond to start. The caller is
// worker 0 and waits only for tasks that were taken, never for a worker to be
// scheduled, so a busy machine slows a Team no more than it does one thread.
//
// One goroutine drives a Team, and loops do not nest. The nil Team has one
// worker.
type Team struct {
	size     int
	started  int // helpers, which start when a loop first needs them
	current  atomic.Pointer[loop]
	wake     chan struct{}
	finished chan struct{} // wakes a caller that slept before its loop ended
	helpers  sync.WaitGroup
}

// spinTime is a few times the cost of waking a sleeping thread.
const spinTime = 200 * time.Microsecond

// NewTeam returns a team of Threads(threads) workers. The caller must Close it.
func NewTeam(threads int) *Team {
	if threads = Threads(threads); threads == 1 {
		return nil
	}
	return &Team{size: threads}
}

// Size returns the number of workers.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return t.size
}

// For calls body(worker, i) for each i below n, and returns when all calls have.
// Calls that overlap have different workers, all below Size.
func (t *Team) For(n int, body func(worker, i int)) { t.run(n, body, false) }

// Divide is For, but each worker begins with its own run of consecutive tasks,
// and only then takes from the far end of another's. Loops that cut their data
// alike so find it in the cache of the core that used it last.
func (t *Team) Divide(n int, body func(worker, i int)) { t.run(n, body, true) }

func (t *Team) run(n int, body func(worker, i int), divided bool) {
	if t == nil || n <= 1 {
		for i := range n {
			body(0, i)
		}
		return
	}
	l, workers := &loop{body: body, n: int64(n)}, min(n, t.size)
	if divided {
		l.divide(workers)
	}
	t.current.Store(l)
	t.muster(workers - 1)
	l.work(0)
	if !spin(func() bool { return l.done.Load() == l.n }) && l.done.Add(callerAsleep) != l.n+callerAsleep {
		<-t.finished
	}
}

// Close ends the helpers and waits for them.
func (t *Team) Close() {
	if t == nil || t.started == 0 {
		return
	}
	t.current.Store(&loop{})
	close(t.wake)
	t.helpers.Wait()
	t.started = 0
}

// muster makes sure that so many helpers exist and are awake.
func (t *Team) muster(helpers int) {
	if t.started == 0 {
		t.wake, t.finished = make(chan struct{}, t.size), make(chan struct{}, 1)
	}
	for t.started < helpers {
		t.started++
		worker := t.started
		t.helpers.Go(func() { t.help(worker) })
	}
	// Tokens that no sleeper takes stay in the channel, for helpers that are
	// just about to sleep.
	for range helpers - len(t.wake) {
		t.wake <- struct{}{}
	}
}

func (t *Team) help(worker int) {
	var last *loop
	for {
		if !spin(func() bool { return t.current.Load() != last }) {
			<-t.wake
			continue
		}
		if last = t.current.Load(); last.body == nil {
			return
		}
		if last.work(worker) {
			t.finished <- struct{}{}
		}
	}
}

// spin polls for about spinTime, and reports whether ready came true. It yields
// seldom, since that can move the goroutine to another core.
func spin(ready func() bool) bool {
	var start time.Time
	for {
		for range 1 << 15 {
			if ready() {
				return true
			}
		}
		if start.IsZero() {
			start = time.Now()
		} else if time.Since(start) > spinTime {
			return false
		}
		runtime.Gosched()
	}
}
