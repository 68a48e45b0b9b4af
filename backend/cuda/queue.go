//go:build cuda

package cuda

import (
	"context"
	"errors"
	"sync"
	"time"
)

// linger is the longest that a device waits for callers to fill a batch.
const linger = time.Millisecond

var errClosed = errors.New("the CUDA backend is closed")

// A request is the tasks that one call has for one device.
type request struct {
	ctx     context.Context
	tasks   []*task
	pending int           // tasks not yet finished
	done    chan struct{} // closed when pending reaches 0
}

// submit hands tasks to their devices and waits. It returns the error of the
// first task that failed, or at once that of the context. So a device may still
// be at a task when its caller has gone, and tasks must own their memory.
func submit(ctx context.Context, tasks []*task) error {
	requests := map[*device]*request{}
	for _, t := range tasks {
		r := requests[t.device]
		if r == nil {
			r = &request{ctx: ctx, done: make(chan struct{})}
			requests[t.device] = r
		}
		t.request = r
		r.tasks = append(r.tasks, t)
		r.pending++
	}
	for d, r := range requests {
		if !d.queue.add(r) {
			for _, t := range r.tasks {
				t.finish(errClosed)
			}
		}
	}
	for _, r := range requests {
		select {
		case <-r.done:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	for _, t := range tasks {
		if t.err != nil {
			return t.err
		}
	}
	return ctx.Err()
}

// A queue carries work from callers to a device's thread.
type queue struct {
	changed chan struct{} // holds a token if there may be news

	mu       sync.Mutex
	requests []*request
	released []*span // memory that its owner has finished with
	closed   bool
}

func newQueue() *queue { return &queue{changed: make(chan struct{}, 1)} }

// update changes an open queue, and reports whether it was open.
func (q *queue) update(change func()) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return false
	}
	change()
	select {
	case q.changed <- struct{}{}:
	default:
	}
	return true
}

func (q *queue) add(r *request) bool {
	return q.update(func() { q.requests = append(q.requests, r) })
}

func (q *queue) release(s *span) { q.update(func() { q.released = append(q.released, s) }) }

func (q *queue) close() { q.update(func() { q.closed = true }) }

func (q *queue) waiting() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.requests)
}

// gather waits for news and empties the queue. Requests pile up while the
// device works. Those it has just served will mostly be back, so it lingers for
// the number expected, and a lone caller never waits.
func (q *queue) gather(expected int) (requests []*request, released []*span, closed bool) {
	<-q.changed
	if n := q.waiting(); 0 < n && n < expected {
		deadline := time.After(linger)
		for late := false; !late && q.waiting() < expected; {
			select {
			case <-q.changed:
			case <-deadline:
				late = true
			}
		}
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	requests, released = q.requests, q.released
	q.requests, q.released = nil, nil
	return requests, released, q.closed
}
