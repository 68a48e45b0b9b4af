// Package validate checks the arguments of backend calls, so that every backend
// refuses the same input in the same words.
package validate

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
)

// ErrClosed is the error of a query after Spectra.Close.
var ErrClosed = errors.New("the spectra are closed")

// Batch checks each matrix as Matrix does.
func Batch(batch []backend.Hermitian) error {
	for index, h := range batch {
		if err := Matrix(index, h); err != nil {
			return err
		}
	}
	return nil
}

// Matrix checks the shape of a batch's matrix, and that the entries which a
// backend reads are finite.
func Matrix(index int, h backend.Hermitian) error {
	if err := Shape(index, h); err != nil {
		return err
	}
	n := h.Order()
	for i := range n {
		if upperRowIsFinite(h, i) {
			continue
		}
		for j := i; j < n; j++ {
			if x := h.At(i, j); !finite(x) {
				var shown any = x
				if h.Real != nil {
					shown = real(x)
				}
				return fmt.Errorf("matrix %d: entry (%d,%d) is %v: entries must be finite", index, i, j, shown)
			}
		}
	}
	return nil
}

// Shape checks that a batch's matrix is square, and real or complex but not both.
func Shape(index int, h backend.Hermitian) error {
	if h.Complex == nil {
		return nil
	}
	if h.Real != nil {
		return fmt.Errorf("matrix %d has both Real and Complex: set only one", index)
	}
	if rows, columns := h.Complex.Dims(); rows != columns {
		return fmt.Errorf("matrix %d is %d×%d: it must be square", index, rows, columns)
	}
	return nil
}

func upperRowIsFinite(h backend.Hermitian, i int) bool {
	if h.Real != nil {
		m := h.Real.RawSymmetric()
		return allFinite(m.Data[i*m.Stride+i : i*m.Stride+m.N])
	}
	m := h.Complex.RawCMatrix()
	row := m.Data[i*m.Stride+i : i*m.Stride+m.Cols]
	return finite(complex(real(row[0]), 0)) && firstNotFinite(row[1:]) < 0
}

// Time checks that t is finite.
func Time(t float64) error {
	if !finite(complex(t, 0)) {
		return fmt.Errorf("the time is %v: it must be finite", t)
	}
	return nil
}

// Orders returns the order of each matrix.
func Orders(batch []backend.Hermitian) []int {
	orders := make([]int, len(batch))
	for i, h := range batch {
		orders[i] = h.Order()
	}
	return orders
}

// States checks that there is a block of finite states of the right length for
// each matrix order. An empty block holds no states and suits any order; a nil
// one suits only order 0.
func States(orders []int, states []*mat.CDense) error {
	if len(states) != len(orders) {
		return fmt.Errorf("there are %d blocks of states for %d matrices: give one block for each", len(states), len(orders))
	}
	for index, block := range states {
		if block == nil && orders[index] > 0 {
			return fmt.Errorf("block %d of the states is nil", index)
		}
		if block == nil || block.IsEmpty() {
			continue
		}
		m := block.RawCMatrix()
		if m.Cols != orders[index] {
			return fmt.Errorf("block %d has states of length %d, but its matrix has order %d: put one state in each row", index, m.Cols, orders[index])
		}
		for i := range m.Rows {
			if j := firstNotFinite(m.Data[i*m.Stride:][:m.Cols]); j >= 0 {
				return fmt.Errorf("block %d: entry %d of state %d is %v: entries must be finite", index, j, i, block.At(i, j))
			}
		}
	}
	return nil
}

// Values checks that the eigenvalues of a batch's matrix did not overflow.
func Values(index int, values []float64) error {
	if !allFinite(values) {
		return fmt.Errorf("matrix %d has an eigenvalue too large to be finite: scale it down", index)
	}
	return nil
}

// Func checks that there is a function.
func Func(f backend.Func) error {
	if f == nil {
		return errors.New("the function of the eigenvalues is nil")
	}
	return nil
}

// Evaluate sets dst[k] = f(values[k]) for a batch's matrix, and checks that all
// are finite.
func Evaluate(index int, dst []complex128, f backend.Func, values []float64) error {
	if err := Func(f); err != nil {
		return err
	}
	for k, lambda := range values {
		if dst[k] = f(lambda); !finite(dst[k]) {
			return fmt.Errorf("matrix %d: the function is %v at the eigenvalue %v: it must be finite", index, dst[k], lambda)
		}
	}
	return nil
}

// finite relies on 0·x being 0 for a finite x, and NaN for any other.
func finite(x complex128) bool { return !math.IsNaN(0*real(x) + 0*imag(x)) }

func firstNotFinite(xs []complex128) int {
	for i, x := range xs {
		if !finite(x) {
			return i
		}
	}
	return -1
}

func allFinite(xs []float64) bool {
	for _, x := range xs {
		if math.IsNaN(x * 0) {
			return false
		}
	}
	return true
}
