package cpu

import (
	"context"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/eigen"
	"github.com/qwbench/qwbench/internal/validate"
)

type spectra struct {
	backend *Backend
	values  [][]float64
	systems atomic.Pointer[[]eigen.System] // nil after Close
}

func (s *spectra) open() ([]eigen.System, error) {
	if systems := s.systems.Load(); systems != nil {
		return *systems, nil
	}
	return nil, validate.ErrClosed
}

func (s *spectra) Close() error {
	s.systems.Store(nil)
	return nil
}

func (s *spectra) Values() [][]float64 {
	values, all := make([][]float64, len(s.values)), slices.Concat(s.values...)
	for i := range values {
		values[i] = take(&all, len(s.values[i]))
	}
	return values
}

func (s *spectra) Vectors(ctx context.Context) ([]backend.Eigenvectors, error) {
	systems, err := s.open()
	if err != nil {
		return nil, err
	}
	var j job
	for _, system := range systems {
		entries := float64(system.Vectors.Size())
		j.add(cost{time: 8 * entries}, 8*entries)
	}
	plan, err := s.backend.plan(ctx, j, "a copy of the eigenvectors")
	if err != nil {
		return nil, err
	}
	vectors := make([]backend.Eigenvectors, len(systems))
	allocate := func(lo, hi int) { allocateEigenvectors(vectors[lo:hi], systems[lo:hi]) }
	err = plan.run(ctx, allocate, func(_ *worker, i int) error {
		from, to := &systems[i].Vectors, vectors[i]
		for k := 0; k < from.Rows && ctx.Err() == nil; k++ {
			if from.IsComplex() {
				dense.Join(to.Complex.RawCMatrix().Data[k*from.Cols:], from.Row(k, 0), from.Row(k, 1))
			} else {
				copy(to.Real.RawRowView(k), from.Row(k, 0))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return vectors, nil
}

func (s *spectra) Matrices(ctx context.Context, f backend.Func) ([]*mat.CDense, error) {
	return s.query(ctx, f, nil)
}

func (s *spectra) Apply(ctx context.Context, f backend.Func, states []*mat.CDense) ([]*mat.CDense, error) {
	orders := make([]int, len(s.values))
	for i, values := range s.values {
		orders[i] = len(values)
	}
	if err := validate.States(orders, states); err != nil {
		return nil, err
	}
	return s.query(ctx, f, states)
}

func (s *spectra) query(ctx context.Context, f backend.Func, states blocks) ([]*mat.CDense, error) {
	systems, err := s.open()
	if err != nil {
		return nil, err
	}
	if err := validate.Func(f); err != nil {
		return nil, err
	}
	var j job
	for i, system := range systems {
		n := len(system.Values)
		j.add(querying(n, states.rows(i, n), system.Vectors.IsComplex()), 16*float64(n)*float64(states.rows(i, n)))
	}
	plan, err := s.backend.plan(ctx, j, "the function of the matrix")
	if err != nil {
		return nil, err
	}
	results := make([]*mat.CDense, len(systems))
	allocate := func(lo, hi int) { states.allocate(results, lo, hi, func(i int) int { return len(s.values[i]) }) }
	err = plan.run(ctx, allocate, func(w *worker, i int) error { return w.query(i, results[i], systems[i], f, states) })
	if err != nil {
		return nil, err
	}
	return results, nil
}
