package kernel

// With one lane, the portable kernels read exactly the upper triangle.
const portableLanes = 1

func sweepReal(y, a, x []float64, stride, _, lo, hi, width int) {
	x, y = x[:width], y[:width]
	for i := lo; i < hi; i += 2 {
		upper, lower := a[i*stride:][:width], a[(i+1)*stride:][:width]
		x0, x1 := x[i], x[i+1]
		s0, s1 := upper[i]*x0+upper[i+1]*x1, upper[i+1]*x0+lower[i+1]*x1
		for j := i + 2; j < width; j++ {
			s0 += upper[j] * x[j]
			s1 += lower[j] * x[j]
			y[j] += upper[j]*x0 + lower[j]*x1
		}
		y[i] += s0
		y[i+1] += s1
	}
}

func updateSweepReal(y, a, x, v, w []float64, stride, _, lo, hi, width int) {
	x, y, v, w = x[:width], y[:width], v[:width], w[:width]
	for i := lo; i < hi; i++ {
		row, xi, vi, wi := a[i*stride:][:width], x[i], v[i], w[i]
		row[i] -= 2 * vi * wi
		sum := row[i] * xi
		for j := i + 1; j < width; j++ {
			entry := row[j] - vi*w[j] - wi*v[j]
			row[j] = entry
			sum += entry * x[j]
			y[j] += entry * xi
		}
		y[i] += sum
	}
}

func parts(row []float64, toImag, width int) (re, im []float64) {
	return row[:width], row[toImag:][:width]
}

func sweepComplex(y, a, x []float64, stride, toImag, lo, hi, width int) {
	xr, xi := parts(x, toImag, width)
	yr, yi := parts(y, toImag, width)
	for i := lo; i < hi; i++ {
		ar, ai := parts(a[i*stride:], toImag, width)
		re, im := xr[i], xi[i]
		sr, si := ar[i]*re, ar[i]*im
		for j := i + 1; j < width; j++ {
			sr += ar[j]*xr[j] - ai[j]*xi[j]
			si += ar[j]*xi[j] + ai[j]*xr[j]
			yr[j] += ar[j]*re + ai[j]*im
			yi[j] += ar[j]*im - ai[j]*re
		}
		yr[i] += sr
		yi[i] += si
	}
}

func updateSweepComplex(y, a, x, v, w []float64, stride, toImag, lo, hi, width int) {
	vr, vi := parts(v, toImag, width)
	wr, wi := parts(w, toImag, width)
	for i := lo; i < hi; i++ {
		ar, ai := parts(a[i*stride:], toImag, width)
		vRe, vIm, wRe, wIm := vr[i], vi[i], wr[i], wi[i]
		for j := i; j < width; j++ {
			ar[j] -= (vRe*wr[j] + vIm*wi[j]) + (wRe*vr[j] + wIm*vi[j])
			ai[j] -= (vIm*wr[j] - vRe*wi[j]) + (wIm*vr[j] - wRe*vi[j])
		}
		sweepComplex(y, a, x, stride, toImag, i, i+1, width)
	}
}

func reflectReal(strip, u []float64, stride, _, n, count int) {
	for k := count - 1; k >= 0; k-- {
		reflector, rows := u[k*stride+k+1:k*stride+n], strip[4*(k+1):]
		var s0, s1, s2, s3 float64
		for i, x := range reflector {
			z := (*[4]float64)(rows[4*i:])
			s0, s1, s2, s3 = s0+x*z[0], s1+x*z[1], s2+x*z[2], s3+x*z[3]
		}
		for i, x := range reflector {
			z := (*[4]float64)(rows[4*i:])
			z[0], z[1], z[2], z[3] = z[0]-x*s0, z[1]-x*s1, z[2]-x*s2, z[3]-x*s3
		}
	}
}

func reflectComplex(strip, u []float64, stride, toImag, n, count int) {
	for k := count - 1; k >= 0; k-- {
		ur, ui := parts(u[k*stride+k+1:], toImag, n-k-1)
		rows := strip[4*(k+1):]
		var s0, s1 complex128
		for i := range ur {
			z, conjugate := (*[4]float64)(rows[4*i:]), complex(ur[i], -ui[i])
			s0 += conjugate * complex(z[0], z[2])
			s1 += conjugate * complex(z[1], z[3])
		}
		for i := range ur {
			z, x := (*[4]float64)(rows[4*i:]), complex(ur[i], ui[i])
			subtract(&z[0], &z[2], x*s0)
			subtract(&z[1], &z[3], x*s1)
		}
	}
}

func subtract(re, im *float64, x complex128) {
	*re -= real(x)
	*im -= imag(x)
}
