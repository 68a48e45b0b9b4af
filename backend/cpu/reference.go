package cpu

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
)

// referenceSystem is an eigendecomposition made and queried with gonum.
type referenceSystem struct {
	values []float64
	rows   *mat.CDense // Vᵀ
	isReal bool
}

var errNoConvergence = errors.New("the eigenvalue iteration did not converge")

func referenceDecompose(ctx context.Context, h backend.Hermitian) (*referenceSystem, error) {
	n := h.Order()
	if n == 0 {
		return &referenceSystem{values: []float64{}, rows: &mat.CDense{}, isReal: h.Complex == nil}, nil
	}
	if h.Real != nil {
		a := mat.NewSymDense(n, nil)
		a.CopySym(h.Real)
		return detach(ctx, func() (*referenceSystem, error) { return referenceReal(a) })
	}
	a := mat.NewCDense(n, n, nil)
	for i := range n {
		for j := range n {
			a.Set(i, j, h.At(i, j))
		}
	}
	return detach(ctx, func() (*referenceSystem, error) { return referenceComplex(ctx, a.RawCMatrix()) })
}

func referenceReal(a *mat.SymDense) (*referenceSystem, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) {
		return nil, errNoConvergence
	}
	return &referenceSystem{values: eigen.RawValues(), rows: complexCopy(eigen.RawQ().T()), isReal: true}, nil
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
		return nil, errNoConvergence
	}
	for k := range d {
		d[k] = math.Ldexp(d[k], exponent)
	}
	rows := referenceProduct(blas.Trans, complexCopy(mat.NewDense(n, n, z)).RawCMatrix(), blas.Trans, q, n)
	return &referenceSystem{values: d, rows: rows}, nil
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

func (s *referenceSystem) eigenvectors() backend.Eigenvectors {
	n := len(s.values)
	switch {
	case n == 0 && s.isReal:
		return backend.Eigenvectors{Real: &mat.Dense{}}
	case n == 0:
		return backend.Eigenvectors{Complex: &mat.CDense{}}
	case s.isReal:
		return backend.Eigenvectors{Real: mat.NewDense(n, n, cmplxs.Real(make([]float64, n*n), s.rows.RawCMatrix().Data))}
	}
	return backend.Eigenvectors{Complex: cloneBlock(s.rows)}
}

// matrix returns V·diag(weights)·Vᴴ.
func (s *referenceSystem) matrix(ctx context.Context, weights []complex128) (*mat.CDense, error) {
	return detach(ctx, func() (*mat.CDense, error) {
		n := len(weights)
		right := mat.NewCDense(n, n, nil)
		right.Conj(s.rows)
		for k, w := range weights {
			cmplxs.Scale(w, right.RawCMatrix().Data[k*n:][:n])
		}
		return referenceProduct(blas.Trans, s.rows.RawCMatrix(), blas.NoTrans, right.RawCMatrix(), n), nil
	})
}

// apply returns Ψ·conj(V)·diag(weights)·Vᵀ, for states in the rows of Ψ.
func (s *referenceSystem) apply(ctx context.Context, weights []complex128, states *mat.CDense) (*mat.CDense, error) {
	psi := cloneBlock(states).RawCMatrix()
	return detach(ctx, func() (*mat.CDense, error) {
		c := referenceProduct(blas.NoTrans, psi, blas.ConjTrans, s.rows.RawCMatrix(), psi.Rows).RawCMatrix()
		for i := range c.Rows {
			cmplxs.Mul(c.Data[i*c.Stride:][:c.Cols], weights)
		}
		return referenceProduct(blas.NoTrans, c, blas.NoTrans, s.rows.RawCMatrix(), psi.Rows), nil
	})
}

// referenceProduct returns op(A)·op(B), which has so many rows, for a square B.
func referenceProduct(opA blas.Transpose, a cblas128.General, opB blas.Transpose, b cblas128.General, rows int) *mat.CDense {
	c := mat.NewCDense(rows, b.Cols, nil)
	cblas128.Gemm(opA, opB, 1, a, b, 0, c.RawCMatrix())
	return c
}

func complexCopy(m mat.Matrix) *mat.CDense {
	rows, columns := m.Dims()
	c := mat.NewCDense(rows, columns, nil)
	for i := range rows {
		for j := range columns {
			c.Set(i, j, complex(m.At(i, j), 0))
		}
	}
	return c
}

func cloneBlock(m *mat.CDense) *mat.CDense {
	rows, columns := m.Dims()
	c := mat.NewCDense(rows, columns, nil)
	c.Copy(m)
	return c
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
