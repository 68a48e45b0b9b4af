package qwalk

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
)

// Limiting returns the limiting distribution: the probability of each vertex,
// averaged over all time. For a quantum walk that is Σ |E·ψ|² over the
// projectors E on the eigenspaces, which takes O(Dim³) time. Eigenvalues within
// 50·Dim·ε·‖H‖ of each other count as equal.
//
// For a Lindblad walk it is the diagonal of the steady state that start leads to,
// to about 1e-9. That takes O(n⁴) memory and up to O(n⁶) time.
func (w *Walk) Limiting(ctx context.Context, start *State) ([]float64, error) {
	if err := w.owns(start); err != nil {
		return nil, err
	}
	from, err := w.dynamics.limit(ctx, w)
	if err != nil {
		return nil, err
	}
	return from(ctx, start)
}

// AverageMixing returns the matrix whose row u is the limiting distribution
// from Localized(u). For a continuous walk it is Σ E∘Ē over the projectors E on
// the eigenspaces. [Particles] give an error.
func (w *Walk) AverageMixing(ctx context.Context) (*mat.Dense, error) {
	if _, ok := w.space.(fockSpace); ok {
		return nil, errors.New("the average mixing matrix is for one particle: take the limiting distribution from a start")
	}
	n := w.Order()
	if err := memory.Fits(8*float64(n)*float64(n), "the average mixing matrix of %d vertices", n); err != nil {
		return nil, err
	}
	from, err := w.dynamics.limit(ctx, w)
	if err != nil {
		return nil, err
	}
	mixing := mat.NewDense(n, n, nil)
	err = parallel.For(ctx, threadsOf(w.backend), n, func(_, u int) error {
		start, err := w.Localized(u)
		if err != nil {
			return err
		}
		p, err := from(ctx, start)
		copy(mixing.RawRowView(u), p)
		return err
	})
	if err != nil {
		return nil, err
	}
	return mixing, nil
}

// limit gives the limiting distribution from any start, concurrently.
type limit func(ctx context.Context, start *State) ([]float64, error)

// eigenspace holds orthonormal eigenvectors of one eigenvalue.
type eigenspace [][]complex128

// dephased returns the limit in which the parts of a state in different
// eigenspaces no longer interfere.
func dephased(space space, eigenspaces []eigenspace) limit {
	// The part in a simple eigenspace has the same shape from every start.
	shapes := make([][]float64, len(eigenspaces))
	for k, vectors := range eigenspaces {
		if len(vectors) == 1 {
			shapes[k] = space.pure(vectors[0]).Probabilities(nil)
		}
	}
	return func(ctx context.Context, start *State) ([]float64, error) {
		overlap, part := overlapWith(start.vector()), make([]complex128, space.dim())
		sum := make([]float64, space.order())
		for v, p := range start.stranded {
			sum[v] = p
		}
		var p []float64
		for k, vectors := range eigenspaces {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if shapes[k] != nil {
				floats.AddScaled(sum, abs2(overlap(vectors[0])), shapes[k])
				continue
			}
			clear(part)
			for _, vector := range vectors {
				cmplxs.AddScaled(part, overlap(vector), vector)
			}
			p = space.pure(part).Probabilities(p)
			floats.Add(sum, p)
		}
		return sum, nil
	}
}

// overlapWith returns x ↦ ⟨x|ψ⟩, which reads only the stretch where ψ is not zero.
func overlapWith(psi []complex128) func(x []complex128) complex128 {
	first := 0
	for len(psi) > 0 && psi[0] == 0 {
		psi, first = psi[1:], first+1
	}
	for len(psi) > 0 && psi[len(psi)-1] == 0 {
		psi = psi[:len(psi)-1]
	}
	return func(x []complex128) complex128 { return cmplxs.Dot(x[first:][:len(psi)], psi) }
}
