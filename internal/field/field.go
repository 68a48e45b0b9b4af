// Package field is arithmetic and linear algebra modulo the prime 2⁶¹ − 1.
//
// An element is a uint64 in [0, P). Every function expects that range and
// keeps it, so elements can be compared with == and hashed. Results are exact
// and do not depend on the tier or on the number of threads.
package field

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// P is the modulus, a Mersenne prime. As P ≡ 3 (mod 4), −1 is not a square.
const P uint64 = 1<<61 - 1

// Add returns a + b.
func Add(a, b uint64) uint64 { return trim(a + b) }

// Sub returns a − b.
func Sub(a, b uint64) uint64 { return trim(a + P - b) }

// Neg returns −a.
func Neg(a uint64) uint64 { return trim(P - a) }

// Mul returns a·b.
func Mul(a, b uint64) uint64 {
	// Scaled by 8, the product splits at bit 61, and 2⁶¹ ≡ 1.
	hi, lo := bits.Mul64(a<<3, b)
	return trim(hi + lo>>3)
}

// Reduce returns the element congruent to any x.
func Reduce(x uint64) uint64 { return trim(x&P + x>>61) }

// trim reduces x < 2P. It has no branch, which would be unpredictable.
func trim(x uint64) uint64 {
	x -= P
	return x + P&uint64(int64(x)>>63)
}

// FromFloat returns the image of a finite float, which is an integer times a
// power of two. The map preserves exact sums and products. It is not one to
// one: x and x·2⁶¹ have the same image.
func FromFloat(x float64) uint64 {
	fraction, exponent := math.Frexp(math.Abs(x))
	shift := ((exponent-53)%61 + 61) % 61
	image := Mul(uint64(fraction*(1<<53)), 1<<shift)
	if x < 0 {
		return Neg(image)
	}
	return image
}

// Random returns a uniformly random element other than 0.
func Random(rng *rand.Rand) uint64 {
	for {
		if x := rng.Uint64() >> 3; x != 0 && x != P {
			return x
		}
	}
}

// Inv returns 1/a, or 0 if a is 0. It costs about 70 multiplications.
func Inv(a uint64) uint64 {
	// Fermat: a^(P−2). In binary P − 2 is 59 ones, then 01; xk is a^(2ᵏ−1).
	x2 := Mul(square(a, 1), a)
	x3 := Mul(square(x2, 1), a)
	x6 := Mul(square(x3, 3), x3)
	x7 := Mul(square(x6, 1), a)
	x14 := Mul(square(x7, 7), x7)
	x28 := Mul(square(x14, 14), x14)
	x56 := Mul(square(x28, 28), x28)
	x59 := Mul(square(x56, 3), x3)
	return Mul(square(x59, 2), a)
}

func square(a uint64, times int) uint64 {
	for range times {
		a = Mul(a, a)
	}
	return a
}

// InvAll sets dst[i] = Inv(x[i]) with one inversion and three multiplications
// an element, and reports whether every x[i] was invertible. The slices must
// not overlap.
func InvAll(dst, x []uint64) (ok bool) {
	dst, ok = dst[:len(x)], true
	product := uint64(1)
	for i, v := range x {
		dst[i] = product
		if v != 0 {
			product = Mul(product, v)
		}
	}
	inverse := Inv(product)
	for i := len(x) - 1; i >= 0; i-- {
		if x[i] == 0 {
			dst[i], ok = 0, false
			continue
		}
		dst[i], inverse = Mul(dst[i], inverse), Mul(inverse, x[i])
	}
	return ok
}
