package field

import (
	"math/bits"

	"github.com/qwbench/qwbench/internal/simd"
)

// lanes returns the number of elements in a vector register of a tier that has them.
func lanes(tier simd.Tier) int { return 2 << tier }

// vectorPart returns how many of n elements the tier's kernels take: whole
// vectors, and none if that is fewer than it takes to repay the call.
func vectorPart(tier simd.Tier, n, fewest int) int {
	if tier == simd.Portable || n < fewest {
		return 0
	}
	return n &^ (lanes(tier) - 1)
}

// Axpy sets dst = y + a·x over len(x) elements. dst may be y or x.
func Axpy(tier simd.Tier, dst, y []uint64, a uint64, x []uint64) {
	dst, y = dst[:len(x)], y[:len(x)]
	done := vectorPart(tier, len(x), 8)
	if done > 0 {
		const low = 1<<31 - 1
		shifted := a<<32&P | a>>29
		axpyKernel(tier, &dst[0], &y[0], &x[0], done, &[4]uint64{a & low, a >> 31, shifted & low, shifted >> 31})
	}
	for i := done; i < len(x); i++ {
		hi, lo := bits.Mul64(a<<3, x[i])
		dst[i] = Reduce(y[i] + hi + lo>>3)
	}
}

// Dot returns Σ x[i]·y[i] over len(x) elements.
func Dot(tier simd.Tier, x, y []uint64) uint64 {
	y = y[:len(x)]
	done := vectorPart(tier, len(x), 32)
	total := dotPortable(x[done:], y[done:])
	if done > 0 {
		var sums [8]uint64
		dotKernel(tier, &sums, &x[0], &y[0], done)
		for _, sum := range sums[:lanes(tier)] {
			total = Reduce(total + sum)
		}
	}
	return total
}

func dotPortable(x, y []uint64) (total uint64) {
	for len(x) > 0 {
		run := min(len(x), 64) // this many products fit in 128 bits
		var hi, lo uint64
		for i, v := range y[:run] {
			h, l := bits.Mul64(v, x[i])
			var carry uint64
			lo, carry = bits.Add64(lo, l, 0)
			hi, _ = bits.Add64(hi, h, carry)
		}
		total = Reduce(total + lo&P + lo>>61 + hi<<3&P + hi>>58)
		x, y = x[run:], y[run:]
	}
	return total
}

// Peak runs the tier's 32-bit multiplier flat out, as a yardstick for
// benchmarks, and returns the number of products. MulAdd spends three of them
// on a product of elements. The portable tier makes none.
func Peak(tier simd.Tier, rounds int) int {
	if tier == simd.Portable || rounds <= 0 {
		return 0
	}
	peakKernel(tier, rounds)
	return 12 * lanes(tier) * rounds
}
