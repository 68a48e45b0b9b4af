package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/qwbench/qwbench/internal/footprint"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/iso"
)

// Options tune a sweep. The zero value is ready to use.
type Options struct {
	// Workers is the number of matches that run at once. Zero means one for
	// each core. Give the methods a backend with one thread.
	Workers int

	// PairTimeout bounds each method on each pair; past it the verdict is
	// Undecided. Zero means no bound.
	PairTimeout time.Duration

	// Oracle, if set, finds the truth of a pair that has none. Only a proven
	// verdict counts.
	Oracle iso.Method

	// Skip, if set, says which methods, by index, to leave out for a pair.
	// Calls do not overlap with each other or with the iterator of pairs.
	Skip func(p Pair, method int) bool

	// Unordered emits each record as soon as it is ready. By default records
	// come in the order of the pairs and then of the methods, and a slow pair
	// holds back those after it.
	Unordered bool
}

// mostWorkers is past the cores of any machine.
const mostWorkers = 1 << 12

// Run matches each pair with each method and passes the records to emit, one
// call at a time. It checks every mapping itself. The methods must have
// different names; see [Named].
//
// A method that panics, refuses a kind of graph or lacks memory gives a record
// with a Failure. Any other error stops the sweep, as does the end of ctx; Run
// then emits the records that were finished and returns the cause. After an
// error from pairs, the pairs before it are finished first.
func Run(ctx context.Context, pairs iter.Seq2[Pair, error], methods []iso.Method, options Options, emit func(Record) error) error {
	if pairs == nil || emit == nil {
		return errors.New("a sweep needs its pairs, and a function to emit records to")
	}
	if err := checkMethods(methods); err != nil {
		return err
	}
	limit, err := memory.Limit()
	if err != nil {
		return err
	}
	budget := footprint.NewBudget(limit / 2) // the collector lets the heap double
	next, stop := iter.Pull2(pairs)
	defer stop()
	running, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)

	workers := min(parallel.Threads(options.Workers), mostWorkers)
	in := &queue{next: next, methods: methods, skip: options.Skip, method: len(methods)}
	out := newOutbox(emit, !options.Unordered)
	defer context.AfterFunc(running, out.release)()

	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for running.Err() == nil {
				j, ok := in.take(running)
				if !ok {
					return
				}
				record, err := j.run(running, options, budget)
				if err == nil {
					err = out.put(j.sequence, record)
				}
				if err != nil {
					cancel(err)
				}
			}
		})
	}
	group.Wait()

	flushErr := out.flush()
	if in.exhausted && out.emitted == in.sequence && flushErr == nil {
		return in.err // all was done, even if ctx has just ended
	}
	return cmp.Or(flushErr, context.Cause(running))
}

func checkMethods(methods []iso.Method) error {
	if len(methods) == 0 || slices.Contains(methods, nil) {
		return errors.New("a sweep needs at least one method, and none may be nil")
	}
	seen := make(map[string]bool, len(methods))
	for _, m := range methods {
		if seen[m.Name()] {
			return fmt.Errorf("two methods are called %q, so their records would mix: rename one with sweep.Named", m.Name())
		}
		seen[m.Name()] = true
	}
	return nil
}

// queue deals out a job for each pair and method. Workers draw from it
// themselves: a goroutine to feed them would cost more than a small pair does.
type queue struct {
	next    func() (Pair, error, bool)
	methods []iso.Method
	skip    func(Pair, int) bool

	mutex     sync.Mutex
	pair      *sharedPair
	method    int // the next for pair
	sequence  int
	exhausted bool
	err       error
}

func (q *queue) take(ctx context.Context) (job, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for !q.exhausted && ctx.Err() == nil {
		if q.method == len(q.methods) {
			p, err, ok := q.next()
			if ok && err == nil && p.G == nil {
				err = fmt.Errorf("pair %d of %s has no graph", p.Index, p.Group)
			}
			if !ok || err != nil {
				q.exhausted, q.err = true, err
				break
			}
			q.pair, q.method = &sharedPair{given: p}, 0
		}
		method := q.method
		q.method++
		if q.skip == nil || !q.skip(q.pair.given, method) {
			q.sequence++
			return job{q.pair, q.methods[method], q.sequence - 1}, true
		}
	}
	return job{}, false
}
