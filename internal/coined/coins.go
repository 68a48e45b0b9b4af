package coined

import "math"

// coins applies any coin at any degree, in place.
type coins[T number] struct {
	spec     *Spec
	matrices [][]T // of each dense coin
	fourier  map[int]*transform
}

type scratch[T number] struct {
	arcs, vertex []T
	transform    []complex128
	_            [64]byte // keeps workers off each other's cache lines
}

func newCoins[T number](w *Walk) *coins[T] {
	c := &coins[T]{spec: &w.spec, matrices: make([][]T, len(w.spec.Coins)), fourier: w.fourier}
	for i, coin := range w.spec.Coins {
		if same, ok := any(coin.Matrix).([]T); ok {
			c.matrices[i] = same
			continue
		}
		c.matrices[i] = make([]T, len(coin.Matrix))
		for j, x := range coin.Matrix {
			c.matrices[i][j] = narrow[T](x)
		}
	}
	return c
}

// apply applies their coins to the vertices of a run, whose arcs are in x.
func (c *coins[T]) apply(x []T, r run, scratch *scratch[T]) {
	spec := c.spec
	for v := r.first; v < r.end; v++ {
		d, index := spec.degree(v), spec.coinIndex(v)
		if d == 0 {
			continue
		}
		coin, arcs := &spec.Coins[index], x[:d]
		x = x[d:]
		switch {
		case coin.Kind == Grover && spec.Axis == nil:
			twiceMean := sum(arcs) * narrow[T](complex(2/float64(d), 0))
			for j := range arcs {
				arcs[j] = twiceMean - arcs[j]
			}
		case coin.Kind == Grover:
			reflect(arcs, spec.Axis[spec.Offsets[v]:][:d], grow(&scratch.vertex, d))
		case coin.Kind == Hadamard:
			hadamard(arcs)
		case coin.Kind == Fourier:
			c.fourier[d].apply(any(arcs).([]complex128), &scratch.transform)
		case coin.Kind == Dense:
			multiply(arcs, c.matrices[index], grow(&scratch.vertex, d))
		}
		if coin.Negated {
			for j := range arcs {
				arcs[j] = -arcs[j]
			}
		}
	}
}

// sum adds by halves, so that rounding does not grow with the degree.
func sum[T number](x []T) T {
	if len(x) > 32 {
		return sum(x[:len(x)/2]) + sum(x[len(x)/2:])
	}
	var total T
	for _, term := range x {
		total += term
	}
	return total
}

// reflect applies 2|s⟩⟨s| − I.
func reflect[T number](x []T, s []float64, scratch []T) {
	for j := range x {
		scratch[j] = narrow[T](complex(s[j], 0)) * x[j]
	}
	twiceOverlap := 2 * sum(scratch)
	for j := range x {
		x[j] = narrow[T](complex(s[j], 0))*twiceOverlap - x[j]
	}
}

// hadamard is the fast Walsh–Hadamard transform.
func hadamard[T number](x []T) {
	for half := 1; half < len(x); half *= 2 {
		for block := 0; block < len(x); block += 2 * half {
			for j := block; j < block+half; j++ {
				x[j], x[j+half] = x[j]+x[j+half], x[j]-x[j+half]
			}
		}
	}
	scale := narrow[T](complex(math.Sqrt(1/float64(len(x))), 0))
	for j := range x {
		x[j] *= scale
	}
}

func multiply[T number](x, matrix, scratch []T) {
	copy(scratch, x)
	for j := range x {
		var total T
		for k, entry := range matrix[j*len(x):][:len(scratch)] {
			total += entry * scratch[k]
		}
		x[j] = total
	}
}
