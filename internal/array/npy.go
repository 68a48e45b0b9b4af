package array

import (
	"context"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/npy"
)

// NPYHeader returns what precedes the little-endian float64 or complex128
// entries of a matrix, by rows, in an .npy file.
func NPYHeader(rows, columns int, isComplex bool) []byte {
	return npy.MatrixHeader(rows, columns, isComplex)
}

func readNPY(ctx context.Context, r io.Reader) (*mat.CDense, error) {
	header, err := npy.ReadHeader(r)
	if err != nil {
		return nil, err
	}
	shape := header.Shape
	if len(shape) == 1 {
		shape = []int64{1, shape[0]}
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("expected an array in one or two dimensions, found %d", len(shape))
	}
	if slices.Contains(shape, 0) {
		return nil, errEmpty
	}
	if err := memory.Fits(16*float64(shape[0])*float64(shape[1]), "an array of %d×%d numbers", shape[0], shape[1]); err != nil {
		return nil, err
	}

	rows, columns := int(shape[0]), int(shape[1])
	m, entry := mat.NewCDense(rows, columns, nil), make([]byte, header.EntrySize)
	for i := range rows * columns {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if _, err := io.ReadFull(r, entry); err != nil {
			return nil, fmt.Errorf("the file ends after %d of its %d numbers: %w", i, rows*columns, err)
		}
		z := header.Decode(entry)
		if !finite(z) {
			return nil, fmt.Errorf("number %d is %v: numbers must be finite", i, z)
		}
		if header.ByColumn {
			m.Set(i%rows, i/rows, z)
		} else {
			m.Set(i/columns, i%columns, z)
		}
	}
	return m, nil
}
