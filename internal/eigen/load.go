package eigen

import (
	"math"
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
	"github.com/qwbench/qwbench/internal/parallel"
)

// load copies h in the form that the sweep kernels read: the upper triangle and
// whole diagonal blocks, padded with zeros. It scales a copy whose entries are far
// from 1, and returns the factor.
func (r *reduction) load(e *dense.Engine, h backend.Hermitian) float64 {
	n, width := h.Order(), dense.Pad(h.Order())
	r.engine, r.n, r.a = e, n, r.storage.Matrix(width, width, h.Complex != nil)
	tasks := parallel.Chunks(width, taskRows)
	r.source, r.squares = h, resize(r.squares, tasks)
	dense.Each(e, tasks, n*n, r, (*reduction).loadRows)
	r.source = backend.Hermitian{}
	if squares := slices.Max(r.squares); 0x1p-60 < squares && squares < 0x1p60 {
		return 1
	}
	largest := 0.0
	for i := 0; i < n && e.Err() == nil; i++ {
		for part := range r.a.Parts() {
			for _, x := range r.a.Row(i, part)[i:] {
				largest = max(largest, math.Abs(x))
			}
		}
	}
	scale := unitScale(largest)
	for i := 0; i < n && e.Err() == nil; i++ {
		for part := range r.a.Parts() {
			row := r.a.Row(i, part)
			e.Kernels.Scale(row, row, scale)
		}
	}
	return scale
}

// loadRows copies some rows, and adds up the squares of their entries.
func (r *reduction) loadRows(_, task int) {
	a, n, h := &r.a, r.n, r.source
	lo, hi := parallel.Chunk(a.Rows, taskRows, task)
	clear(a.Data[lo*a.Stride : hi*a.Stride])
	r.squares[task] = 0
	for i := lo; i < min(hi, n); i++ {
		row := a.Data[i*a.Stride:]
		if h.Real != nil {
			raw := h.Real.RawSymmetric()
			copy(row[i:n], raw.Data[i*raw.Stride+i:])
		} else {
			raw := h.Complex.RawCMatrix()
			dense.Split(row[i:n], row[a.Imag+i:], raw.Data[i*raw.Stride+i:])
			row[a.Imag+i] = 0
		}
		from := i &^ (kernel.Block - 1)
		for part := range a.Parts() {
			entries, sign := row[part*a.Imag:][:a.Cols], float64(1-2*part)
			for j, at := from, from*a.Stride+part*a.Imag+i; j < i; j, at = j+1, at+a.Stride {
				entries[j] = sign * a.Data[at]
			}
			r.engine.Kernels.Dots(r.squares[task:task+1], entries[from:], entries[from:], 0, 1)
		}
	}
}
