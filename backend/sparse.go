package backend

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// SparseBackend is the optional interface of a backend that applies
// polynomials of a sparse matrix to states.
type SparseBackend interface {
	// Prepare readies h for any number of calls. The operator may keep the
	// arrays of h, which must not change until it is closed.
	Prepare(ctx context.Context, h Sparse) (Operator, error)
}

// Operator is a prepared sparse matrix H. It is safe for concurrent use until
// Close.
type Operator interface {
	// Chebyshev overwrites dst[j] with series j of H applied to each state.
	// All the series share one recurrence, so their cost is that of the
	// longest plus the sums. Each dst[j] has the shape of states, and shares
	// no memory with it or with another. After an error dst is undefined.
	Chebyshev(ctx context.Context, dst []*mat.CDense, series Series, states *mat.CDense) error

	// Close releases the operator. Later calls of Chebyshev fail.
	Close() error
}

// Sparse is the Hermitian matrix Scale·M + diag(Diagonal), with M in
// compressed sparse rows.
//
// Both triangles of M are stored, and backends trust that they mirror each
// other. A row's entries may come in any order and may lie on the diagonal;
// entries in the same place add.
type Sparse struct {
	Offsets []int   // row i has the entries Offsets[i] to Offsets[i+1]
	Columns []int32 // the column of each entry

	// At most one of these holds the values of the entries. With neither,
	// every entry is 1.
	Real    []float64
	Complex []complex128

	Scale    float64   // note that 0 leaves only the diagonal
	Diagonal []float64 // nil for none
}

// Order returns the number of rows.
func (h *Sparse) Order() int { return max(len(h.Offsets)-1, 0) }

// Value returns the value of an entry of M, before scaling.
func (h *Sparse) Value(entry int) complex128 {
	switch {
	case h.Real != nil:
		return complex(h.Real[entry], 0)
	case h.Complex != nil:
		return h.Complex[entry]
	}
	return 1
}

// Validate checks that the arrays fit together and that all numbers are
// finite. Prepare returns its error.
func (h *Sparse) Validate() error {
	n, entries := h.Order(), len(h.Columns)
	switch {
	case n == 0:
		return errors.New("the sparse matrix has no rows")
	case h.Offsets[0] != 0 || h.Offsets[n] != entries:
		return fmt.Errorf("the sparse matrix has %d entries, but its offsets run from %d to %d", entries, h.Offsets[0], h.Offsets[n])
	case h.Real != nil && h.Complex != nil:
		return errors.New("the sparse matrix has both real and complex values: set one")
	case h.Real != nil && len(h.Real) != entries, h.Complex != nil && len(h.Complex) != entries:
		return fmt.Errorf("the sparse matrix has %d entries but %d values", entries, len(h.Real)+len(h.Complex))
	case h.Diagonal != nil && len(h.Diagonal) != n:
		return fmt.Errorf("the sparse matrix has %d rows but a diagonal of length %d", n, len(h.Diagonal))
	case !finite(h.Scale):
		return fmt.Errorf("the sparse matrix's scale is %v: it must be finite", h.Scale)
	}
	for i := range n {
		if h.Offsets[i] > h.Offsets[i+1] {
			return fmt.Errorf("row %d of the sparse matrix ends before it starts", i)
		}
	}
	for entry, column := range h.Columns {
		if uint(column) >= uint(n) {
			return fmt.Errorf("entry %d of the sparse matrix is in column %d, outside 0 to %d", entry, column, n-1)
		}
	}
	for entry := range len(h.Real) + len(h.Complex) {
		if x := h.Value(entry); !finite(real(x)) || !finite(imag(x)) {
			return fmt.Errorf("entry %d of the sparse matrix is %v: entries must be finite", entry, x)
		}
	}
	for i, x := range h.Diagonal {
		if !finite(x) {
			return fmt.Errorf("diagonal entry %d of the sparse matrix is %v: entries must be finite", i, x)
		}
	}
	return nil
}

// Series is a set of polynomials in the Chebyshev basis. Polynomial j is
//
//	Σₖ Coefficients[j][k] · Tₖ((H − Center)/Radius).
//
// The sets may differ in length, and an empty one is zero. The recurrence is
// stable when the eigenvalues of H lie within Radius of Center.
type Series struct {
	Center, Radius float64
	Coefficients   [][]complex128
}

// Terms returns the length of the longest set of coefficients.
func (s Series) Terms() int {
	terms := 0
	for _, set := range s.Coefficients {
		terms = max(terms, len(set))
	}
	return terms
}

// Validate checks the arguments of a call to Chebyshev on an operator of the
// given order. Chebyshev returns its error.
func (s Series) Validate(order int, dst []*mat.CDense, states *mat.CDense) error {
	switch {
	case !finite(s.Center) || !finite(s.Radius) || s.Radius <= 0:
		return fmt.Errorf("the series has center %v and radius %v: both must be finite, and the radius positive", s.Center, s.Radius)
	case len(dst) != len(s.Coefficients):
		return fmt.Errorf("there are %d series but %d blocks for their results", len(s.Coefficients), len(dst))
	case states == nil:
		return errors.New("the block of states is nil")
	}
	count, length := states.Dims()
	if length != order {
		return fmt.Errorf("the states have length %d but the matrix has order %d", length, order)
	}
	starts := map[*complex128]bool{&states.RawCMatrix().Data[0]: true}
	for j, set := range s.Coefficients {
		if dst[j] == nil {
			return fmt.Errorf("the block for result %d is nil", j)
		}
		if rows, columns := dst[j].Dims(); rows != count || columns != length {
			return fmt.Errorf("the block for result %d is %d×%d but the states are %d×%d", j, rows, columns, count, length)
		}
		start := &dst[j].RawCMatrix().Data[0]
		if starts[start] {
			return fmt.Errorf("the block for result %d is also the states or another result: it needs memory of its own", j)
		}
		starts[start] = true
		for k, c := range set {
			if !finite(real(c)) || !finite(imag(c)) {
				return fmt.Errorf("coefficient %d of series %d is %v: coefficients must be finite", k, j, c)
			}
		}
	}
	for state := range count {
		raw := states.RawCMatrix()
		for _, x := range raw.Data[state*raw.Stride:][:length] {
			if !finite(real(x)) || !finite(imag(x)) {
				return fmt.Errorf("state %d has the amplitude %v: amplitudes must be finite", state, x)
			}
		}
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
