package eigen

import (
	"math"

	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A series multiplies by exp(−iTt) without eigenvectors. With T·t = angle + x·Y
// and the spectrum of Y in [−1, 1], it is exp(−i·angle)·(cos xY − i·sin xY), and the
// even and the odd Chebyshev polynomials of Y add up to the two real matrices.
type series struct {
	engine       *dense.Engine
	d, e         []float64 // 2Y
	phase        complex128
	coefficients []float64

	known [reachSteps*maxReach + 1][]float64 // coefficients, by x·reachSteps

	source, result dense.Matrix
	strips         dense.Matrix // four for each worker
}

const (
	// The series is the faster up to this x, which takes about 50 terms, and from
	// this order on. For a complex matrix it would cost twice as much and not pay.
	maxReach         = 20
	leastSeriesOrder = 25

	// x is rounded up to a multiple of 1/reachSteps, so that coefficients are reused.
	reachSteps = 2
)

// prepare reports whether the series suits the reduced matrix and the time.
func (s *series) prepare(r *reduction, diagonal []float64, t float64) bool {
	n := r.n
	if n < leastSeriesOrder || r.a.IsComplex() {
		return false
	}
	s.engine, s.d, s.e = r.engine, resize(s.d, n), resize(s.e, n)
	copy(s.e, r.offDiagonal)
	s.e[n-1] = 0
	low, high, above := math.Inf(1), math.Inf(-1), 0.0
	for i, d := range diagonal { // Gershgorin's discs
		below := math.Abs(s.e[i])
		low, high, above = min(low, d-above-below), max(high, d+above+below), below
	}
	// The margin covers the rounding of the bounds.
	centre, radius := (low+high)/2, (high-low)/2+8*roundoff*max(-low, high)
	x := math.Ceil(radius*math.Abs(t)*reachSteps+0x1p-10) / reachSteps
	factor := t / x
	if !(x <= maxReach) || math.IsInf(2*factor, 0) {
		return false
	}
	for i, d := range diagonal {
		s.d[i], s.e[i] = 2*factor*(d-centre), 2*factor*s.e[i]
	}
	sin, cos := math.Sincos(centre * t)
	s.phase = complex(cos, -sin)
	return s.expand(x)
}

// expand finds the coefficients of cos xY and −sin xY, which alternate.
func (s *series) expand(x float64) bool {
	known := &s.known[int(x*reachSteps)]
	if *known == nil {
		exp, err := chebyshev.Exp(chebyshev.Interval{Low: -1, High: 1}, []float64{x}, roundoff)
		if err != nil {
			return false
		}
		for _, c := range exp.Coefficients[0] {
			*known = append(*known, real(c)+imag(c))
		}
	}
	s.coefficients = *known
	return true
}

// apply returns exp(−iTt)·source, for a real source.
func (s *series) apply(room *scratch, source dense.Matrix) dense.Matrix {
	n, width := source.Rows, 2*s.engine.Kernels.Lanes
	s.source, s.result = source, room.first.Matrix(n, n, true)
	s.strips = room.second.Matrix(4*s.engine.Team.Size(), dense.Pad((n+1)*width), false)
	dense.Each(s.engine, parallel.Chunks(n, width), n*n*len(s.coefficients), s, (*series).applyStrip)
	s.source = dense.Matrix{}
	return s.result
}

// applyStrip takes a few columns through all the terms, while they are in cache.
func (s *series) applyStrip(worker, task int) {
	k, n := s.engine.Kernels, s.source.Rows
	width := 2 * k.Lanes
	lo, hi := parallel.Chunk(n, width, task)
	strips := s.strips.Slice(4*worker, 0, 4, s.strips.Cols)
	strips.Zero()
	previous, current, sums := strips.Row(0, 0), strips.Row(1, 0), [2][]float64{strips.Row(2, 0), strips.Row(3, 0)}
	columns := dense.Matrix{Data: current, Rows: n, Cols: hi - lo, Stride: width}
	columns.Copy(s.source.Slice(0, lo, n, hi-lo))

	k.Scale(sums[0], current, s.coefficients[0])
	k.Recur(previous, current, sums[1], s.d, s.e, s.coefficients[1]/2)
	k.Scale(previous, previous, 0.5)
	for term := 2; term < len(s.coefficients); term++ {
		previous, current = current, previous
		k.Recur(previous, current, sums[term%2], s.d, s.e, s.coefficients[term])
	}

	k.Rotate(sums[0], sums[1], real(s.phase), -imag(s.phase))
	for part, sum := range sums {
		columns.Data = sum
		s.result.Part(part).Slice(0, lo, n, hi-lo).Copy(columns)
	}
}
