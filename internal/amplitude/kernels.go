// Package amplitude holds the inner loops of the floating-point probes: the
// low-rank update of a vector of amplitudes, and its reduction to a number.
package amplitude

import "github.com/qwbench/qwbench/internal/simd"

// Block is the number of amplitudes that the assembly takes at a time. Go takes
// the rest, so vectors that are padded to a multiple of it run fastest.
const Block = 4

// Combine sets dst = base + Σ coefficients[j]·vectors[j]. Each vector is at
// least as long as dst, and dst may be any of them.
func Combine(tier simd.Tier, dst, base, coefficients []complex128, vectors [][]complex128) {
	base, vectors = base[:len(dst)], vectors[:len(coefficients)]
	for _, vector := range vectors {
		_ = vector[:len(dst)] // the assembly checks no bounds
	}
	for i := combineBlocks(tier, dst, base, coefficients, vectors); i < len(dst); i++ {
		sum := base[i]
		for j, c := range coefficients {
			sum += c * vectors[j][i]
		}
		dst[i] = sum
	}
}

// The real and the imaginary parts are shifted by these, so that no symmetry of
// the complex plane leaves a digest unchanged.
const realShift, imagShift = 0.3183, -0.7071

// Digest reduces a multiset of amplitudes to a real number by a smooth
// symmetric function: the sum of y/(1 + y²) over the scaled and shifted real
// and imaginary parts y. Its slope is at most scale, so unlike a hash of
// rounded values it moves no more than the amplitudes do. It also returns their
// squared norm, for the error bound.
func Digest(tier simd.Tier, amplitudes []complex128, scale float64) (digest, normSquared float64) {
	done, digest, normSquared := digestBlocks(tier, amplitudes, scale)
	for _, a := range amplitudes[done:] {
		x, y := real(a)*scale+realShift, imag(a)*scale+imagShift
		digest += x/(1+x*x) + y/(1+y*y)
		normSquared += real(a)*real(a) + imag(a)*imag(a)
	}
	return digest, normSquared
}
