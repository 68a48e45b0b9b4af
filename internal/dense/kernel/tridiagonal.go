package kernel

import "math"

func rotate(z, rotations []float64, stride, width int) {
	for k := range len(rotations) / 2 {
		c, s, below := rotations[2*k], rotations[2*k+1], z[(k+1)*stride:][:width]
		row := z[k*stride:][:width]
		for j, x := range row {
			row[j], below[j] = c*x+s*below[j], c*below[j]-s*x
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
	scale := 1 / math.Sqrt(squares)
	for i := range v {
		v[i] *= scale
	}
}
