package cpu

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/validate"
)

// Decompose factorises each matrix as H = V·diag(λ)·Vᴴ.
func (b *Backend) Decompose(ctx context.Context, batch []backend.Hermitian) (backend.Spectra, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := validate.Batch(batch); err != nil {
		return nil, err
	}
	s := &spectra{threads: b.threads, orders: validate.Orders(batch), systems: make([]*referenceSystem, len(batch))}
	bytes := 0.0
	for _, n := range s.orders {
		bytes += 48 * float64(n) * float64(n)
	}
	if err := memory.Fits(bytes, "the eigendecomposition"); err != nil {
		return nil, err
	}
	err := parallel.For(ctx, b.threads, len(batch), func(_, i int) (err error) {
		if s.systems[i], err = referenceDecompose(ctx, batch[i]); err != nil {
			return fmt.Errorf("matrix %d: %w", i, err)
		}
		return validate.Values(i, s.systems[i].values)
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Propagators returns exp(−iHt) for each matrix H.
func (b *Backend) Propagators(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
	if err := validate.Time(t); err != nil {
		return nil, err
	}
	s, err := b.Decompose(ctx, batch)
	if err != nil {
		return nil, err
	}
	return s.Matrices(ctx, backend.Phase(t))
}

// Evolve returns exp(−iHt)·ψ for each matrix H and each state ψ in the block of
// the same index.
func (b *Backend) Evolve(ctx context.Context, batch []backend.Hermitian, t float64, states []*mat.CDense) ([]*mat.CDense, error) {
	if err := validate.Time(t); err != nil {
		return nil, err
	}
	s, err := b.Decompose(ctx, batch)
	if err != nil {
		return nil, err
	}
	return s.Apply(ctx, backend.Phase(t), states)
}

type spectra struct {
	threads int
	orders  []int
	systems []*referenceSystem
	closed  atomic.Bool
}

func (s *spectra) Values() [][]float64 {
	values := make([][]float64, len(s.systems))
	for i, system := range s.systems {
		values[i] = slices.Clone(system.values)
	}
	return values
}

func (s *spectra) ready(ctx context.Context) error {
	if s.closed.Load() {
		return validate.ErrClosed
	}
	return ctx.Err()
}

func (s *spectra) Vectors(ctx context.Context) ([]backend.Eigenvectors, error) {
	if err := s.ready(ctx); err != nil {
		return nil, err
	}
	vectors := make([]backend.Eigenvectors, len(s.systems))
	for i, system := range s.systems {
		vectors[i] = system.eigenvectors()
	}
	return vectors, nil
}

func (s *spectra) Matrices(ctx context.Context, f backend.Func) ([]*mat.CDense, error) {
	return s.query(ctx, f, func(i int, weights []complex128) (*mat.CDense, error) {
		return s.systems[i].matrix(ctx, weights)
	})
}

func (s *spectra) Apply(ctx context.Context, f backend.Func, states []*mat.CDense) ([]*mat.CDense, error) {
	if err := validate.States(s.orders, states); err != nil {
		return nil, err
	}
	return s.query(ctx, f, func(i int, weights []complex128) (*mat.CDense, error) {
		if states[i].IsEmpty() {
			return &mat.CDense{}, nil
		}
		return s.systems[i].apply(ctx, weights, states[i])
	})
}

func (s *spectra) query(ctx context.Context, f backend.Func, answer func(int, []complex128) (*mat.CDense, error)) ([]*mat.CDense, error) {
	if err := s.ready(ctx); err != nil {
		return nil, err
	}
	results := make([]*mat.CDense, len(s.systems))
	err := parallel.For(ctx, s.threads, len(results), func(_, i int) (err error) {
		if s.orders[i] == 0 {
			results[i] = &mat.CDense{}
			return nil
		}
		weights := make([]complex128, s.orders[i])
		if err := validate.Evaluate(i, weights, f, s.systems[i].values); err != nil {
			return err
		}
		results[i], err = answer(i, weights)
		return err
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

func (s *spectra) Close() error {
	s.closed.Store(true)
	return nil
}
