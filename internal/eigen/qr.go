package eigen

import (
	"math"

	"github.com/qwbench/qwbench/internal/dense"
)

// maxSweeps bounds the sweeps for one eigenvalue, which takes about two.
const maxSweeps = 60

// iterateQR diagonalises the tridiagonal matrix (d, e) by QR steps with
// Wilkinson's shift, and applies the rotations to the rows of z. It drops any
// entry of e that is within the tolerance.
func (m *merger) iterateQR(d, e []float64, z dense.Matrix, tolerance float64) error {
	m.rotations = resize(m.rotations, 2*len(d))
	for last, sweeps := len(d)-1, 0; last > 0; {
		first := last
		for first > 0 && !(math.Abs(e[first-1]) <= tolerance) {
			first--
		}
		if first == last {
			last, sweeps = last-1, 0
			continue
		}
		if sweeps++; sweeps > maxSweeps {
			return ErrNoConvergence
		}
		if first > 0 {
			e[first-1] = 0
		}
		rotations := m.rotations[:2*(last-first)]
		stepQR(d[first:last+1], e[first:last], rotations)
		m.engine.Kernels.Rotate(z.Data[first*z.Stride:], rotations, z.Stride, dense.Pad(z.Cols))
	}
	return nil
}

// stepQR factorises T − σ = QR, sets T = RQ + σ, and records the rotations of Q.
//
// Each rotation waits for the one before, so latency sets the speed. The shift
// is explicit and the next squared radius comes from this one's reciprocal,
// which leaves the square root off that chain. No radius is below the entry of
// e that it takes in, so no square underflows.
func stepQR(d, e, rotations []float64) {
	last := len(e)
	half, corner := (d[last-1]-d[last])/2, e[last-1]*e[last-1]
	shift := d[last] - corner/(half+math.Copysign(math.Sqrt(half*half+corner), half))

	pivot, cos, sin := d[0]-shift, 1.0, 0.0
	pivotSquared := pivot * pivot
	for i, below := range e {
		squared := pivotSquared + below*below
		radius, inverse := math.Sqrt(squared), 1/squared
		next, beside, left := d[i+1]-shift, cos*below, cos*pivot
		unscaled := pivot*next - below*beside
		if i > 0 {
			e[i-1] = sin * radius
		}
		cos, sin = pivot*inverse*radius, below*inverse*radius
		pivot, pivotSquared = unscaled*inverse*radius, unscaled*unscaled*inverse
		d[i] = left + sin*(cos*beside+sin*next) + shift
		rotations[2*i], rotations[2*i+1] = cos, sin
	}
	e[last-1], d[last] = sin*pivot, cos*pivot+shift
}
