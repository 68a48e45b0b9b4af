package dense

import (
	"context"

	"github.com/qwbench/qwbench/internal/dense/kernel"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

// An Engine holds the kernels, threads and workspace of one computation at a
// time. Its results do not depend on the number of threads.
//
// Once the context ends, its methods return early and leave their results
// undefined, so a caller checks Err before it relies on one.
type Engine struct {
	Kernels *kernel.Set
	Team    *parallel.Team // nil for one thread
	Context context.Context

	product product
}

// NewEngine returns an engine that runs on a team, which may be nil.
func NewEngine(ctx context.Context, tier simd.Tier, team *parallel.Team) *Engine {
	return &Engine{Kernels: kernel.For(tier), Team: team, Context: ctx}
}

// Err returns the context's error.
func (e *Engine) Err() error { return e.Context.Err() }

// worthSharing is the number of operations, roughly, that repays waking a team.
const worthSharing = 1 << 17

// Each calls task(job, worker, i) for each i below n, on the engine's team if
// the work, in operations, is enough. Each worker starts on its own run of tasks.
// With a method expression for a task, unlike a closure, one thread allocates
// nothing.
func Each[Job any](e *Engine, n, work int, job Job, task func(job Job, worker, i int)) {
	switch {
	case work < worthSharing:
		for i := range n {
			task(job, 0, i)
		}
	case e.Team == nil:
		for i := 0; i < n && e.Err() == nil; i++ {
			task(job, 0, i)
		}
	default:
		e.Team.Divide(n, func(worker, i int) {
			if e.Err() == nil {
				task(job, worker, i)
			}
		})
	}
}

// Transpose writes the transpose of the real matrix src to dst.
func (e *Engine) Transpose(dst, src Matrix) {
	dst.Rows, dst.Cols = src.Cols, src.Rows
	dst.checkBounds()
	src.checkBounds()
	rows, cols := src.Rows&^1, src.Cols&^1
	e.Kernels.Transpose(dst.Data, src.Data, dst.Stride, src.Stride, rows, cols)
	if rows < src.Rows && src.Cols > 0 {
		for j, x := range src.Row(rows, 0) {
			dst.Data[j*dst.Stride+rows] = x
		}
	}
	if cols < src.Cols {
		for i := range rows {
			dst.Data[cols*dst.Stride+i] = src.Data[i*src.Stride+cols]
		}
	}
}
