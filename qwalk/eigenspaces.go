package qwalk

import (
	"context"
	"errors"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
)

func (e *evolution) limit(ctx context.Context, w *Walk) (limit, error) {
	_, eigenspaces, err := e.eigenspaces(ctx)
	return dephased(w.space, eigenspaces), err
}

// eigenspaces returns the distinct eigenvalues of H, ascending, and their spaces.
func (e *evolution) eigenspaces(ctx context.Context) (distinct []float64, spaces []eigenspace, err error) {
	spectra, err := e.decomposed(ctx)
	if err != nil {
		return nil, nil, err
	}
	vectors, err := eigenvectors(ctx, spectra)
	if err != nil {
		return nil, nil, err
	}
	energies := spectra.Values()[0]
	for k, energy := range energies {
		if k == 0 || energy-energies[k-1] > resolution(energies) {
			distinct, spaces = append(distinct, energy), append(spaces, nil)
		}
		spaces[len(spaces)-1] = append(spaces[len(spaces)-1], vectors[k])
	}
	return distinct, spaces, nil
}

// eigenvectors returns those of the only matrix of a batch.
func eigenvectors(ctx context.Context, spectra backend.Spectra) ([][]complex128, error) {
	all, err := spectra.Vectors(ctx)
	if err != nil {
		return nil, err
	}
	vectors := make([][]complex128, len(spectra.Values()[0]))
	for k := range vectors {
		if all[0].Complex != nil {
			vectors[k] = row(all[0].Complex, k)
			continue
		}
		vectors[k] = make([]complex128, len(vectors))
		for i, x := range all[0].Real.RawRowView(k) {
			vectors[k][i] = complex(x, 0)
		}
	}
	return vectors, nil
}

// limit needs the eigenspaces of the step U, and backends decompose only
// Hermitian matrices. The Hermitian part of exp(−iφ)·U has the eigenvalue
// cos(θ − φ) where U has exp(iθ). So it has the same eigenspaces, unless two θ
// lie mirrored about φ. That shows as a residual, and then the next φ is tried.
func (begin reversible) limit(ctx context.Context, w *Walk) (limit, error) {
	n := w.Dim()
	if n == 0 {
		return dephased(w.space, nil), nil
	}
	if err := memory.Fits(eigenMatrices*16*float64(n)*float64(n), "the eigendecomposition of a step of order %d", n); err != nil {
		return nil, err
	}
	step := func(x []complex128) ([]complex128, error) {
		at, err := begin(w.space.pure(x))
		if err != nil {
			return nil, err
		}
		err = at.step(ctx, 1)
		return at.state.vector(), err
	}
	// Whole radians are no rational multiple of π, about which spectra are
	// often symmetric.
	for phi := 1.0; phi <= 5; phi++ {
		vectors, err := hermitianPartVectors(ctx, w.backend, step, n, phi)
		if err != nil {
			return nil, err
		}
		if spaces, err := groupByPhase(step, vectors); !errors.Is(err, errMixedEigenspaces) {
			return dephased(w.space, spaces), err
		}
	}
	return nil, errMixedEigenspaces
}

var errMixedEigenspaces = errors.New("the eigenspaces of the step could not be told apart: average the walk over a grid of steps")

// operator returns the product of a matrix with x.
type operator func(x []complex128) ([]complex128, error)

func hermitianPartVectors(ctx context.Context, b backend.Backend, u operator, n int, phi float64) ([][]complex128, error) {
	h, turn := mat.NewCDense(n, n, nil), cmplx.Rect(0.5, -phi)
	for j := range n {
		column, err := u(evenOn([]int{j}, n))
		if err != nil {
			return nil, err
		}
		for i, x := range column {
			row(h, i)[j] += turn * x
			row(h, j)[i] += cmplx.Conj(turn * x)
		}
	}
	spectra, err := b.Decompose(ctx, []backend.Hermitian{{Complex: h}})
	if err != nil {
		return nil, err
	}
	vectors, err := eigenvectors(ctx, spectra)
	return vectors, errors.Join(err, spectra.Close())
}

// groupByPhase takes eigenvectors of u, with those of one eigenvalue adjacent.
func groupByPhase(u operator, vectors [][]complex128) (spaces []eigenspace, err error) {
	var previous complex128
	for _, vector := range vectors {
		image, err := u(vector)
		if err != nil {
			return nil, err
		}
		value := cmplxs.Dot(vector, image)
		if cmplxs.AddScaled(image, -value, vector); cmplxs.Norm(image, 2) > 1e-7 {
			return nil, errMixedEigenspaces
		}
		if cmplx.Abs(value-previous) > 50*float64(len(vectors))*epsilon {
			spaces = append(spaces, nil)
		}
		spaces[len(spaces)-1], previous = append(spaces[len(spaces)-1], vector), value
	}
	return spaces, nil
}
