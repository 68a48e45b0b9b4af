package kernel

// tile keeps a 4×2 tile, the largest that Go holds in the registers of amd64.
func tile(c, a, b []float64, cStride, aStride, rows, depth int, alpha float64, overwrite bool) {
	var s00, s01, s10, s11, s20, s21, s30, s31 float64
	a1, a2, a3 := a[aStride:], a[2*aStride:], a[3*aStride:]
	for k, x := range a[:depth] {
		// Each bounds check ends a basic block, which keeps the compiler from
		// forming all eight products at once and spilling the sums.
		b1, b0 := b[2*k+1], b[2*k]
		s00 += x * b0
		s01 += x * b1
		x = a1[k]
		s10 += x * b0
		s11 += x * b1
		x = a2[k]
		s20 += x * b0
		s21 += x * b1
		x = a3[k]
		s30 += x * b0
		s31 += x * b1
	}
	sums := [4][2]float64{{s00, s01}, {s10, s11}, {s20, s21}, {s30, s31}}
	for i, sum := range sums[:rows] {
		row := c[i*cStride:][:2]
		if overwrite {
			row[0], row[1] = alpha*sum[0], alpha*sum[1]
		} else {
			row[0] += alpha * sum[0]
			row[1] += alpha * sum[1]
		}
	}
}

func spread(dst, src []float64, stride, depth, panels int) {
	for k := range depth {
		for p := range panels {
			*(*[2]float64)(dst[2*(p*depth+k):]) = [2]float64(src[k*stride+2*p:])
		}
	}
}

func transpose(dst, src []float64, dstStride, srcStride, rows, columns int) {
	for i := 0; i < rows; i += 2 {
		below := src[(i+1)*srcStride:][:columns]
		for j, x := range src[i*srcStride:][:columns] {
			pair := dst[j*dstStride+i:][:2]
			pair[0], pair[1] = x, below[j]
		}
	}
}

func interleave(dst []complex128, re, im []float64) {
	for j, x := range re {
		dst[j] = complex(x, im[j])
	}
}

func scale(y, x []float64, alpha float64) {
	for j := range y {
		y[j] = alpha * x[j]
	}
}

func dots(y, a, x []float64, stride int, alpha float64) {
	for i := range y {
		row := a[i*stride:][:len(x)]
		var even, odd float64
		for j := 1; j < len(x); j += 2 {
			even += row[j-1] * x[j-1]
			odd += row[j] * x[j]
		}
		y[i] += alpha * (even + odd)
	}
}

func combine(y, a, x []float64, stride int, alpha float64) {
	for i, factor := range x {
		factor *= alpha
		for j, entry := range a[i*stride:][:len(y)] {
			y[j] += factor * entry
		}
	}
}
