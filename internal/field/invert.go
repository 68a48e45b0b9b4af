package field

import (
	"context"
	"errors"

	"github.com/qwbench/qwbench/internal/simd"
)

// ErrSingular is the error for a matrix that has no inverse.
var ErrSingular = errors.New("the matrix is singular modulo 2^61-1")

// Invert replaces the row-major n×n matrix a by its inverse, on up to the
// given number of threads. After an error, ErrSingular or the context's, a is
// undefined. It takes n³ multiplications and n²/4 elements of workspace.
func Invert(ctx context.Context, tier simd.Tier, _ int, a []uint64, n int) error {
	m := View(n, n, a)
	swaps := make([]int, n)
	for k := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		r := k
		for r < n && a[r*n+k] == 0 {
			r++
		}
		if r == n {
			return ErrSingular
		}
		swaps[k] = r
		pivot, other := m.Row(k), m.Row(r)
		for j := range pivot {
			pivot[j], other[j] = other[j], pivot[j]
		}
		scale := Inv(pivot[k])
		pivot[k] = 1
		for j, v := range pivot {
			pivot[j] = Mul(v, scale)
		}
		for i := range n {
			if row := m.Row(i); i != k && row[k] != 0 {
				factor := Neg(row[k])
				row[k] = 0
				Axpy(tier, row, row, factor, pivot)
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		for i := range n {
			row := m.Row(i)
			row[k], row[swaps[k]] = row[swaps[k]], row[k]
		}
	}
	return nil
}
