package backend

import (
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Hermitian is a real symmetric or complex Hermitian matrix. At most one field
// is set; the zero value has order 0.
//
// Backends read only the upper triangle, and of the diagonal only the real
// part. They refuse a Complex that is not square, and entries that are not
// finite.
type Hermitian struct {
	Real    *mat.SymDense
	Complex *mat.CDense
}

// NewHermitian checks that m is Hermitian, to 1e-12 of its largest entry, and
// returns a copy, which is real if m has no imaginary part.
func NewHermitian(m mat.CMatrix) (Hermitian, error) {
	n, columns := m.Dims()
	if n != columns {
		return Hermitian{}, fmt.Errorf("a %d×%d matrix is not Hermitian: it is not square", n, columns)
	}
	if n == 0 {
		return Hermitian{}, nil
	}
	largest, isReal := 0.0, true
	for i := range n {
		for j := range n {
			x := m.At(i, j)
			if cmplx.IsNaN(x) || cmplx.IsInf(x) {
				return Hermitian{}, fmt.Errorf("matrix entry (%d,%d) is %v: entries must be finite", i, j, x)
			}
			largest, isReal = max(largest, cmplx.Abs(x)), isReal && imag(x) == 0
		}
	}
	var h Hermitian
	if isReal {
		h.Real = mat.NewSymDense(n, nil)
	} else {
		h.Complex = mat.NewCDense(n, n, nil)
	}
	for i := range n {
		for j := i; j < n; j++ {
			x, mirror := m.At(i, j), m.At(j, i)
			if cmplx.Abs(x-cmplx.Conj(mirror)) > 1e-12*largest {
				return Hermitian{}, fmt.Errorf("the matrix is not Hermitian: entry (%d,%d) is %v and entry (%d,%d) is %v", i, j, x, j, i, mirror)
			}
			if isReal {
				h.Real.SetSym(i, j, real(x))
			} else {
				h.Complex.Set(j, i, cmplx.Conj(x))
				h.Complex.Set(i, j, x)
			}
		}
	}
	return h, nil
}

// Order returns the number of rows.
func (h Hermitian) Order() int {
	switch {
	case h.Real != nil:
		return h.Real.SymmetricDim()
	case h.Complex != nil:
		n, _ := h.Complex.Dims()
		return n
	}
	return 0
}

// At returns entry (i, j), as a backend reads it.
func (h Hermitian) At(i, j int) complex128 {
	switch {
	case h.Real != nil:
		return complex(h.Real.At(i, j), 0)
	case i < j:
		return h.Complex.At(i, j)
	case i > j:
		return cmplx.Conj(h.Complex.At(j, i))
	}
	return complex(real(h.Complex.At(i, i)), 0)
}
