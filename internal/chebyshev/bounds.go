package chebyshev

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"github.com/qwbench/qwbench/backend"
)

// Interval is a range of energies.
type Interval struct{ Low, High float64 }

// Center returns the midpoint.
func (s Interval) Center() float64 { return s.Low/2 + s.High/2 }

// Radius returns half the width.
func (s Interval) Radius() float64 { return s.High/2 - s.Low/2 }

// Bounds returns an interval that holds every eigenvalue of a valid h. The
// horizon is the total time that will be walked: the longer it is, the more
// work a narrower interval repays.
func Bounds(ctx context.Context, h backend.Sparse, _ float64) (Interval, error) {
	s := Interval{math.Inf(1), math.Inf(-1)}
	for i := range h.Order() {
		center, radius := 0.0, 0.0
		if h.Diagonal != nil {
			center = h.Diagonal[i]
		}
		for entry := h.Offsets[i]; entry < h.Offsets[i+1]; entry++ {
			if int(h.Columns[entry]) == i {
				center += h.Scale * real(h.Value(entry))
			} else {
				radius += math.Abs(h.Scale) * cmplx.Abs(h.Value(entry))
			}
		}
		s = Interval{min(s.Low, center-radius), max(s.High, center+radius)}
	}
	if !(s.Radius() <= math.MaxFloat64) {
		return Interval{}, errors.New("the matrix's entries are so large that its norm overflows")
	}
	return s, ctx.Err()
}
