package qwalk

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
)

// Limiting returns the limiting distribution: the probability of each vertex,
// averaged over all time. For a quantum walk that is Σ |E·ψ|² over the
// projectors E on the eigenspaces, which takes O(Dim³) time. Eigenvalues within
// 50·Dim·ε·‖H‖ of each other count as equal. A Lindblad walk gives an error.
func (w *Walk) Limiting(ctx context.Context, start *State) ([]float64, error) {
	if err := w.owns(start); err != nil {
		return nil, err
	}
	from, err := w.limit(ctx)
	if err != nil {
		return nil, err
	}
	return from(ctx, start)
}

// AverageMixing returns the matrix whose row u is the limiting distribution
// from Localized(u). For a continuous walk it is Σ E∘Ē over the projectors E on
// the eigenspaces. Lindblad walks and [Particles] give an error.
func (w *Walk) AverageMixing(ctx context.Context) (*mat.Dense, error) {
	if _, ok := w.space.(fockSpace); ok {
		return nil, errors.New("the average mixing matrix is for one particle: take the limiting distribution from a start")
	}
	n := w.Order()
	if err := memory.Fits(8*float64(n)*float64(n), "the average mixing matrix of %d vertices", n); err != nil {
		return nil, err
	}
	from, err := w.limit(ctx)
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

func (w *Walk) limit(ctx context.Context) (limit, error) {
	if settling, ok := w.dynamics.(interface {
		limit(context.Context, *Walk) (limit, error)
	}); ok {
		return settling.limit(ctx, w)
	}
	return nil, errors.New("the limit of a Lindblad walk is not computed: evolve it to a long time, or average it over a grid")
}

// eigenspace holds orthonormal eigenvectors of one eigenvalue.
type eigenspace [][]complex128

// dephased returns the limit in which the parts of a state in different
// eigenspaces no longer interfere.
func dephased(space space, eigenspaces []eigenspace) limit {
	return func(ctx context.Context, start *State) ([]float64, error) {
		// The overlaps need only the stretch where the start is not zero.
		psi, first := start.vector(), 0
		for len(psi) > 0 && psi[0] == 0 {
			psi, first = psi[1:], first+1
		}
		for len(psi) > 0 && psi[len(psi)-1] == 0 {
			psi = psi[:len(psi)-1]
		}
		part, squares := make([]complex128, space.dim()), make([]float64, space.dim())
		for _, vectors := range eigenspaces {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			clear(part)
			for _, vector := range vectors {
				cmplxs.AddScaled(part, cmplxs.Dot(vector[first:][:len(psi)], psi), vector)
			}
			for i, z := range part {
				squares[i] += abs2(z)
			}
		}
		// Probabilities depend on moduli alone, so a state with these has them.
		for i, square := range squares {
			part[i] = complex(math.Sqrt(square), 0)
		}
		return (&State{space: space, values: part, stranded: start.stranded}).Probabilities(nil), nil
	}
}
