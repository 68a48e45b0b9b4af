package chebyshev

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
)

// Interval is a range of energies.
type Interval struct{ Low, High float64 }

// Center returns the midpoint.
func (s Interval) Center() float64 { return s.Low/2 + s.High/2 }

// Radius returns half the width.
func (s Interval) Radius() float64 { return s.High/2 - s.Low/2 }

const (
	passCost  = 8 // of narrowing the interval, in terms of the expansion
	maxPasses = 40
)

// Bounds returns an interval that holds every eigenvalue of a valid h. The
// horizon is the total time that will be walked: the longer it is, the more
// work a narrower interval repays.
//
// Write H = D + B, with D diagonal. For any positive vector v, no eigenvalue
// exceeds the largest Dᵢ + (|B|·v)ᵢ/vᵢ (Collatz and Wielandt), and likewise for
// −H. With v = 1 this is Gershgorin's bound, which is tight on regular graphs.
// Elsewhere v moves towards the leading eigenvector of D + |B|; on a star of n
// leaves that takes the bound from n to √n.
func Bounds(ctx context.Context, h backend.Sparse, horizon float64) (Interval, error) {
	upper, lower, longest := gershgorin(&h)
	if !(upper.bound+lower.bound <= math.MaxFloat64) {
		return Interval{}, errors.New("the matrix's entries are so large that its norm overflows")
	}
	mirrored := upper.least == 0 && lower.least == 0 // D = 0
	if err := upper.narrow(ctx, &h, math.Abs(horizon)); err != nil {
		return Interval{}, err
	}
	if mirrored {
		lower.bound = upper.bound
	} else if err := lower.narrow(ctx, &h, math.Abs(horizon)); err != nil {
		return Interval{}, err
	}
	rounding := float64(longest+4) * 0x1p-52 * max(math.Abs(upper.bound), math.Abs(lower.bound), -upper.least, -lower.least)
	return Interval{-lower.bound - rounding, upper.bound + rounding}, ctx.Err()
}

// A side is the top of the spectrum of sign·H.
type side struct {
	sign  float64
	bound float64
	limit float64 // a Rayleigh quotient of sign·D + |B|, which no v can get below
	least float64 // the least entry of sign·D
}

func gershgorin(h *backend.Sparse) (upper, lower side, longest int) {
	upper = side{sign: 1, bound: math.Inf(-1), least: math.Inf(1)}
	lower = side{sign: -1, bound: math.Inf(-1), least: math.Inf(1)}
	share := 1 / float64(h.Order())
	meanD, meanRadius := 0.0, 0.0
	for i := range h.Order() {
		d, radius := split(h, i, nil)
		upper.include(d, radius)
		lower.include(-d, radius)
		meanD, meanRadius = meanD+share*d, meanRadius+share*radius
		longest = max(longest, h.Offsets[i+1]-h.Offsets[i])
	}
	upper.limit, lower.limit = meanRadius+meanD, meanRadius-meanD
	return upper, lower, longest
}

func (s *side) include(d, radius float64) {
	if !(d+radius <= s.bound) {
		s.bound = max(s.bound, d+radius) // which keeps a NaN
	}
	if d < s.least {
		s.least = d
	}
}

// split returns Dᵢ and (|B|·v)ᵢ. A nil v is all ones.
func split(h *backend.Sparse, i int, v []float64) (d, sum float64) {
	first := h.Offsets[i]
	columns := h.Columns[first:h.Offsets[i+1]]
	if v == nil && h.Real == nil && h.Complex == nil && !slices.Contains(columns, int32(i)) {
		sum, columns = float64(len(columns)), nil // the common case needs no arithmetic
	}
	for j, column := range columns {
		x := h.Value(first + j)
		size := math.Abs(real(x))
		if imag(x) != 0 {
			size = math.Hypot(real(x), imag(x))
		}
		switch {
		case int(column) == i:
			d += real(x)
		case v != nil:
			sum += size * v[column]
		default:
			sum += size
		}
	}
	d *= h.Scale
	if h.Diagonal != nil {
		d += h.Diagonal[i]
	}
	return d, sum * math.Abs(h.Scale)
}

// narrow lowers the bound while the terms that this could still save outweigh
// its cost.
func (s *side) narrow(ctx context.Context, h *backend.Sparse, horizon float64) error {
	repays := func(passes int) bool {
		gap := s.bound - s.limit
		return passes <= maxPasses && gap > 1e-3*(s.bound-s.least) && gap*horizon/2 > float64(passes*passCost)
	}
	n := h.Order()
	if !repays(2) || memory.Fits(16*float64(n), "narrowing the spectral bounds") != nil {
		return nil //nolint:nilerr // the wider bound is still right
	}
	v, next := slices.Repeat([]float64{1}, n), make([]float64, n)
	for pass := 1; repays(pass); pass++ {
		bound, quotient, norm := math.Inf(-1), 0.0, 0.0
		for i, x := range v {
			if i%4096 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			d, sum := split(h, i, v)
			ratio := s.sign*d + sum/x
			bound, quotient, norm = max(bound, ratio), quotient+x*x*ratio, norm+x*x
			// Half a step of the power method, which a bipartite graph cannot
			// make oscillate. The floor keeps v positive.
			next[i] = max(x*math.Sqrt(max(ratio-s.least, 0)/(s.bound-s.least)), 1e-100)
		}
		if bound < s.bound {
			s.bound = bound
		}
		s.limit = max(s.limit, quotient/norm)
		v, next = next, v
	}
	return nil
}
