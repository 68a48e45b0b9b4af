package eigen

import (
	"math"

	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
)

// maxSweeps bounds the sweeps for one eigenvalue, which takes about two.
const maxSweeps = 60

// iterateQR diagonalises the tridiagonal matrix (d, e) by QR steps with
// Wilkinson's shift, and applies the rotations to the rows of z. It drops any
// entry of e that is within the tolerance.
func iterateQR(kernels *kernel.Set, d, e []float64, z dense.Matrix, tolerance float64) error {
	for last, sweeps := len(d)-1, 0; last > 0; {
		first := last
		for first > 0 && !(e[first-1]*e[first-1] <= tolerance*tolerance) {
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
		half, corner := (d[last-1]-d[last])/2, e[last-1]*e[last-1]
		shift := d[last] - corner/(half+math.Copysign(math.Sqrt(half*half+corner), half))
		kernels.StepQR(d[first:last+1], e[first:last], z.Data[first*z.Stride:], z.Stride, dense.Pad(z.Cols), shift)
	}
	return nil
}
