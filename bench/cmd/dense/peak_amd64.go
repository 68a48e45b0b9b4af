package main

import "github.com/qwbench/qwbench/internal/simd"

// peakLoop returns a loop of nothing but arithmetic, and its operations per round.
func peakLoop() (loop func(rounds int), operations int) {
	switch simd.Best() {
	case simd.AVX512:
		return multiplyAddAVX512, 12 * 2 * 8
	case simd.AVX2:
		return multiplyAddAVX2, 12 * 2 * 4
	}
	return nil, 0
}
