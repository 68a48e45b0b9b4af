// Package kernel holds the inner loops of dense linear algebra, each in plain Go
// and in assembly that internal/asmgen/dense generates.
//
// Strides and widths count float64 values. A complex row has its imaginary parts
// toImag values after its real parts. The assembly checks no bounds.
package kernel

// Block is a multiple of every tier's Lanes. A "whole" length below is a
// multiple of Block.
const Block = 8

// A Set is the kernels of one tier.
type Set struct {
	// Lanes is the number of values that a kernel takes at a time.
	Lanes int

	// TileRows and TileColumns are the shape of the tile that Tile computes.
	TileRows, TileColumns int

	// Tile adds alpha·A·B to the first rows of a tile of C, or overwrites them
	// with it. A is TileRows×depth, and B is depth×TileColumns without gaps.
	Tile func(c, a, b []float64, cStride, aStride, rows, depth int, alpha float64, overwrite bool)

	// Spread cuts a matrix of depth rows into panels that are TileColumns wide,
	// and stores one after another.
	Spread func(dst, src []float64, stride, depth, panels int)

	// Transpose writes the transpose of src, whose rows and columns are even.
	Transpose func(dst, src []float64, dstStride, srcStride, rows, columns int)

	// Interleave joins the whole re with im.
	Interleave func(dst []complex128, re, im []float64)

	// Scale sets the whole y to alpha·x.
	Scale func(y, x []float64, alpha float64)

	// Dots adds alpha·A·x to y, for a whole x. Combine adds alpha·Aᵀ·x, for a
	// whole y.
	Dots, Combine func(y, a, x []float64, stride int, alpha float64)

	Real, Complex Householder

	// Rotate takes the whole x and y to cos·x + sin·y and cos·y − sin·x.
	Rotate func(x, y []float64, cos, sin float64)

	// StepQR factorises T − shift = QR for the tridiagonal T = (d, e), and sets T to
	// RQ + shift and Z to QᵀZ. Z has a whole width, and no square in e underflows.
	StepQR func(d, e, z []float64, stride, width int, shift float64)

	// Recur sets previous to T·current − previous, for the tridiagonal T = (d, e),
	// and adds that times the coefficient to sum. All three have rows of 2·Lanes
	// values. Current has one row more, and e one entry more, which is zero.
	Recur func(previous, current, sum, d, e []float64, coefficient float64)

	// SecularSums adds up weight/δ and weight/δ², with δ = (pole − origin) −
	// offset, apart for δ < 0 (left) and δ > 0 (right). The poles are whole.
	SecularSums func(poles, weights []float64, origin, offset float64) (left, leftSlope, right, rightSlope float64)

	// Loewner sets each of the whole weights to the product over j of
	// ((origins[j] − pole) + offsets[j])/(sorted[j] − pole), leaving out the
	// denominator that is zero.
	Loewner func(weights, poles, sorted, origins, offsets []float64)

	// SecularVector sets the whole v to z/δ, scaled to length 1.
	SecularVector func(v, poles, z []float64, origin, offset float64)
}

// Householder is the kernels that come in a real and a complex form.
type Householder struct {
	// Sweep adds to y the share of A·x that comes from rows lo to hi of a
	// Hermitian A and from their mirror image. Row i is stored from column
	// i − i mod Lanes up to a whole width. Lo and hi are multiples of 4.
	Sweep func(y, a, x []float64, stride, toImag, lo, hi, width int)

	// UpdateSweep subtracts v·wᴴ + w·vᴴ from those rows, and then does Sweep.
	UpdateSweep func(y, a, x, v, w []float64, stride, toImag, lo, hi, width int)

	// Reflect multiplies a strip by the product P₀·P₁⋯ of count < n reflections
	// Pₖ = I − uuᴴ, where u is row k of a matrix, taken as zero before column k.
	// Entry (k, k) must be zero. The strip has n rows of 4·Lanes values; in a
	// complex row the second half holds the imaginary parts.
	Reflect func(strip, u []float64, stride, toImag, n, count int)
}

var portable = Set{
	Lanes: portableLanes, TileRows: 4, TileColumns: 2,
	Tile: tile, Spread: spread, Transpose: transpose,
	Interleave: interleave, Scale: scale, Dots: dots, Combine: combine,
	Real:    Householder{sweepReal, updateSweepReal, reflectReal},
	Complex: Householder{sweepComplex, updateSweepComplex, reflectComplex},
	Rotate:  rotate, StepQR: stepQR, Recur: recur,
	SecularSums: secularSums, Loewner: loewner, SecularVector: secularVector,
}
