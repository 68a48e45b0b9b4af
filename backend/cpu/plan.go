package cpu

import (
	"context"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense/kernel"
	"github.com/qwbench/qwbench/internal/eigen"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A cost estimates the work on one matrix.
type cost struct {
	order     int
	time      float64 // in cycles, roughly
	workspace float64 // in bytes
}

const (
	threadCycles = 1e5 // the least work that repays starting a thread
	runCycles    = 1e6 // the most work in a run of several matrices
)

func decomposing(h backend.Hermitian) cost {
	n, isComplex := float64(h.Order()), h.Complex != nil
	c := cost{h.Order(), n * n * (n/2 + 80), eigen.Workspace(h.Order(), isComplex)}
	if isComplex {
		c.time *= 2
	}
	return c
}

func querying(order, rows int, isComplex bool) cost {
	n := float64(order)
	c := cost{order, n * (n/4 + 10) * float64(rows+2), eigen.QueryWorkspace(order, rows)}
	if isComplex {
		c.time *= 3
	}
	return c
}

// A job sums up the costs of a batch.
type job struct {
	count       int
	largest     cost
	time        float64
	resultBytes float64
}

func (j *job) add(c cost, resultBytes float64) {
	j.count, j.time, j.resultBytes = j.count+1, j.time+c.time, j.resultBytes+resultBytes
	j.largest = cost{max(j.largest.order, c.order), max(j.largest.time, c.time), max(j.largest.workspace, c.workspace)}
}

// A plan shares the threads out between matrices, and within each.
type plan struct {
	backend          *Backend
	count, runLength int
	workers, within  int
	workspace        float64 // of each worker
}

// plan gives matrices a thread each where there are enough of them and there is
// room, since threads that share one matrix wait for each other.
func (b *Backend) plan(ctx context.Context, j job, what string) (plan, error) {
	if err := ctx.Err(); err != nil {
		return plan{}, err
	}
	if b.reference {
		j.largest.workspace = referenceWorkspace(j.largest.order)
	}
	threads := max(1, int(min(float64(b.threads), j.time/threadCycles)))
	workers := max(1, min(threads, int(j.time/(j.largest.time+1)+0.5)))
	for ; ; workers /= 2 {
		err := memory.Fits(j.resultBytes+float64(workers)*j.largest.workspace, "%s (order %d, in a batch of %d)", what, j.largest.order, j.count)
		if err == nil || workers == 1 {
			runLength := int(min(j.time/float64(8*workers), runCycles) / (j.largest.time + 1))
			if j.time < threadCycles {
				runLength = j.count
			}
			return plan{b, j.count, max(1, runLength), workers, threads / workers, j.largest.workspace}, err
		}
	}
}

// run cuts the batch into runs of matrices. For each it calls allocate, so that
// memory is cleared by the thread that fills it, and then task for each matrix.
func (p plan) run(ctx context.Context, allocate func(lo, hi int), task func(w *worker, i int) error) error {
	workers := make([]*worker, p.workers)
	err := parallel.For(ctx, p.workers, parallel.Chunks(p.count, p.runLength), func(id, run int) error {
		if workers[id] == nil {
			workers[id] = p.hire(ctx)
		}
		lo, hi := parallel.Chunk(p.count, p.runLength, run)
		allocate(lo, hi)
		for i := lo; i < hi; i++ {
			if err := task(workers[id], i); err != nil {
				return err
			}
		}
		return nil
	})
	for _, w := range workers {
		if w != nil {
			p.dismiss(w)
		}
	}
	if ended := ctx.Err(); ended != nil {
		return ended
	}
	return err
}

func (p plan) hire(ctx context.Context) *worker {
	w, ok := p.backend.idle.Get().(*worker)
	if !ok {
		w = new(worker)
	}
	if p.backend.reference {
		w.solver = reference{ctx}
		return w
	}
	w.fast.Kernels, w.fast.Team, w.fast.Context = kernel.For(p.backend.tier), parallel.NewTeam(p.within), ctx
	w.solver = &w.fast
	return w
}

// keptBytes is the largest workspace that is kept for the next call. Allocating a
// larger one is nothing beside the work that it serves.
const keptBytes = 256 << 20

func (p plan) dismiss(w *worker) {
	w.fast.Team.Close()
	w.solver, w.fast.Team, w.fast.Context = nil, nil, nil
	if p.workspace <= keptBytes {
		p.backend.idle.Put(w)
	}
}
