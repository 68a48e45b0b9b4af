package backendtest

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/testmat"
)

// A problem is an input for every dense call. Its matrices have entries of
// order 1.
type problem struct {
	batch  []backend.Hermitian
	t      float64
	states []*mat.CDense
}

// answers are what the calls returned.
type answers struct {
	values                                 [][]float64
	vectors                                []backend.Eigenvectors
	propagators, evolved, greens, resolved []*mat.CDense
}

// energy is where the Green's function is taken.
const energy = 0.3 + 0.7i

func newProblem(batch []backend.Hermitian, t float64) *problem {
	p, rng := &problem{batch: batch, t: t}, seeded(uint64(len(batch)))
	for i, h := range batch {
		p.states = append(p.states, testmat.States(rng, 1+i%3, h.Order()))
	}
	return p
}

func (p *problem) check(ctx context.Context, b backend.Backend) error {
	got, err := p.solve(ctx, b)
	if err != nil {
		return err
	}
	return p.verify(got)
}

func (p *problem) solve(ctx context.Context, b backend.Backend) (*answers, error) {
	var a answers
	var first, second error
	a.propagators, first = b.Propagators(ctx, p.batch, p.t)
	a.evolved, second = b.Evolve(ctx, p.batch, p.t, p.states)
	third := withSpectra(ctx, b, p.batch, func(s backend.Spectra) error { return p.query(ctx, s, &a) })
	return &a, errors.Join(within("Propagators", first), within("Evolve", second), third)
}

func (p *problem) query(ctx context.Context, s backend.Spectra, a *answers) error {
	var first, second, third error
	a.values = s.Values()
	a.vectors, first = s.Vectors(ctx)
	a.greens, second = s.Matrices(ctx, backend.Resolvent(energy))
	a.resolved, third = s.Apply(ctx, backend.Resolvent(energy), p.states)
	return errors.Join(within("Vectors", first), within("Matrices", second), within("Apply", third))
}

func (p *problem) verify(a *answers) error {
	for _, count := range []int{len(a.values), len(a.vectors), len(a.propagators), len(a.evolved), len(a.greens), len(a.resolved)} {
		if count != len(p.batch) {
			return fmt.Errorf("a call gave %d results for %d matrices", count, len(p.batch))
		}
	}
	for i, h := range p.batch {
		if err := p.verifyOne(i, a); err != nil {
			return fmt.Errorf("matrix %d, of order %d: %w", i, h.Order(), err)
		}
	}
	return nil
}

func (p *problem) verifyOne(i int, a *answers) error {
	h, n := p.batch[i], p.batch[i].Order()
	tolerance := 10 * testmat.Tolerance(n) // the factor allows for ‖H‖·|t|
	u := testmat.Propagator(h, p.t)
	shifted := testmat.Matrix(n, n, func(i, j int) complex128 {
		if i == j {
			return energy - h.At(i, j)
		}
		return -h.At(i, j)
	})
	return errors.Join(
		within("Decompose", testmat.Verify(h, a.values[i], a.vectors[i])),
		within("Propagators", testmat.Near(a.propagators[i], u, tolerance)),
		within("Evolve", testmat.Near(a.evolved[i], testmat.Product(p.states[i], u.T()), tolerance)),
		within("(z − H)·Matrices", testmat.Near(testmat.Product(shifted, a.greens[i]), testmat.Identity(n), tolerance)),
		within("(z − H)·Apply", testmat.Near(testmat.Product(a.resolved[i], shifted.T()), p.states[i], tolerance)))
}

// withSpectra decomposes a batch, uses the result and closes it.
func withSpectra(ctx context.Context, b backend.Backend, batch []backend.Hermitian, use func(backend.Spectra) error) error {
	s, err := b.Decompose(ctx, batch)
	if err != nil {
		return within("Decompose", err)
	}
	return errors.Join(use(s), within("Close", s.Close()))
}

// within says where an error arose, if there is one.
func within(place string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", place, err)
}
