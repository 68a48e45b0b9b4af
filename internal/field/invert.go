package field

import (
	"context"
	"errors"

	"github.com/qwbench/qwbench/internal/simd"
)

// ErrSingular is the error for a matrix that has no inverse.
var ErrSingular = errors.New("the matrix is singular modulo 2^61-1")

const (
	// panelWidth is the most columns that are eliminated without a matrix product.
	panelWidth = 24
	// detWidth is the number of columns that Det eliminates between updates.
	detWidth = 32
)

// Invert replaces the row-major n×n matrix a by its inverse, on up to the
// given number of threads. After an error, ErrSingular or the context's, a is
// undefined. It takes n³ multiplications and under n² elements of workspace,
// or a few panels if n is small.
func Invert(ctx context.Context, tier simd.Tier, threads int, a []uint64, n int) error {
	e := elimination{Multiplier: Multiplier{Tier: tier, Threads: threads}, a: View(n, n, a), pivots: make([]int, n), det: 1}
	if err := e.eliminate(ctx, 0, n); err != nil {
		return err
	}
	// Exchanging rows of a matrix exchanges the columns of its inverse.
	for i := 0; i < n && ctx.Err() == nil; i++ {
		row := e.a.Row(i)
		for k := n - 1; k >= 0; k-- {
			row[k], row[e.pivots[k]] = row[e.pivots[k]], row[k]
		}
	}
	return ctx.Err()
}

// Det returns the determinant of the row-major n×n matrix a, which it
// overwrites. It takes n³/3 multiplications. The only error is the context's.
func Det(ctx context.Context, tier simd.Tier, threads int, a []uint64, n int) (uint64, error) {
	e := elimination{Multiplier: Multiplier{Tier: tier, Threads: threads}, a: View(n, n, a), pivots: make([]int, detWidth), det: 1}
	for e.a.Rows > 0 {
		w := min(detWidth, e.a.Rows)
		rest := e.a.Rows - w
		if err := e.eliminate(ctx, 0, w); errors.Is(err, ErrSingular) {
			return 0, nil
		} else if err != nil {
			return 0, err
		}
		// The block below the pivots is now −A₂₁A₁₁⁻¹, which gives the Schur complement.
		complement := e.a.Block(w, w, rest, rest)
		if err := e.MulAdd(ctx, complement, e.a.Block(w, 0, rest, w), e.a.Block(0, w, w, rest)); err != nil {
			return 0, err
		}
		e.a = complement
	}
	return e.det, nil
}

// elimination is Gauss–Jordan elimination in place: a column that has been
// reduced to a unit vector stores the row operations that did it.
type elimination struct {
	Multiplier
	a       Matrix
	pivots  []int  // the row that was exchanged with each row
	det     uint64 // the product of the pivots, with the exchanges' sign
	scratch []uint64
}

// eliminate reduces the columns first to end. Of its row operations, the other
// columns get only the exchanges.
func (e *elimination) eliminate(ctx context.Context, first, end int) error {
	if end-first <= panelWidth {
		if err := ctx.Err(); err != nil {
			return err
		}
		return e.eliminatePanel(first, end)
	}
	middle := first + roundUp((end-first)/2, run)
	if err := e.eliminate(ctx, first, middle); err != nil {
		return err
	}
	if err := e.apply(ctx, first, middle, middle, end); err != nil {
		return err
	}
	if err := e.eliminate(ctx, middle, end); err != nil {
		return err
	}
	return e.apply(ctx, middle, end, first, middle)
}

// apply gives the columns from to to the row operations that are stored in the
// columns first to end.
func (e *elimination) apply(ctx context.Context, first, end, from, to int) error {
	pivotRows := e.a.Block(first, from, end-first, to-from)
	e.scratch = resized(e.scratch, pivotRows.Rows*pivotRows.Cols)
	saved := View(pivotRows.Rows, pivotRows.Cols, e.scratch)
	for i := range pivotRows.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		copy(saved.Row(i), pivotRows.Row(i))
		clear(pivotRows.Row(i))
	}
	return e.MulAdd(ctx, e.a.Block(0, from, e.a.Rows, to-from), e.a.Block(0, first, e.a.Rows, end-first), saved)
}

// eliminatePanel is eliminate, a column at a time. It works on the transpose,
// where the vectors are long.
func (e *elimination) eliminatePanel(first, end int) error {
	panel := e.a.Block(0, first, e.a.Rows, end-first)
	e.scratch = resized(e.scratch, panel.Rows*panel.Cols)
	columns := View(panel.Cols, panel.Rows, e.scratch)
	transpose(columns, panel)
	for k := first; k < end; k++ {
		pivot := columns.Row(k - first)
		r := k
		for r < len(pivot) && pivot[r] == 0 {
			r++
		}
		if r == len(pivot) {
			return ErrSingular
		}
		if e.pivots[k] = r; r != k {
			e.a.swapRows(k, r)
			columns.swapColumns(k, r)
			e.det = Neg(e.det)
		}
		e.det = Mul(e.det, pivot[k])
		inverse := Inv(pivot[k])
		for j := range columns.Rows {
			if column := columns.Row(j); j != k-first && column[k] != 0 {
				factor := Mul(column[k], inverse)
				Axpy(e.Tier, column, column, Neg(factor), pivot)
				column[k] = factor
			}
		}
		Axpy(e.Tier, pivot, pivot, Sub(P-1, inverse), pivot) // −pivot·inverse
		pivot[k] = inverse
	}
	transpose(panel, columns)
	return nil
}
