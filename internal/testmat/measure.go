package testmat

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
)

// Tolerance is the accuracy promised at order n, relative to ‖H‖: 50·n·ε, with
// ε = 2⁻⁵³.
func Tolerance(n int) float64 { return 50 * float64(n) * 0x1p-53 }

// Errors returns the largest residual ‖Hv − λv‖₂/‖H‖₂ over the eigenvectors, and
// the largest ‖Vᴴv − e‖₂.
func Errors(h backend.Hermitian, values []float64, vectors backend.Eigenvectors) (residual, orthogonality float64) {
	n := h.Order()
	if n == 0 {
		return 0, 0
	}
	// The largest entry is a lower bound on ‖H‖₂, in case the values are wrong.
	norm := max(math.Abs(values[0]), math.Abs(values[n-1]), 0x1p-1022)
	rows := table(n, h.At)
	for _, row := range rows {
		for _, x := range row {
			norm = max(norm, math.Abs(real(x)), math.Abs(imag(x)))
		}
	}
	for _, row := range rows {
		for j, x := range row {
			row[j] = complex(real(x)/norm, -imag(x)/norm)
		}
	}
	v := table(n, func(k, i int) complex128 {
		if vectors.Real != nil {
			return complex(vectors.Real.At(k, i), 0)
		}
		return vectors.Complex.At(k, i)
	})
	for k := range n {
		var r, o float64
		for i := range n {
			r += square(inner(rows[i], v[k]) - complex(values[k]/norm, 0)*v[k][i])
			o += square(inner(v[i], v[k]) - complex(indicator(i == k), 0))
		}
		residual, orthogonality = max(residual, math.Sqrt(r)), max(orthogonality, math.Sqrt(o))
	}
	return residual, orthogonality
}

// Verify checks the form of a decomposition, and both Errors against Tolerance.
func Verify(h backend.Hermitian, values []float64, vectors backend.Eigenvectors) error {
	n := h.Order()
	if len(values) != n || !slices.IsSorted(values) {
		return fmt.Errorf("want %d ascending eigenvalues, got %v", n, values)
	}
	if n == 0 {
		return nil
	}
	var rows, columns int
	switch {
	case (vectors.Real == nil) != (h.Real == nil) || (vectors.Complex == nil) != (h.Complex == nil):
		return errors.New("the eigenvectors are not real or complex as the matrix is")
	case h.Real != nil:
		rows, columns = vectors.Real.Dims()
	default:
		rows, columns = vectors.Complex.Dims()
	}
	if rows != n || columns != n {
		return fmt.Errorf("the eigenvectors are %d×%d at order %d", rows, columns, n)
	}
	residual, orthogonality := Errors(h, values, vectors)
	if !(max(residual, orthogonality) <= Tolerance(n)) {
		return fmt.Errorf("the residual is %.2g and the loss of orthogonality %.2g, but the limit is %.2g", residual, orthogonality, Tolerance(n))
	}
	return nil
}

// Near checks that two matrices have one shape and entries within a tolerance.
func Near(got, want *mat.CDense, tolerance float64) error {
	if got == nil {
		return errors.New("the result is nil")
	}
	rows, columns := want.Dims()
	if r, c := got.Dims(); r != rows || c != columns {
		return fmt.Errorf("the result is %d×%d, want %d×%d", r, c, rows, columns)
	}
	for i := range rows {
		for j := range columns {
			if g, w := got.At(i, j), want.At(i, j); !(cmplx.Abs(g-w) <= tolerance) {
				return fmt.Errorf("entry (%d,%d) is %v, want %v within %.2g", i, j, g, w, tolerance)
			}
		}
	}
	return nil
}

// Matrix returns the matrix with the given entries.
func Matrix(rows, columns int, entry func(i, j int) complex128) *mat.CDense {
	if rows == 0 || columns == 0 {
		return &mat.CDense{}
	}
	m := mat.NewCDense(rows, columns, nil)
	for i := range rows {
		for j := range columns {
			m.Set(i, j, entry(i, j))
		}
	}
	return m
}

// Identity returns the identity matrix.
func Identity(n int) *mat.CDense {
	return Matrix(n, n, func(i, j int) complex128 { return complex(indicator(i == j), 0) })
}

// Product returns A·B.
func Product(a, b mat.CMatrix) *mat.CDense {
	rows, depth := a.Dims()
	_, columns := b.Dims()
	if rows == 0 || columns == 0 {
		return &mat.CDense{}
	}
	right := Matrix(depth, columns, b.At).RawCMatrix().Data
	data := make([]complex128, rows*columns)
	for i := range rows {
		row := data[i*columns:][:columns]
		for k := range depth {
			x := a.At(i, k)
			for j, y := range right[k*columns:][:columns] {
				row[j] += x * y
			}
		}
	}
	return mat.NewCDense(rows, columns, data)
}

// Propagator returns exp(−iHt) from its Taylor series, with scaling and squaring.
// Its error is about ε·‖H‖∞·|t|.
func Propagator(h backend.Hermitian, t float64) *mat.CDense {
	n, norm := h.Order(), 0.0
	for _, row := range table(n, h.At) {
		sum := 0.0
		for _, x := range row {
			sum += cmplx.Abs(x)
		}
		norm = max(norm, sum)
	}
	squarings := 0
	for ; norm*math.Abs(t) > 0.5; t /= 2 {
		squarings++
	}
	u := Identity(n)
	for k := 15; k > 0; k-- {
		u = Product(Matrix(n, n, func(i, j int) complex128 { return h.At(i, j) * complex(0, -t/float64(k)) }), u)
		for i := range n {
			u.Set(i, i, u.At(i, i)+1)
		}
	}
	for range squarings {
		u = Product(u, u)
	}
	return u
}

func table(n int, entry func(i, j int) complex128) [][]complex128 {
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = make([]complex128, n)
		for j := range n {
			rows[i][j] = entry(i, j)
		}
	}
	return rows
}

// inner returns xᴴy.
func inner(x, y []complex128) (sum complex128) {
	y = y[:len(x)]
	for i, xi := range x {
		sum += cmplx.Conj(xi) * y[i]
	}
	return sum
}

func square(x complex128) float64 { return real(x)*real(x) + imag(x)*imag(x) }
