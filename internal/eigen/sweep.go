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
	rest, parts := r.n-r.step, r.a.Parts()
	if r.bands = min(rest*(1+parts)/2/r.bandRows&^1, maxBands); r.bands == 0 {
		r.begin()
		r.sweep(r.w, (r.step+1)&^3, (r.n+3)&^3)
		return
	}
	r.shares = r.shareStorage.Matrix(r.bands, r.a.Cols, parts == 2)
	dense.Each(r.engine, r.bands, rest*rest*8, r, (*reduction).multiplyBand)
	for band := 1; band < r.bands; band++ {
		from := r.bandStart(band) &^ (kernel.Block - 1)
		for part := range parts {
			r.engine.Kernels.Combine(r.w[part*r.a.Imag:][from:r.a.Cols], r.shares.Row(band, part)[from:], one, 0, 1)
		}
	}
}

var one = []float64{1}

func (r *reduction) multiplyBand(_, band int) {
	y, lo := r.w, r.bandStart(band)
	if band == 0 {
		r.begin()
	} else {
		y = r.shares.From(band)
		for part := range r.a.Parts() {
			clear(r.shares.Row(band, part)[lo&^(kernel.Block-1):])
		}
	}
	r.sweep(y, lo, r.bandStart(band+1))
}

// bandStart cuts the triangle into bands of equal work. The first band also reads
// the pending rows twice.
func (r *reduction) bandStart(band int) int {
	lo, hi := (r.step+1)&^3, (r.n+3)&^3
	work := float64(hi-lo) * float64(hi-lo+3*r.pending.Rows)
	rows := int(math.Sqrt(work * float64(r.bands-band) / float64(r.bands)))
	return max(lo, hi-rows&^3)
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
	for part := range r.a.Parts() {
		clear(r.part(r.w, part))
	}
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
