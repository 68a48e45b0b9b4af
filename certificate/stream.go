package certificate

import (
	"context"
	"iter"
	"math"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A batch is closed at so many graphs or so much work. It is long enough to
// hide the cost of a goroutine, or on a backend of a call to a device.
const (
	batchGraphs    = 256
	batchWork      = 2e6
	floatBatchWork = 1e9
)

// batch is a run of consecutive graphs that one goroutine computes.
type batch struct {
	first  int
	graphs []*graph.Graph
	cost   cost

	done         chan struct{}
	fingerprints []Fingerprint
	readings     []reading
	err          error
}

// pipeline computes batches on several threads and hands them on in order.
type pipeline struct {
	*Certificate
	threads int
	limit   float64             // of memory
	slots   *semaphore.Weighted // each is a thread and its share of the memory
	idle    chan *worker
	running sync.WaitGroup
	queue   []*batch // started and not yet delivered
	deliver func(*batch) error
}

// stream computes every graph of the catalogue, and calls deliver in order.
func (c *Certificate) stream(ctx context.Context, catalogue iter.Seq2[*graph.Graph, error], threads int, deliver func(*batch) error) error {
	limit, err := memory.Limit()
	if err != nil {
		return err
	}
	threads = min(parallel.Threads(threads), 4*runtime.NumCPU())
	p := &pipeline{
		Certificate: c, threads: threads, limit: limit, deliver: deliver,
		slots: semaphore.NewWeighted(int64(threads)), idle: make(chan *worker, threads),
	}
	for range threads {
		p.idle <- c.newWorker()
	}
	ctx, cancel := context.WithCancel(ctx)
	defer p.running.Wait()
	defer cancel()

	open, index := &batch{}, 0
	for g, err := range catalogue {
		if err != nil {
			return err
		}
		need, err := c.admit(g)
		if err != nil {
			return &GraphError{index, err}
		}
		if !p.hasRoom(open, g, need) {
			if err := p.start(ctx, open); err != nil {
				return err
			}
			open = &batch{first: index}
		}
		open.graphs = append(open.graphs, g)
		open.cost = cost{open.cost.bytes + need.bytes, open.cost.work + need.work}
		index++
	}
	if index > 0 {
		if err := p.start(ctx, open); err != nil {
			return err
		}
	}
	return p.drain(0)
}

func (p *pipeline) hasRoom(b *batch, g *graph.Graph, need cost) bool {
	switch work := b.cost.work + need.work; {
	case len(b.graphs) == 0:
		return true
	case len(b.graphs) == batchGraphs || b.cost.bytes+need.bytes > p.limit/float64(p.threads):
		return false
	case p.options.Float: // one call to the backend has one time, which depends on the order
		return work <= floatBatchWork && g.Order() == b.graphs[0].Order()
	default:
		return work <= batchWork
	}
}

// start waits for enough free slots and starts b. A batch that needs the memory
// of several slots gets their threads too.
func (p *pipeline) start(ctx context.Context, b *batch) error {
	slots := min(p.threads, max(1, int(math.Ceil(b.cost.bytes/p.limit*float64(p.threads)))))
	if err := p.slots.Acquire(ctx, int64(slots)); err != nil {
		return err
	}
	b.done = make(chan struct{})
	p.queue = append(p.queue, b)
	p.running.Go(func() {
		w := <-p.idle
		w.threads = slots
		b.err = w.compute(ctx, b)
		p.idle <- w
		p.slots.Release(int64(slots))
		close(b.done)
	})
	// The queue lets other threads run ahead of one slow graph.
	return p.drain(16 * p.threads)
}

// drain delivers the batches that are ready, and waits for those that make the
// queue longer than length.
func (p *pipeline) drain(length int) error {
	for len(p.queue) > 0 {
		b := p.queue[0]
		select {
		case <-b.done:
		default:
			if len(p.queue) <= length {
				return nil
			}
			<-b.done
		}
		if b.err != nil {
			return b.err
		}
		p.queue[0], p.queue = nil, p.queue[1:]
		if err := p.deliver(b); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) compute(ctx context.Context, b *batch) (err error) {
	if w.options.Float {
		b.readings, err = w.read(ctx, b.graphs, b.first)
		return err
	}
	b.fingerprints = make([]Fingerprint, len(b.graphs))
	for i, g := range b.graphs {
		if b.fingerprints[i], err = w.fingerprint(ctx, g); err != nil {
			return &GraphError{b.first + i, err}
		}
	}
	return nil
}
