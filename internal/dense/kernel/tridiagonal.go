package kernel

import "math"

func rotate(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	for j, first := range x {
		x[j], y[j] = cos*first+sin*y[j], cos*y[j]-sin*first
	}
}

// In stepQR each rotation waits for the one before, so latency sets the speed. The
// next squared radius comes from this one's reciprocal, which leaves the square
// root off that chain. Because the shift is explicit, no radius is below the entry
// of e that it takes in.
func stepQR(d, e, z []float64, stride, width int, shift float64) {
	pivot, cos, sin := d[0]-shift, 1.0, 0.0
	pivotSquared := pivot * pivot
	for i, below := range e {
		squared := pivotSquared + below*below
		radius, inverse := math.Sqrt(squared), 1/squared
		next, beside, left := d[i+1]-shift, cos*below, cos*pivot
		unscaled := pivot*next - below*beside
		if i > 0 {
			e[i-1] = sin * radius
		}
		pivotSquared = unscaled * unscaled * inverse
		inverse *= radius
		cos, sin, pivot = pivot*inverse, below*inverse, unscaled*inverse
		d[i] = left + sin*(cos*beside+sin*next) + shift
		rotate(z[i*stride:][:width], z[(i+1)*stride:], cos, sin)
	}
	e[len(e)-1], d[len(e)] = sin*pivot, cos*pivot+shift
}

func recur(previous, current, sum, d, e []float64, coefficient float64) {
	var fromAbove [2]float64
	for i, diagonal := range d {
		for j := range fromAbove {
			at := 2*i + j
			next := fromAbove[j] + diagonal*current[at] + e[i]*current[at+2] - previous[at]
			previous[at], fromAbove[j] = next, e[i]*current[at]
			sum[at] += coefficient * next
		}
	}
}

func secularSums(poles, weights []float64, origin, offset float64) (left, leftSlope, right, rightSlope float64) {
	for i, pole := range poles {
		inverse := 1 / ((pole - origin) - offset)
		if term := weights[i] * inverse; inverse < 0 {
			left, leftSlope = left+term, leftSlope+term*inverse
		} else {
			right, rightSlope = right+term, rightSlope+term*inverse
		}
	}
	return left, leftSlope, right, rightSlope
}

func loewner(weights, poles, sorted, origins, offsets []float64) {
	for i := range weights {
		pole, product := poles[i], 1.0
		for j, offset := range offsets {
			factor := (origins[j] - pole) + offset
			if sorted[j] != pole {
				factor /= sorted[j] - pole
			}
			product *= factor
		}
		weights[i] = product
	}
}

func secularVector(v, poles, z []float64, origin, offset float64) {
	squares := 0.0
	for i := range v {
		v[i] = z[i] / ((poles[i] - origin) - offset)
		squares += v[i] * v[i]
	}
	scale(v, v, 1/math.Sqrt(squares))
}
