package field

import "github.com/qwbench/qwbench/internal/simd"

// A Bundle holds one element from each of eight computations that run in step.
type Bundle [8]uint64

// A Pair is two bundles, x and y.
type Pair [2]Bundle

// Moments sets sums to those of x, y and x·y, lane by lane, over the pairs at
// the given indices. The indices must be in range: the kernels do not check.
func Moments(tier simd.Tier, sums *[3]Bundle, pairs []Pair, at []int) {
	if tier != simd.Portable && len(at) > 0 {
		momentsKernel(tier, &sums[0][0], &pairs[0][0][0], &at[0], len(at))
		return
	}
	for lane := range sums[0] {
		var xs, ys, products uint64
		for _, i := range at {
			x, y := pairs[i][0][lane], pairs[i][1][lane]
			xs, ys, products = Add(xs, x), Add(ys, y), Add(products, Mul(x, y))
		}
		sums[0][lane], sums[1][lane], sums[2][lane] = xs, ys, products
	}
}

// SubtractFrom replaces each pair at the given indices by from minus itself.
// The indices must be in range: the kernels do not check.
func SubtractFrom(tier simd.Tier, from *Pair, pairs []Pair, at []int) {
	if tier != simd.Portable && len(at) > 0 {
		subtractKernel(tier, &from[0][0], &pairs[0][0][0], &at[0], len(at))
		return
	}
	for _, i := range at {
		for side := range from {
			x := &pairs[i][side]
			for lane := range x {
				x[lane] = Sub(from[side][lane], x[lane])
			}
		}
	}
}
