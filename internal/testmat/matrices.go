// Package testmat makes Hermitian matrices that are hard to decompose, and
// measures results with plain loops that share nothing with any backend.
package testmat

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
)

// A Case is a named matrix.
type Case struct {
	Name string
	H    backend.Hermitian
}

// Symmetric returns the real matrix with the given upper triangle.
func Symmetric(n int, entry func(i, j int) float64) backend.Hermitian {
	if n == 0 {
		return backend.Hermitian{}
	}
	m := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			m.SetSym(i, j, entry(i, j))
		}
	}
	return backend.Hermitian{Real: m}
}

// Hermitian returns the complex matrix with the given upper triangle.
func Hermitian(n int, entry func(i, j int) complex128) backend.Hermitian {
	if n == 0 {
		return backend.Hermitian{}
	}
	m := mat.NewCDense(n, n, nil)
	for i := range n {
		m.Set(i, i, complex(real(entry(i, i)), 0))
		for j := i + 1; j < n; j++ {
			x := entry(i, j)
			m.Set(i, j, x)
			m.Set(j, i, cmplx.Conj(x))
		}
	}
	return backend.Hermitian{Complex: m}
}

// Graph returns an adjacency matrix. It asks about each pair i < j.
func Graph(n int, joined func(i, j int) bool) backend.Hermitian {
	return Symmetric(n, func(i, j int) float64 {
		if i < j && joined(i, j) {
			return 1
		}
		return 0
	})
}

// Random returns a matrix with normal entries.
func Random(rng *rand.Rand, n int, isComplex bool) backend.Hermitian {
	if isComplex {
		return Hermitian(n, func(_, _ int) complex128 { return complex(rng.NormFloat64(), rng.NormFloat64()) })
	}
	return Symmetric(n, func(_, _ int) float64 { return rng.NormFloat64() })
}

// States returns a block of random unit states of length n.
func States(rng *rand.Rand, count, n int) *mat.CDense {
	if count == 0 || n == 0 {
		return &mat.CDense{}
	}
	data := make([]complex128, 0, count*n)
	for range count {
		data = append(data, unitVector(rng, n, true)...)
	}
	return mat.NewCDense(count, n, data)
}

func unitVector(rng *rand.Rand, n int, isComplex bool) []complex128 {
	u, norm := make([]complex128, n), 0.0
	for i := range u {
		u[i] = complex(rng.NormFloat64(), 0)
		if isComplex {
			u[i] += complex(0, rng.NormFloat64())
		}
		norm = math.Hypot(norm, cmplx.Abs(u[i]))
	}
	for i := range u {
		u[i] /= complex(norm, 0)
	}
	return u
}

// Phased returns D·H·Dᴴ for a diagonal D of random phases: a complex matrix with
// the same spectrum.
func Phased(rng *rand.Rand, h backend.Hermitian) backend.Hermitian {
	angles := make([]float64, h.Order())
	for i := range angles {
		angles[i] = 2 * math.Pi * rng.Float64()
	}
	return Hermitian(len(angles), func(i, j int) complex128 { return h.At(i, j) * cmplx.Rect(1, angles[i]-angles[j]) })
}

// WithSpectrum returns a full real matrix with the given eigenvalues, by turning
// the diagonal matrix with a few random reflections.
func WithSpectrum(rng *rand.Rand, n int, value func(k int) float64) backend.Hermitian {
	h := Symmetric(n, func(i, j int) float64 { return indicator(i == j) * value(i) })
	for range 3 {
		u, hu, uhu := unitVector(rng, n, false), make([]float64, n), 0.0
		for i := range n {
			for j := range n {
				hu[i] += h.Real.At(i, j) * real(u[j])
			}
			uhu += real(u[i]) * hu[i]
		}
		old := h.Real
		h = Symmetric(n, func(i, j int) float64 {
			ui, uj := real(u[i]), real(u[j])
			return old.At(i, j) - 2*(ui*hu[j]+hu[i]*uj) + 4*uhu*ui*uj
		})
	}
	return h
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func tridiagonal(n int, diagonal, beside func(i int) float64) backend.Hermitian {
	return Symmetric(n, func(i, j int) float64 {
		return indicator(j == i)*diagonal(i) + indicator(j == i+1)*beside(i)
	})
}

// gluedWilkinson chains copies of W₂₁⁺, whose eigenvalues come in close pairs.
func gluedWilkinson(n int, glue float64) backend.Hermitian {
	return tridiagonal(n,
		func(i int) float64 { return math.Abs(float64(i%21 - 10)) },
		func(i int) float64 { return indicator(i%21 != 20) + indicator(i%21 == 20)*glue })
}

// Rook returns the strongly regular graph of a rook's moves on a square board.
func Rook(side int) backend.Hermitian {
	return Graph(side*side, func(i, j int) bool { return i/side == j/side || i%side == j%side })
}

// Hard returns matrices of order n, or just below, on which eigensolvers are
// known to go wrong. Each comes real and complex.
func Hard(rng *rand.Rand, n int) []Case {
	const ulp = 0x1p-52
	fraction := func(k int) float64 { return float64(k) / float64(n) }
	constant := func(x float64) func(int) float64 { return func(int) float64 { return x } }
	scaled := func(scale float64) backend.Hermitian {
		return Symmetric(n, func(_, _ int) float64 { return scale * rng.NormFloat64() })
	}
	cases := []Case{
		{"random", scaled(1)},
		{"zero", scaled(0)},
		{"identity", tridiagonal(n, constant(1), constant(0))},
		{"complete graph", Graph(n, func(_, _ int) bool { return true })},
		{"rook graph", Rook(int(math.Sqrt(float64(n))))},
		{"star", Graph(n, func(i, _ int) bool { return i == 0 })},
		{"complete bipartite graph", Graph(n, func(i, j int) bool { return i < n/3 && j >= n/3 })},
		{"cycle", Graph(n, func(i, j int) bool { return j-i == 1 || j-i == n-1 })},
		{"disjoint triangles", Graph(n, func(i, j int) bool { return i/3 == j/3 })},
		{"sparse graph", Graph(n, func(_, _ int) bool { return rng.IntN(n) < 2 })},
		{"cluster at 1", WithSpectrum(rng, n, func(k int) float64 { return 1 + 4*ulp*float64(k) })},
		{"cluster at 0", WithSpectrum(rng, n, func(k int) float64 { return indicator(k == 0) + ulp*fraction(k) })},
		{"three clusters", WithSpectrum(rng, n, func(k int) float64 { return float64(k%3) + 1e-9*fraction(k) })},
		{"graded spectrum", WithSpectrum(rng, n, func(k int) float64 { return math.Pow(ulp, fraction(k)) })},
		{"entries graded down", Symmetric(n, func(i, j int) float64 { return rng.NormFloat64() * math.Pow(1e-160, fraction(i+j)) })},
		{"entries graded up", Symmetric(n, func(i, j int) float64 { return rng.NormFloat64() * math.Pow(1e20, fraction(i+j)) })},
		{"Wilkinson", tridiagonal(n, func(i int) float64 { return math.Abs(float64(i - n/2)) }, constant(1))},
		{"Wilkinson glued by 1e-8", gluedWilkinson(n, 1e-8)},
		{"Wilkinson glued by 1e-14", gluedWilkinson(n, 1e-14)},
		{"weak chain", tridiagonal(n, constant(1), constant(1e-13))},
		{"entries near 1e150", scaled(1e150)},
		{"entries near 1e-150", scaled(1e-150)},
		{"entries near 1e300", scaled(1e300)},
		{"entries near 1e-300", scaled(1e-300)},
		{"entries from 1e-150 to 1e150", Symmetric(n, func(_, _ int) float64 {
			return rng.NormFloat64() * math.Pow(1e150, float64(rng.IntN(3)-1))
		})},
	}
	for _, c := range cases {
		cases = append(cases, Case{c.Name + ", with phases", Phased(rng, c.H)})
	}
	return append(cases, Case{"random complex", Random(rng, n, true)})
}
