package sparse

// Vectors are stored by rows, with a number of lanes in each: 1 for a real
// state, 2 for a complex one, and 4 for two complex states side by side.

// factors are the constants of one step, which sets
//
//	y = hop·M·x + scale·(diagonal − center)·x − keep·previous.
//
// The assembly reads them in this order.
type factors struct{ hop, scale, center, keep float64 }

// kernels are the inner loops for one field and number of lanes.
type kernels struct {
	// step computes a tile's rows, which start at row first, except for the
	// entries of its hubs. y may be previous.
	step func(t *tile, first int, y, x, previous []float64, f *factors)

	// sum sets dst to Σₖ c[k]·(vector k), plus dst itself if add is set. Vector k
	// starts at vectors[k·stride], with the lanes of one state.
	sum func(dst []complex128, c []complex128, vectors []float64, stride int, add bool)

	// alternate is sum for an alternating series, and only for two lanes.
	alternate func(dst []complex128, unit complex128, weights, vectors []float64, stride int, add bool)
}

func portableKernels(field field, lanes int) kernels {
	return kernels{
		step: func(t *tile, first int, y, x, previous []float64, f *factors) {
			for lane := range lanes {
				stepLane(t, field, first*lanes+lane, lanes, y, x, previous, f)
			}
		},
		sum: func(dst, c []complex128, vectors []float64, stride int, add bool) {
			sumPortable(dst, c, vectors, stride, lanes, add)
		},
		alternate: alternatePortable,
	}
}

// stepLane is a step for one lane, whose first number is at that index.
func stepLane(t *tile, field field, at, lanes int, y, x, previous []float64, f *factors) {
	origin := at
	code, values, diagonal := t.code, t.values, t.diagonal
	energy := f.scale * (t.potential - f.center)
	for len(code) > 0 {
		count, shifts, gathers := code[0], code[3:3+code[1]], int(code[2])*height
		code = code[3+len(shifts):]
		for range count {
			var sums [height]float64
			if field == unitField {
				sumUnit(&sums, x, at, origin, lanes, shifts, code[:gathers])
			} else {
				values = sumWeighted(&sums, x, at, origin, lanes, shifts, code[:gathers], values, field)
			}
			code = code[gathers:]
			for i := range sums {
				if diagonal != nil {
					energy, diagonal = f.scale*(diagonal[0]-f.center), diagonal[1:]
				}
				y[at] = f.hop*sums[i] + energy*x[at] - f.keep*previous[at]
				at += lanes
			}
		}
	}
}

// sumUnit adds up a slice's entries in named variables, which stay in registers.
func sumUnit(sums *[height]float64, x []float64, at, origin, lanes int, shifts, gathers []int32) {
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for _, offset := range shifts {
		v := x[at+int(offset)*lanes:]
		s0, s1, s2, s3 = s0+v[0], s1+v[lanes], s2+v[2*lanes], s3+v[3*lanes]
		s4, s5, s6, s7 = s4+v[4*lanes], s5+v[5*lanes], s6+v[6*lanes], s7+v[7*lanes]
	}
	read := func(offset int32) float64 { return x[origin+int(offset)*lanes] }
	for g := gathers; len(g) >= height; g = g[height:] {
		s0, s1, s2, s3 = s0+read(g[0]), s1+read(g[1]), s2+read(g[2]), s3+read(g[3])
		s4, s5, s6, s7 = s4+read(g[4]), s5+read(g[5]), s6+read(g[6]), s7+read(g[7])
	}
	*sums = [height]float64{s0, s1, s2, s3, s4, s5, s6, s7}
}

// sumWeighted adds up a slice's entries, and returns the values that are left.
func sumWeighted(sums *[height]float64, x []float64, at, origin, lanes int, shifts, gathers []int32, values []float64, field field) []float64 {
	sign := float64(at&1*2 - 1) // of i·(the other part), in a real and in an imaginary lane
	add := func(i, from int) {
		sums[i] += values[i] * x[from]
		if field == complexField {
			sums[i] += sign * values[height+i] * x[from^1]
		}
	}
	for _, offset := range shifts {
		for i := range height {
			add(i, at+(int(offset)+i)*lanes)
		}
		values = values[height*field:]
	}
	for g := gathers; len(g) >= height; g = g[height:] {
		for i := range height {
			add(i, origin+int(g[i])*lanes)
		}
		values = values[height*field:]
	}
	return values
}

func sumPortable(dst, c []complex128, vectors []float64, stride, lanes int, add bool) {
	if !add {
		clear(dst)
	}
	for k, ck := range c {
		v := vectors[k*stride:]
		if lanes == 1 {
			for i, x := range v[:len(dst)] {
				dst[i] += complex(real(ck)*x, imag(ck)*x)
			}
			continue
		}
		for i := range dst {
			dst[i] += ck * complex(v[i*lanes], v[i*lanes+1])
		}
	}
}

// add completes a step for the hub's row.
func (h *hub) add(y, x []float64, lanes int, hop float64) {
	for lane := 0; lane < lanes; lane += 2 {
		sum := h.sum(x[lane:], lanes, 0, len(h.columns))
		y[h.row*lanes+lane] += hop * real(sum)
		if lanes > 1 {
			y[h.row*lanes+lane+1] += hop * imag(sum)
		}
	}
}

// sum adds a range of entries by halves, so that rounding does not grow with
// the length of the row.
func (h *hub) sum(x []float64, lanes, first, end int) complex128 {
	if end-first > 128 {
		middle := (first + end) / 2
		return h.sum(x, lanes, first, middle) + h.sum(x, lanes, middle, end)
	}
	var sum complex128
	for j := first; j < end; j++ {
		at := int(h.columns[j]) * lanes
		term := complex(x[at], 0)
		if lanes > 1 {
			term = complex(x[at], x[at+1])
		}
		if h.values != nil {
			term *= h.values[j]
		}
		sum += term
	}
	return sum
}
