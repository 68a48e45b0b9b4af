package qwalk

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
)

// ContinuousOptions configure a continuous-time walk. The zero value gives
// H = −A on the CPU.
type ContinuousOptions struct {
	Form Form

	// Matrix, unless nil, is any Hermitian matrix M. Then H = γM whatever the
	// Form, and the graph may be nil.
	Matrix mat.CMatrix

	// Gamma is the hopping rate γ. Zero means 1.
	Gamma float64

	// Potential, unless nil, has an energy for each vertex, added to the
	// diagonal of H.
	Potential []float64

	// Marked lists the vertices m of a search. Each subtracts |m⟩⟨m| from H.
	Marked []int

	Solver Solver

	// Tolerance bounds the 2-norm of the error that truncating the Chebyshev
	// series causes in any state of a run. Zero means 1e-13.
	Tolerance float64

	// Backend does the arithmetic. Nil means the CPU.
	Backend backend.Backend
}

// Continuous is the continuous-time quantum walk ψ(t) = exp(−iHt)·ψ(0).
//
// It decomposes H at most once, when a call first needs that.
type Continuous struct {
	*Walk
	evolution *evolution
}

// NewContinuous returns the continuous-time walk on g.
func NewContinuous(g *graph.Graph, options ContinuousOptions) (*Continuous, error) {
	h, err := sparseHamiltonian(g, options)
	if err != nil {
		return nil, err
	}
	e, err := newEvolution(h, options)
	if err != nil {
		return nil, err
	}
	return &Continuous{&Walk{space: vertexSpace(h.Order()), dynamics: e, backend: e.backend}, e}, nil
}

// Hamiltonian returns H as a dense matrix.
func (w *Continuous) Hamiltonian() (backend.Hermitian, error) { return dense(w.evolution.h) }

// Propagator returns exp(−iHt). Entry (v, u) is the amplitude at v of a walk
// that started at u.
func (w *Continuous) Propagator(ctx context.Context, t float64) (*mat.CDense, error) {
	if !finite(t) {
		return nil, fmt.Errorf("the time is %v: it must be finite", t)
	}
	return w.matrixFunction(ctx, backend.Phase(t))
}

// Green returns the Green's function G(z) = (z − H)⁻¹. For Im z > 0 it is the
// Laplace transform of the propagator, −i∫exp(izt)·exp(−iHt) dt over t ≥ 0.
// Gamma = −1 gives the resolvent of the adjacency matrix, (z − A)⁻¹.
func (w *Continuous) Green(ctx context.Context, z complex128) (*mat.CDense, error) {
	if !finite(real(z)) || !finite(imag(z)) {
		return nil, fmt.Errorf("z is %v: it must be finite", z)
	}
	spectra, err := w.evolution.decomposed(ctx)
	if err != nil {
		return nil, err
	}
	energies := spectra.Values()[0]
	noise := resolution(energies)
	for _, energy := range energies {
		if max(real(z)-energy, energy-real(z), imag(z), -imag(z)) <= noise {
			return nil, fmt.Errorf("z = %v is an eigenvalue of H, where the Green's function has a pole: give z an imaginary part", z)
		}
	}
	return w.matrixFunction(ctx, backend.Resolvent(z))
}

func (w *Continuous) matrixFunction(ctx context.Context, f backend.Func) (*mat.CDense, error) {
	n := w.Order()
	if err := memory.Fits(16*float64(n)*float64(n), "a complex matrix of order %d", n); err != nil {
		return nil, err
	}
	spectra, err := w.evolution.decomposed(ctx)
	if err != nil {
		return nil, err
	}
	matrices, err := spectra.Matrices(ctx, f)
	if err != nil {
		return nil, err
	}
	return matrices[0], nil
}

// resolution returns the distance within which two of these ascending
// eigenvalues cannot be told apart: the backends' error bound, 50·n·ε·‖H‖.
func resolution(energies []float64) float64 {
	n := len(energies)
	return 50 * float64(n) * epsilon * max(-energies[0], energies[n-1])
}
