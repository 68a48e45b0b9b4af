//go:build cuda

package cuda

import (
	"context"
	"math/cmplx"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/validate"
)

// A system is the eigendecomposition of one matrix. One of order 0 has no device.
type system struct {
	index   int // in the caller's batch
	field   nv.Field
	values  []float64
	device  *device
	vectors *span
}

func (s *system) order() int { return len(s.values) }

func (s *system) newTask(op operation, output []byte) *task {
	return &task{
		shape:  shape{op: op, field: s.field, order: s.order()},
		device: s.device, index: s.index, vectors: s.vectors, output: output,
	}
}

// weights evaluates f on the caller's goroutine, where it can hold up no one else.
func (s *system) weights(ctx context.Context, f backend.Func) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	weights := make([]complex128, s.order())
	return bytesOf(weights), validate.Evaluate(s.index, weights, f, s.values)
}

type spectra struct {
	systems []system
	closed  atomic.Bool
}

func (s *spectra) orders() []int {
	orders := make([]int, len(s.systems))
	for i := range s.systems {
		orders[i] = s.systems[i].order()
	}
	return orders
}

// squaresFit checks that the host can hold a complex matrix of each order.
func squaresFit(orders []int, what string) error {
	bytes := 0.0
	for _, n := range orders {
		bytes += float64(nv.Complex.Bytes(n * n))
	}
	return memory.Fits(bytes, "%s", what)
}

func (s *spectra) Values() [][]float64 {
	values := make([][]float64, len(s.systems))
	for i := range s.systems {
		values[i] = slices.Clone(s.systems[i].values)
	}
	return values
}

func (s *spectra) Vectors(ctx context.Context) ([]backend.Eigenvectors, error) {
	if s.closed.Load() {
		return nil, validate.ErrClosed
	}
	if err := squaresFit(s.orders(), "the batch of eigenvectors"); err != nil {
		return nil, err
	}
	results := make([]backend.Eigenvectors, len(s.systems))
	var tasks []*task
	for i := range s.systems {
		switch sys, n := &s.systems[i], s.systems[i].order(); {
		case n == 0 && sys.field == nv.Real:
			results[i].Real = &mat.Dense{}
		case n == 0:
			results[i].Complex = &mat.CDense{}
		case sys.field == nv.Real:
			results[i].Real = mat.NewDense(n, n, nil)
			tasks = append(tasks, sys.newTask(opVectors, bytesOf(results[i].Real.RawMatrix().Data)))
		default:
			results[i].Complex = mat.NewCDense(n, n, nil)
			tasks = append(tasks, sys.newTask(opVectors, bytesOf(results[i].Complex.RawCMatrix().Data)))
		}
	}
	if err := submit(ctx, tasks); err != nil {
		return nil, err
	}
	for _, v := range results {
		if v.Complex != nil {
			data := v.Complex.RawCMatrix().Data
			for k, u := range data {
				data[k] = cmplx.Conj(u) // the device holds conj(V)
			}
		}
	}
	return results, nil
}

func (s *spectra) Matrices(ctx context.Context, f backend.Func) ([]*mat.CDense, error) {
	if err := s.check(f); err != nil {
		return nil, err
	}
	if err := squaresFit(s.orders(), "the batch of matrix functions"); err != nil {
		return nil, err
	}
	results := make([]*mat.CDense, len(s.systems))
	var tasks []*task
	for i := range s.systems {
		sys := &s.systems[i]
		if sys.order() == 0 {
			results[i] = &mat.CDense{}
			continue
		}
		weights, err := sys.weights(ctx, f)
		if err != nil {
			return nil, err
		}
		results[i] = mat.NewCDense(sys.order(), sys.order(), nil)
		t := sys.newTask(opMatrix, bytesOf(results[i].RawCMatrix().Data))
		t.weights = weights
		tasks = append(tasks, t)
	}
	if err := submit(ctx, tasks); err != nil {
		return nil, err
	}
	return results, nil
}

func (s *spectra) Apply(ctx context.Context, f backend.Func, states []*mat.CDense) ([]*mat.CDense, error) {
	if err := s.check(f); err != nil {
		return nil, err
	}
	if err := validate.States(s.orders(), states); err != nil {
		return nil, err
	}
	return s.apply(ctx, f, states)
}

// apply cuts a block that is large for its device into several tasks.
func (s *spectra) apply(ctx context.Context, f backend.Func, states []*mat.CDense) ([]*mat.CDense, error) {
	if err := blocksFit(states); err != nil {
		return nil, err
	}
	results := make([]*mat.CDense, len(s.systems))
	var tasks []*task
	var unpackers []func()
	for i, block := range states {
		sys := &s.systems[i]
		weights, err := sys.weights(ctx, f)
		if err != nil {
			return nil, err
		}
		if block == nil || block.IsEmpty() {
			results[i] = &mat.CDense{}
			continue
		}
		count, n := block.Dims()
		results[i] = mat.NewCDense(count, n, nil)
		for _, r := range splitStates(count, sys.device.mem.batchBytes()/nv.Complex.Bytes(4*n)) {
			input, output := make([]complex128, r.count*n), make([]complex128, r.count*n)
			r.pack(input, block)
			t := sys.newTask(opApply, bytesOf(output))
			t.states, t.weights, t.input = r.count, weights, bytesOf(input)
			tasks = append(tasks, t)
			unpackers = append(unpackers, func() { r.unpack(results[i], output) })
		}
	}
	if err := submit(ctx, tasks); err != nil {
		return nil, err
	}
	for _, unpack := range unpackers {
		unpack()
	}
	return results, nil
}

// blocksFit checks that the host can hold each block packed, its result packed,
// and its result.
func blocksFit(states []*mat.CDense) error {
	bytes := 0.0
	for _, block := range states {
		if block != nil {
			count, n := block.Dims()
			bytes += 3 * float64(nv.Complex.Bytes(count*n))
		}
	}
	return memory.Fits(bytes, "the batch of states")
}

func (s *spectra) check(f backend.Func) error {
	if s.closed.Load() {
		return validate.ErrClosed
	}
	return validate.Func(f)
}

func (s *spectra) Close() error {
	s.release()
	return nil
}

// release does not wait for the devices, which may be deep in others' work.
func (s *spectra) release() {
	if s.closed.Swap(true) {
		return
	}
	for i := range s.systems {
		if sys := &s.systems[i]; sys.device != nil {
			sys.device.queue.release(sys.vectors)
		}
	}
}
