package cpu

import (
	"context"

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
	systems := make([]eigen.System, len(batch))
	for i, h := range batch {
		systems[i].Vectors = dense.Shape(h.Order(), h.Order(), h.Complex != nil)
		j.add(decomposing(h), 8*float64(systems[i].Vectors.Size()))
	}
	plan, err := b.plan(ctx, j, "the eigendecomposition")
	if err != nil {
		return nil, err
	}
	s := &spectra{backend: b, values: make([][]float64, len(batch))}
	err = plan.run(ctx, func(lo, hi int) { allocateSystems(systems[lo:hi]) }, func(w *worker, i int) error {
		s.values[i] = systems[i].Values
		return w.decompose(i, systems[i], batch[i])
	})
	if err != nil {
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
		c.workspace += 16 * float64(n) * float64(n) // the eigenvectors, and more scratch for a series
		c.time += querying(n, states.rows(i, n), h.Complex != nil).time
		j.add(c, 16*float64(n)*float64(states.rows(i, n)))
	}
	plan, err := b.plan(ctx, j, "exp(−iHt)")
	if err != nil {
		return nil, err
	}
	results := make([]*mat.CDense, len(batch))
	allocate := func(lo, hi int) { states.allocate(results, lo, hi, func(i int) int { return batch[i].Order() }) }
	err = plan.run(ctx, allocate, func(w *worker, i int) error {
		return w.evolve(i, results[i], batch[i], t, states)
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}
