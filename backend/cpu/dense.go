package cpu

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/eigen"
	"github.com/qwbench/qwbench/internal/validate"
)

// Decompose factorises each matrix as H = V·diag(λ)·Vᴴ.
func (b *Backend) Decompose(ctx context.Context, batch []backend.Hermitian) (backend.Spectra, error) {
	if err := validate.Batch(batch); err != nil {
		return nil, err
	}
	var j job
	systems, entries, order := make([]eigen.System, len(batch)), 0, 0
	for i, h := range batch {
		n := h.Order()
		systems[i].Vectors = dense.Shape(n, n, h.Complex != nil)
		entries, order = entries+systems[i].Vectors.Size(), order+n
		j.add(decomposing(h), 8*float64(systems[i].Vectors.Size()))
	}
	plan, err := b.plan(ctx, j, "the eigendecomposition")
	if err != nil {
		return nil, err
	}
	s := &spectra{backend: b, values: make([][]float64, len(batch))}
	values, vectors := make([]float64, order), new(dense.Buffer).Floats(entries)
	for i := range systems {
		s.values[i] = take(&values, batch[i].Order())
		systems[i].Values, systems[i].Vectors.Data = s.values[i], take(&vectors, systems[i].Vectors.Size())
	}
	if err := plan.run(ctx, func(w *worker, i int) error { return w.decompose(i, systems[i], batch[i]) }); err != nil {
		return nil, err
	}
	s.systems.Store(&systems)
	return s, nil
}

// Propagators returns exp(−iHt) for each matrix H.
func (b *Backend) Propagators(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
	if err := validateWalk(batch, t); err != nil {
		return nil, err
	}
	return b.evolve(ctx, batch, t, nil)
}

// Evolve returns exp(−iHt)·ψ for each matrix H and each state ψ in the block of
// the same index.
func (b *Backend) Evolve(ctx context.Context, batch []backend.Hermitian, t float64, states []*mat.CDense) ([]*mat.CDense, error) {
	if err := validateWalk(batch, t); err != nil {
		return nil, err
	}
	if err := validate.States(validate.Orders(batch), states); err != nil {
		return nil, err
	}
	return b.evolve(ctx, batch, t, states)
}

func validateWalk(batch []backend.Hermitian, t float64) error {
	if err := validate.Time(t); err != nil {
		return err
	}
	return validate.Batch(batch)
}

// evolve keeps a decomposition only until it has that matrix's result.
func (b *Backend) evolve(ctx context.Context, batch []backend.Hermitian, t float64, states blocks) ([]*mat.CDense, error) {
	var j job
	for i, h := range batch {
		n := h.Order()
		c := decomposing(h)
		c.workspace += 8 * float64(n*dense.Shape(n, n, h.Complex != nil).Stride)
		c.time += querying(n, states.rows(i, n), h.Complex != nil).time
		j.add(c, 16*float64(n)*float64(states.rows(i, n)))
	}
	plan, err := b.plan(ctx, j, "exp(−iHt)")
	if err != nil {
		return nil, err
	}
	results, phase := states.newResults(len(batch), func(i int) int { return batch[i].Order() }), backend.Phase(t)
	err = plan.run(ctx, func(w *worker, i int) error {
		system, n := w.scratch(batch[i]), batch[i].Order()
		system.Deferred = eigen.WorthDeferring(n, states.rows(i, n))
		if err := w.decompose(i, system, batch[i]); err != nil {
			return err
		}
		return w.query(i, results[i], system, phase, states)
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

// blocks are the states of a call. Nil asks for f(H) itself.
type blocks []*mat.CDense

// rows returns the number of rows in result i, for a matrix of order n.
func (s blocks) rows(i, n int) int {
	if s == nil || n == 0 {
		return n
	}
	rows, _ := s[i].Dims()
	return rows
}

// newResults allocates all the results of a call at once.
func (s blocks) newResults(count int, order func(i int) int) []*mat.CDense {
	entries := 0
	for i := range count {
		entries += order(i) * s.rows(i, order(i))
	}
	results, headers, data := make([]*mat.CDense, count), make([]mat.CDense, count), make([]complex128, entries)
	for i := range results {
		results[i] = &headers[i]
		if n, rows := order(i), s.rows(i, order(i)); rows > 0 {
			results[i].SetRawCMatrix(cblas128.General{Rows: rows, Cols: n, Stride: n, Data: take(&data, rows*n)})
		}
	}
	return results
}

// take cuts n items off the front of a store.
func take[T any](store *[]T, n int) []T {
	items := (*store)[:n:n]
	*store = (*store)[n:]
	return items
}

// A solver does the arithmetic for one matrix: eigen.Solver, or the reference.
type solver interface {
	Decompose(dst eigen.System, h backend.Hermitian) error
	Matrix(dst []complex128, system eigen.System, weights []complex128) error
	Apply(dst []complex128, system eigen.System, weights []complex128, states cblas128.General) error
}

// A worker takes one matrix of a batch at a time, and outlives the call so that
// the next finds its workspace ready.
type worker struct {
	solver solver
	fast   eigen.Solver

	values, vectors dense.Buffer
	weights         []complex128
}

// scratch returns room for a decomposition, until its next call.
func (w *worker) scratch(h backend.Hermitian) eigen.System {
	n := h.Order()
	return eigen.System{Values: w.values.Floats(n), Vectors: w.vectors.Matrix(n, n, h.Complex != nil)}
}

func (w *worker) decompose(index int, dst eigen.System, h backend.Hermitian) error {
	if h.Order() == 0 {
		return nil
	}
	if err := w.solver.Decompose(dst, h); err != nil {
		return fmt.Errorf("matrix %d: %w", index, err)
	}
	return validate.Values(index, dst.Values)
}

func (w *worker) query(index int, dst *mat.CDense, system eigen.System, f backend.Func, states blocks) error {
	if dst.IsEmpty() {
		return nil
	}
	n := len(system.Values)
	if len(w.weights) < n {
		w.weights = make([]complex128, n)
	}
	if err := validate.Evaluate(index, w.weights, f, system.Values); err != nil {
		return err
	}
	if states == nil {
		return w.solver.Matrix(dst.RawCMatrix().Data, system, w.weights[:n])
	}
	return w.solver.Apply(dst.RawCMatrix().Data, system, w.weights[:n], states[index].RawCMatrix())
}
