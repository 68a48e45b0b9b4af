//go:build amd64

package field

import "github.com/qwbench/qwbench/internal/simd"

// The calls are direct so that their arguments can stay on the stack.

func axpyKernel(tier simd.Tier, dst, y, x *uint64, n int, a *[4]uint64) {
	if tier == simd.AVX512 {
		axpyAVX512(dst, y, x, n, a)
	} else {
		axpyAVX2(dst, y, x, n, a)
	}
}

func dotKernel(tier simd.Tier, sums *[8]uint64, x, y *uint64, n int) {
	if tier == simd.AVX512 {
		dotAVX512(sums, x, y, n)
	} else {
		dotAVX2(sums, x, y, n)
	}
}

func tileKernel(tier simd.Tier, c *uint64, stride int, a, b *int32, runs int) {
	if tier == simd.AVX512 {
		tileAVX512(c, stride, a, b, runs)
	} else {
		tileAVX2(c, stride, a, b, runs)
	}
}

func peakKernel(tier simd.Tier, rounds int) {
	if tier == simd.AVX512 {
		peakAVX512(rounds)
	} else {
		peakAVX2(rounds)
	}
}

func momentsKernel(tier simd.Tier, sums, pairs *uint64, at *int, n int) {
	if tier == simd.AVX512 {
		momentsAVX512(sums, pairs, at, n)
	} else {
		momentsAVX2(sums, pairs, at, n)
	}
}

func subtractKernel(tier simd.Tier, from, pairs *uint64, at *int, n int) {
	if tier == simd.AVX512 {
		subtractAVX512(from, pairs, at, n)
	} else {
		subtractAVX2(from, pairs, at, n)
	}
}
