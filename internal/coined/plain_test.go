package coined

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// plainSteps is U = S·C as it is defined, one matrix entry at a time.
func plainSteps(spec Spec, state []complex128, steps int) []complex128 {
	for range steps {
		next := make([]complex128, len(state))
		for v := range len(spec.Offsets) - 1 {
			first, d, coin := spec.Offsets[v], spec.degree(v), spec.Coins[spec.coinIndex(v)]
			for j := range d {
				var sum complex128
				for k, x := range state[first : first+d] {
					if x != 0 {
						sum += entry(&spec, v, j, k) * x
					}
				}
				if coin.Negated {
					sum = -sum
				}
				next[spec.Shift[first+j]] = sum
			}
		}
		state = next
	}
	return state
}

// entry returns entry (j, k) of the coin of v, before any negation.
func entry(spec *Spec, v, j, k int) complex128 {
	first, d := spec.Offsets[v], spec.degree(v)
	identity := 0.0
	if j == k {
		identity = 1
	}
	switch coin := &spec.Coins[spec.coinIndex(v)]; {
	case coin.Kind == Grover && spec.Axis != nil:
		return complex(2*spec.Axis[first+j]*spec.Axis[first+k]-identity, 0)
	case coin.Kind == Grover:
		return complex(2/float64(d)-identity, 0)
	case coin.Kind == Fourier:
		return cmplx.Rect(1/math.Sqrt(float64(d)), -2*math.Pi*float64(j*k%d)/float64(d))
	case coin.Kind == Hadamard:
		return complex(float64(1-bits.OnesCount(uint(j&k))%2*2)/math.Sqrt(float64(d)), 0)
	case coin.Kind == Dense:
		return coin.Matrix[j*d+k]
	}
	return complex(identity, 0)
}
