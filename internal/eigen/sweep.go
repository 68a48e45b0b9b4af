package eigen

import (
	"math"

	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
)

// A band of rows is one task. The bands depend on the step alone, and their
// shares are added in order, so the sum is the same on any number of threads.
const maxBands = 32

func householder(e *dense.Engine, m *dense.Matrix) *kernel.Householder {
	if m.Imag != 0 {
		return &e.Kernels.Complex
	}
	return &e.Kernels.Real
}

// multiply sets w = Au, as if the pending updates had been made.
func (r *reduction) multiply() {
	rest := r.n - r.step
	bands := min(rest/r.bandRows&^1, maxBands)
	if bands == 0 {
		r.begin()
		r.sweep(r.w, (r.step+1)&^3, (r.n+3)&^3)
		return
	}
	r.shares = r.shareStorage.Matrix(bands, r.a.Cols, r.a.IsComplex())
	dense.Each(r.engine, bands+1, rest*rest*8, r, (*reduction).multiplyBand)
	ones := r.factors[0][:bands]
	for i := range ones {
		ones[i] = 1
	}
	for part := range r.a.Parts() {
		r.engine.Kernels.Combine(r.part(r.w, part), r.shares.Data[part*r.a.Imag+r.from:], ones, r.shares.Stride, 1)
	}
}

func (r *reduction) multiplyBand(_, band int) {
	bands := r.shares.Rows
	if band == bands {
		r.begin()
		return
	}
	// Turning back at each step meets first the rows that are still in cache.
	if r.step%2 == 1 {
		band = bands - 1 - band
	}
	share := r.shares.From(band)
	r.clear(share)
	r.sweep(share, r.bandStart(band), r.bandStart(band+1))
}

// bandStart cuts the triangle into bands of equal area.
func (r *reduction) bandStart(band int) int {
	lo, hi := (r.step+1)&^3, (r.n+3)&^3
	return hi - int(float64(hi-lo)*math.Sqrt(1-float64(band)/float64(r.shares.Rows)))&^3
}

func (r *reduction) sweep(y []float64, lo, hi int) {
	a, kernels := &r.a, householder(r.engine, &r.a)
	if r.fused {
		kernels.UpdateSweep(y, a.Data, r.u, r.pending.Data, r.pending.Data[a.Stride:], a.Stride, a.Imag, lo, hi, a.Cols)
	} else {
		kernels.Sweep(y, a.Data, r.u, a.Stride, a.Imag, lo, hi, a.Cols)
	}
}

// begin sets w to the part of Au that the sweep leaves out: −Σ (uᵢwᵢᴴ + wᵢuᵢᴴ)·u
// over the updates that it does not make.
func (r *reduction) begin() {
	r.clear(r.w)
	if r.fused {
		return
	}
	p := &r.pending
	for part := range p.Parts() {
		sums := r.factors[2+part][:p.Rows*p.Parts()]
		clear(sums)
		r.engine.Kernels.Dots(sums, p.Data[r.from:], r.part(r.u, part), r.pitch(), 1)
	}
	withRe, withIm := &r.factors[2], &r.factors[3]
	for i := range p.Rows {
		if p.IsComplex() {
			r.setFactor(i^1, withRe[2*i]+withIm[2*i+1], withIm[2*i]-withRe[2*i+1])
		} else {
			r.setFactor(i^1, withRe[i], 0)
		}
	}
	r.subtractPending(r.w)
}

func (r *reduction) clear(x []float64) {
	for part := range r.a.Parts() {
		clear(r.part(x, part))
	}
}
