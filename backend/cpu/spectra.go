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
	err = plan.run(ctx, func(_ *worker, i int) error {
		vectors[i] = exportVectors(ctx, systems[i].Vectors)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return vectors, nil
}

// exportVectors leaves its copy unfinished if the context ends.
func exportVectors(ctx context.Context, v dense.Matrix) backend.Eigenvectors {
	n := v.Rows
	if n == 0 {
		return backend.Eigenvectors{Real: &mat.Dense{}}
	}
	if !v.IsComplex() {
		data := make([]float64, n*n)
		for k := 0; k < n && ctx.Err() == nil; k++ {
			copy(data[k*n:], v.Row(k, 0))
		}
		return backend.Eigenvectors{Real: mat.NewDense(n, n, data)}
	}
	data := make([]complex128, n*n)
	for k := 0; k < n && ctx.Err() == nil; k++ {
		dense.Join(data[k*n:], v.Row(k, 0), v.Row(k, 1))
	}
	return backend.Eigenvectors{Complex: mat.NewCDense(n, n, data)}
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
	results := states.newResults(len(systems), func(i int) int { return len(s.values[i]) })
	if err := plan.run(ctx, func(w *worker, i int) error { return w.query(i, results[i], systems[i], f, states) }); err != nil {
		return nil, err
	}
	return results, nil
}
