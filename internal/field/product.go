package field

import (
	"context"

	"github.com/qwbench/qwbench/internal/simd"
)

// Matrix is a row-major view: entry (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []uint64
}

// View returns the rows×cols matrix stored without gaps in data.
func View(rows, cols int, data []uint64) Matrix {
	return Matrix{rows, cols, cols, data[:rows*cols]}
}

// Row returns row i.
func (m Matrix) Row(i int) []uint64 { return m.Data[i*m.Stride:][:m.Cols] }

// Block returns the rows×cols view whose first entry is (i, j).
func (m Matrix) Block(i, j, rows, cols int) Matrix {
	return Matrix{rows, cols, m.Stride, m.Data[min(i*m.Stride+j, len(m.Data)):]}
}

// MulAdd sets c += a·b, on up to the given number of threads. c must share no
// entry with a or b. The only error is the context's, which leaves c undefined.
func MulAdd(ctx context.Context, tier simd.Tier, _ int, c, a, b Matrix) error {
	for i := range c.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		row := c.Row(i)
		for k, v := range a.Row(i) {
			Axpy(tier, row, row, v, b.Row(k))
		}
	}
	return nil
}
