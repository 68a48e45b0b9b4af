package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/qwbench/qwbench/internal/simd"
)

// A call runs a kernel on arguments drawn from a source, with a whole width, and
// returns all that it may have changed, in a layout that every tier shares.
type call func(k *Set, from source, width int) []float64

type source struct{ *rand.Rand }

func (s source) values(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = 2*s.Float64() - 1
	}
	return xs
}

// ascending returns values near 0, 1, 2 and so on.
func (s source) ascending(n int) []float64 {
	xs := s.values(n)
	for i := range xs {
		xs[i] = float64(i) + xs[i]/4
	}
	return xs
}

var calls = map[string]call{
	"Tile and Spread": func(k *Set, from source, width int) []float64 {
		const rows, columns, cStride = 19, 32, 35
		depth := width - from.IntN(Block)
		a, b, c := from.values(24*width), from.values(depth*cStride), from.values(rows*cStride)
		panels := make([]float64, depth*columns)
		k.Spread(panels, b, cStride, depth, columns/k.TileColumns)
		for i := 0; i < rows; i += k.TileRows {
			for j := 0; j < columns; j += k.TileColumns {
				k.Tile(c[i*cStride+j:], a[i*width:], panels[j*depth:], cStride, width, min(k.TileRows, rows-i), depth, -0.5, j < 16)
			}
		}
		return c
	},
	"Transpose": func(k *Set, from source, width int) []float64 {
		dst := from.values(7 * (width + 1))
		k.Transpose(dst, from.values(9*width), width+1, 9, width-2, 6)
		return dst
	},
	"Interleave": func(k *Set, from source, width int) (parts []float64) {
		dst := make([]complex128, width+1)
		k.Interleave(dst, from.values(width), from.values(width))
		for _, x := range dst {
			parts = append(parts, real(x), imag(x))
		}
		return parts
	},
	"Scale, Dots, Combine and Rotate": func(k *Set, from source, width int) []float64 {
		a, x, y, short := from.values(7*(width+1)), from.values(width+1), from.values(width+1), from.values(8)
		k.Scale(y[:width], x, 0.3)
		k.Dots(short[:7], a, y[:width], width+1, -2)
		k.Combine(x[:width], a, short[:7], width+1, 0.7)
		k.Rotate(x[:width], a, 0.6, 0.8)
		return slices.Concat(a, x, y, short)
	},
	"StepQR": func(k *Set, from source, width int) []float64 {
		n := 2 + from.IntN(9)
		d, e, z := from.values(n+1), from.values(n), from.values((n+1)*(width+1))
		k.StepQR(d[:n], e[:n-1], z, width+1, width, 0.1)
		return slices.Concat(d, e, z)
	},
	"Recur": func(k *Set, from source, n int) (result []float64) {
		d, e, columns := from.values(n), append(from.values(n-1), 0), 2*k.Lanes
		for range 16 / columns {
			var strips [3][]float64
			for s := range strips {
				strips[s] = make([]float64, (n+1)*columns)
			}
			for j := range columns {
				for at, x := range from.values(3 * n) {
					strips[at/n][at%n*columns+j] = x
				}
			}
			k.Recur(strips[0], strips[1], strips[2], d, e, 0.3)
			for j := range columns {
				for at := range 3 * n {
					result = append(result, strips[at/n][at%n*columns+j])
				}
			}
		}
		return result
	},
	"the secular kernels": func(k *Set, from source, width int) []float64 {
		poles, z, v, weights := from.ascending(width), from.values(width), from.values(width+1), from.values(width+1)
		left, leftSlope, right, rightSlope := k.SecularSums(poles, z, poles[3], 0.2)
		k.SecularVector(v[:width], poles, z, poles[5], -0.1)
		k.Loewner(weights[:width], poles, poles, poles, from.values(width-3))
		return slices.Concat([]float64{left, leftSlope, right, rightSlope}, v, weights)
	},
	"real sweeps":     func(k *Set, from source, width int) []float64 { return sweeps(&k.Real, from, width, 1) },
	"complex sweeps":  func(k *Set, from source, width int) []float64 { return sweeps(&k.Complex, from, width, 2) },
	"real Reflect":    func(k *Set, from source, width int) []float64 { return reflected(k.Real, k.Lanes, from, width-1, 1) },
	"complex Reflect": func(k *Set, from source, width int) []float64 { return reflected(k.Complex, k.Lanes, from, width-1, 2) },
}

// sweeps returns the products and the upper triangle.
func sweeps(k *Householder, from source, n, parts int) []float64 {
	stride, toImag := parts*n, (parts-1)*n
	a := from.values(n * stride)
	for i := range n {
		for j := 0; j <= i; j++ {
			a[i*stride+toImag+j] = -a[j*stride+toImag+i] * math.Min(1, float64(i-j))
			a[i*stride+j] = float64(i%3) - float64(j%3) + 0.5
			a[j*stride+i] = a[i*stride+j]
		}
	}
	x, v, w, y, z := from.values(stride), from.values(stride), from.values(stride), from.values(stride), from.values(stride)
	for _, band := range [][2]int{{0, 4}, {4, n}} {
		k.Sweep(y, a, x, stride, toImag, band[0], band[1], n)
		k.UpdateSweep(z, a, x, v, w, stride, toImag, band[0], band[1], n)
	}
	result := slices.Concat(y, z)
	for i := range n {
		for part := range parts {
			result = append(result, a[i*stride+part*n:][i:n]...)
		}
	}
	return result
}

// reflected takes 32 vectors through the reflections, a strip at a time.
func reflected(k Householder, lanes int, from source, n, parts int) []float64 {
	const count = 32
	stride, toImag, width := parts*n, (parts-1)*n, 4*lanes/parts
	u, vectors := from.values(n*stride), from.values(count*stride)
	floats.Scale(1/math.Sqrt(float64(n)), u)
	for i := range n {
		u[i*stride+i], u[i*stride+toImag+i] = 0, 0
	}
	strip := make([]float64, 4*lanes*n)
	for group := range slices.Chunk(vectors, width*stride) {
		place := func(at int) *float64 { return &strip[at%n*4*lanes+at%stride/n*width+at/stride] }
		for at, x := range group {
			*place(at) = x
		}
		k.Reflect(strip, u, stride, toImag, n, n-2)
		for at := range group {
			group[at] = *place(at)
		}
	}
	return vectors
}

func TestAssemblyAgreesWithGo(t *testing.T) {
	if simd.Best() == simd.Portable {
		t.Skip("this processor runs no assembly")
	}
	for _, tier := range simd.Available()[1:] {
		for name, run := range calls {
			for width := Block; width <= 5*Block; width += Block {
				seeded := func() source { return source{rand.New(rand.NewPCG(1, uint64(width)))} }
				got, want := run(For(tier), seeded(), width), run(&portable, seeded(), width)
				if !floats.EqualApprox(got, want, 1e-12) {
					t.Errorf("%v, %s, width %d: off by %g", tier, name, width, floats.Distance(got, want, math.Inf(1)))
				}
			}
		}
	}
}
