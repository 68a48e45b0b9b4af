package sparse

import (
	"math"
	"math/cmplx"
)

// alternating is a series whose coefficient k is unit·weights[k], times i if k
// is odd. That of a propagator is one, and summing it takes half the products.
type alternating struct {
	unit    complex128
	weights []float64
}

// asAlternating returns nil unless c has that form, up to the rounding of each
// coefficient.
func asAlternating(c []complex128) *alternating {
	even := func(k int) complex128 {
		if k%2 == 1 {
			return complex(imag(c[k]), -real(c[k]))
		}
		return c[k]
	}
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	a := &alternating{weights: make([]float64, len(c))}
	for k := range c {
		if size(c[k]) > size(a.unit) {
			a.unit = even(k)
		}
	}
	inverse := 1 / a.unit
	if cmplx.IsInf(inverse) || size(inverse) < 1e-300 {
		return nil
	}
	for k := range c {
		ratio := even(k) * inverse
		if a.weights[k] = real(ratio); math.Abs(imag(ratio)) > 0x1p-50*math.Abs(real(ratio)) {
			return nil
		}
	}
	return a
}

func alternatePortable(dst []complex128, unit complex128, weights, vectors []float64, stride int, add bool) {
	if !add {
		clear(dst)
	}
	for i := range dst {
		var re, im float64
		for k, at := 0, 2*i; k < len(weights); k, at = k+2, at+2*stride {
			re, im = re+weights[k]*vectors[at], im+weights[k]*vectors[at+1]
			if k+1 < len(weights) {
				re, im = re-weights[k+1]*vectors[at+stride+1], im+weights[k+1]*vectors[at+stride]
			}
		}
		dst[i] += unit * complex(re, im)
	}
}
