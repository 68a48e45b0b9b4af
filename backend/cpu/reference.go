package cpu

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/eigen"
)

// reference is the solver that uses gonum.
type reference struct{ ctx context.Context }

func referenceWorkspace(n int) float64 { return 5 * 16 * float64(n) * float64(n) }

// referenceSystem is an eigendecomposition in gonum's types.
type referenceSystem struct {
	values []float64
	rows   cblas128.General // Vᵀ
}

func (r reference) Decompose(dst eigen.System, h backend.Hermitian) error {
	n := h.Order()
	var work func() (*referenceSystem, error)
	if h.Real != nil {
		a := mat.NewSymDense(n, nil)
		a.CopySym(h.Real)
		work = func() (*referenceSystem, error) { return referenceReal(a) }
	} else {
		a := tabulate(n, n, h.At)
		work = func() (*referenceSystem, error) { return referenceComplex(r.ctx, a) }
	}
	system, err := detach(r.ctx, work)
	if err != nil {
		return err
	}
	copy(dst.Values, system.values)
	for k := range n {
		for i := range n {
			dst.Vectors.Set(k, i, system.rows.Data[k*n+i])
		}
	}
	return nil
}

// Propagate always leaves the caller to finish from the eigenvectors.
func (r reference) Propagate(_ []complex128, system eigen.System, h backend.Hermitian, _ float64) (bool, error) {
	return false, r.Decompose(system, h)
}

func referenceReal(a *mat.SymDense) (*referenceSystem, error) {
	var factors mat.EigenSym
	if !factors.Factorize(a, true) {
		return nil, eigen.ErrNoConvergence
	}
	return &referenceSystem{factors.RawValues(), complexCopy(factors.RawQ().T())}, nil
}

// referenceComplex makes up for gonum's lack of a complex eigensolver. It finds
// a unitary Q with A = Q·T·Qᴴ for a real tridiagonal T, and has gonum solve T.
func referenceComplex(ctx context.Context, a cblas128.General) (*referenceSystem, error) {
	n := a.Rows
	_, exponent := math.Frexp(largestPart(a.Data))
	for i, x := range a.Data {
		a.Data[i] = complex(math.Ldexp(real(x), -exponent), math.Ldexp(imag(x), -exponent))
	}
	q := mat.NewCDense(n, n, nil).RawCMatrix()
	for i := range n {
		q.Data[i*n+i] = 1
	}
	for k := range n - 2 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clearColumn(a, q, k)
	}

	// A phase on each column of Q makes the off-diagonal real.
	d, e := make([]float64, n), make([]float64, n-1)
	phase := complex(1, 0)
	for k := range n {
		d[k] = real(a.Data[k*n+k])
		cblas128.Scal(phase, cblas128.Vector{N: n, Inc: n, Data: q.Data[k:]})
		if k+1 < n {
			below := a.Data[(k+1)*n+k]
			e[k], phase = cmplx.Abs(below), cmplx.Rect(1, cmplx.Phase(phase)+cmplx.Phase(below))
		}
	}
	z := make([]float64, n*n)
	if !(gonum.Implementation{}).Dsteqr(lapack.EVTridiag, n, d, e, z, n, make([]float64, 2*n)) {
		return nil, eigen.ErrNoConvergence
	}
	for k := range d {
		d[k] = math.Ldexp(d[k], exponent)
	}
	rows := referenceProduct(blas.Trans, complexCopy(mat.NewDense(n, n, z)), blas.Trans, q, n)
	return &referenceSystem{d, rows.RawCMatrix()}, nil
}

// clearColumn zeroes column k of A below the subdiagonal with a reflection
// P = I − 2uuᴴ, setting A ← P·A·P and Q ← Q·P. A has entries of order 1.
func clearColumn(a, q cblas128.General, k int) {
	n := a.Rows
	u := cblas128.Vector{N: n, Inc: 1, Data: make([]complex128, n)}
	for i := k + 1; i < n; i++ {
		u.Data[i] = a.Data[i*n+k]
	}
	norm := cblas128.Nrm2(u)
	if norm < 1e-100 {
		return
	}
	u.Data[k+1] += cmplx.Rect(norm, cmplx.Phase(u.Data[k+1]))
	cblas128.Dscal(1/cblas128.Nrm2(u), u)

	w := cblas128.Vector{N: n, Inc: 1, Data: make([]complex128, n)}
	cblas128.Gemv(blas.ConjTrans, 1, a, u, 0, w)
	cblas128.Gerc(-2, u, w, a)
	for _, m := range []cblas128.General{a, q} {
		cblas128.Gemv(blas.NoTrans, 1, m, u, 0, w)
		cblas128.Gerc(-2, w, u, m)
	}
}

// Matrix writes V·diag(weights)·Vᴴ.
func (r reference) Matrix(dst []complex128, system eigen.System, weights []complex128) error {
	n := len(weights)
	rows := tabulate(n, n, system.Vectors.At)
	right := tabulate(n, n, func(k, j int) complex128 { return weights[k] * cmplx.Conj(rows.Data[k*n+j]) })
	return r.deliver(dst, func() *mat.CDense { return referenceProduct(blas.Trans, rows, blas.NoTrans, right, n) })
}

// Apply writes Ψ·conj(V)·diag(weights)·Vᵀ, for states in the rows of Ψ.
func (r reference) Apply(dst []complex128, system eigen.System, weights []complex128, states cblas128.General) error {
	n := len(weights)
	rows, weights := tabulate(n, n, system.Vectors.At), slices.Clone(weights)
	psi := tabulate(states.Rows, n, func(i, j int) complex128 { return states.Data[i*states.Stride+j] })
	return r.deliver(dst, func() *mat.CDense {
		c := referenceProduct(blas.NoTrans, psi, blas.ConjTrans, rows, psi.Rows).RawCMatrix()
		for row := range slices.Chunk(c.Data, n) {
			cmplxs.Mul(row, weights)
		}
		return referenceProduct(blas.NoTrans, c, blas.NoTrans, rows, psi.Rows)
	})
}

func (r reference) deliver(dst []complex128, work func() *mat.CDense) error {
	result, err := detach(r.ctx, func() (*mat.CDense, error) { return work(), nil })
	if err == nil {
		copy(dst, result.RawCMatrix().Data)
	}
	return err
}

// referenceProduct returns op(A)·op(B), which has so many rows, for a square B.
func referenceProduct(opA blas.Transpose, a cblas128.General, opB blas.Transpose, b cblas128.General, rows int) *mat.CDense {
	c := mat.NewCDense(rows, b.Cols, nil)
	cblas128.Gemm(opA, opB, 1, a, b, 0, c.RawCMatrix())
	return c
}

func tabulate(rows, columns int, entry func(i, j int) complex128) cblas128.General {
	m := cblas128.General{Rows: rows, Cols: columns, Stride: columns, Data: make([]complex128, rows*columns)}
	for i := range rows {
		for j := range columns {
			m.Data[i*columns+j] = entry(i, j)
		}
	}
	return m
}

func complexCopy(m mat.Matrix) cblas128.General {
	rows, columns := m.Dims()
	return tabulate(rows, columns, func(i, j int) complex128 { return complex(m.At(i, j), 0) })
}

func largestPart(xs []complex128) float64 {
	largest := 0.0
	for _, x := range xs {
		largest = max(largest, math.Abs(real(x)), math.Abs(imag(x)))
	}
	return largest
}

// detach waits for work or for the end of the context, whichever is first. The
// work may outlive the call, so it must not read the caller's memory.
func detach[T any](ctx context.Context, work func() (*T, error)) (*T, error) {
	var (
		result *T
		err    error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = work()
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
