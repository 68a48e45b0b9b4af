// Package backend defines the dense linear algebra that walks run on.
//
// Every call takes a batch, because a GPU pays off only on many matrices at
// once. The matrices of a batch may differ in size, and real ones may be mixed
// with complex ones. A matrix of order 0 gives gonum's empty matrix.
//
// No call changes its arguments, and no result shares memory with them. A
// block of states is a matrix with one state in each row; gonum's empty matrix
// holds none, and gives an empty result.
//
// Package cpu is the default implementation, and package backendtest is the
// conformance suite that any implementation must pass.
package backend

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
)

// A Backend is safe for concurrent use. Its calls return the context's error
// soon after the context ends. Further abilities are optional interfaces.
type Backend interface {
	// Name returns a short name, such as "cpu".
	Name() string

	// Decompose factorises each matrix as H = V·diag(λ)·Vᴴ.
	Decompose(ctx context.Context, batch []Hermitian) (Spectra, error)

	// Propagators returns exp(−iHt) for each matrix H.
	Propagators(ctx context.Context, batch []Hermitian, t float64) ([]*mat.CDense, error)

	// Evolve returns exp(−iHt)·ψ for each matrix H and each state ψ in the
	// block of the same index.
	Evolve(ctx context.Context, batch []Hermitian, t float64, states []*mat.CDense) ([]*mat.CDense, error)
}

// Spectra holds the eigendecompositions of a batch, where the backend made
// them, to be queried any number of times. It is safe for concurrent use until
// Close. Results are in the order of the batch.
type Spectra interface {
	// Values returns a copy of each matrix's eigenvalues, ascending.
	Values() [][]float64

	// Vectors returns each matrix's orthonormal eigenvectors.
	Vectors(ctx context.Context) ([]Eigenvectors, error)

	// Matrices returns f(H) = V·diag(f(λ))·Vᴴ for each matrix.
	Matrices(ctx context.Context, f Func) ([]*mat.CDense, error)

	// Apply returns f(H)·ψ for each matrix H and each state ψ in the block of
	// the same index, without forming f(H).
	Apply(ctx context.Context, f Func, states []*mat.CDense) ([]*mat.CDense, error)

	// Close releases the decompositions, and may be called again. Results already
	// returned stay valid, and later queries that can fail do.
	Close() error
}

// Eigenvectors holds one eigenvector in each row, in the order of the
// eigenvalues: row k is column k of V, not conjugated. Real is set for a real
// matrix and Complex for a complex one.
type Eigenvectors struct {
	Real    *mat.Dense
	Complex *mat.CDense
}

// Func is a function of an eigenvalue. It may be called concurrently, and a
// value that is not finite makes the query fail.
type Func func(lambda float64) complex128

// Phase returns λ ↦ exp(−iλt), whose matrix is the propagator.
func Phase(t float64) Func {
	return func(lambda float64) complex128 {
		sin, cos := math.Sincos(lambda * t)
		return complex(cos, -sin)
	}
}

// Resolvent returns λ ↦ 1/(z − λ), whose matrix is the Green's function.
func Resolvent(z complex128) Func {
	return func(lambda float64) complex128 { return 1 / (z - complex(lambda, 0)) }
}
