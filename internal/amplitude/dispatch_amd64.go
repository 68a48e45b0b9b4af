package amplitude

import "github.com/qwbench/qwbench/internal/simd"

// combineBlocks does whole blocks of Combine and returns how many entries.
func combineBlocks(tier simd.Tier, dst, base, coefficients []complex128, vectors [][]complex128) int {
	done := len(dst) / Block * Block
	signs := [2]float64{-1, 1}
	switch tier {
	case simd.AVX512:
		combineAVX512(dst[:done], base, coefficients, vectors, &signs)
	case simd.AVX2:
		combineAVX2(dst[:done], base, coefficients, vectors, &signs)
	default:
		return 0
	}
	return done
}

// digestBlocks does whole blocks of Digest and returns how many entries.
func digestBlocks(tier simd.Tier, amplitudes []complex128, scale float64) (done int, digest, normSquared float64) {
	done = len(amplitudes) / Block * Block
	constants := [4]float64{realShift, imagShift, scale, 1}
	switch tier {
	case simd.AVX512:
		digest, normSquared = digestAVX512(amplitudes[:done], &constants)
	case simd.AVX2:
		digest, normSquared = digestAVX2(amplitudes[:done], &constants)
	default:
		return 0, 0, 0
	}
	return done, digest, normSquared
}
