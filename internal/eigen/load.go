package eigen

import (
	"math"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
)

// load copies h in the form that the sweep kernels read: the upper triangle and
// whole diagonal blocks, padded with zeros. It returns the factor by which it
// scaled the copy.
func (r *reduction) load(e *dense.Engine, h backend.Hermitian) float64 {
	n, width := h.Order(), dense.Pad(h.Order())
	r.engine, r.n, r.a = e, n, r.storage.Matrix(width, width, h.Complex != nil)
	a := &r.a
	clear(a.Data)
	var largest uint64 // the bits of magnitudes sort as they do, and compare faster
	for i := 0; i < n && !ended(e, i); i++ {
		if h.Real != nil {
			raw := h.Real.RawSymmetric()
			copy(a.Row(i, 0)[i:], raw.Data[i*raw.Stride+i:i*raw.Stride+n])
		} else {
			raw := h.Complex.RawCMatrix()
			a.Slice(i, i, 1, n-i).Split(0, raw.Data[i*raw.Stride+i:])
			a.Row(i, 1)[i] = 0
		}
		for part := range a.Parts() {
			row := a.Row(i, part)[i:n]
			for _, x := range row {
				largest = max(largest, math.Float64bits(x)<<1)
			}
			sign, column := float64(1-2*part), a.Data[part*a.Imag+i:]
			for j := i + 1; j < n && j%kernel.Block != 0; j++ {
				column[j*a.Stride] = sign * row[j-i]
			}
		}
	}
	magnitude := math.Float64frombits(largest >> 1)
	if 0x1p-20 < magnitude && magnitude < 0x1p20 {
		return 1
	}
	scale := unitScale(magnitude)
	for i := 0; i < n && !ended(e, i); i++ {
		scaleBy(scale, a.From(i)[:a.Stride])
	}
	return scale
}

// ended polls the context on every 256th round of a loop.
func ended(e *dense.Engine, round int) bool { return round%256 == 255 && e.Err() != nil }

func scaleBy(factor float64, x []float64) {
	for i := range x {
		x[i] *= factor
	}
}
