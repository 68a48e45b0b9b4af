package field

import (
	"math/bits"

	"github.com/qwbench/qwbench/internal/simd"
)

// Axpy sets dst = y + a·x over len(x) elements. dst may be y or x.
func Axpy(_ simd.Tier, dst, y []uint64, a uint64, x []uint64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = Add(y[i], Mul(a, v))
	}
}

// Dot returns Σ x[i]·y[i] over len(x) elements.
func Dot(_ simd.Tier, x, y []uint64) uint64 {
	y = y[:len(x)]
	var total uint64
	for len(x) > 0 {
		run := min(len(x), 64) // this many products fit in 128 bits
		var hi, lo uint64
		for i, v := range x[:run] {
			h, l := bits.Mul64(v, y[i])
			var carry uint64
			lo, carry = bits.Add64(lo, l, 0)
			hi, _ = bits.Add64(hi, h, carry)
		}
		total = Reduce(total + lo&P + lo>>61 + hi<<3&P + hi>>58)
		x, y = x[run:], y[run:]
	}
	return total
}
