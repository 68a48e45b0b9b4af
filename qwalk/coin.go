package qwalk

import (
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/coined"
)

// Coin is the unitary that mixes the d arcs that leave a vertex. The zero Coin
// means the default of the option that holds it.
//
// A coin's rows and columns go by head. On a path, cycle, grid or torus whose
// vertices are numbered row by row they go by direction instead: forwards and
// then backwards along each axis, from the slowest coordinate to the fastest.
// On a hypercube they go by bit, from the lowest. On all these lattices loops
// come last.
type Coin struct{ coin *coined.Coin }

// Grover returns the coin 2|s⟩⟨s| − I, where s is uniform.
func Grover() Coin { return Coin{&coined.Coin{Kind: coined.Grover}} }

// Fourier returns the coin with the entries exp(−2πi·jk/d)/√d.
func Fourier() Coin { return Coin{&coined.Coin{Kind: coined.Fourier}} }

// Hadamard returns the coin H⊗…⊗H, which needs d to be a power of two.
func Hadamard() Coin { return Coin{&coined.Coin{Kind: coined.Hadamard}} }

// Identity returns the coin I.
func Identity() Coin { return Coin{&coined.Coin{Kind: coined.Identity}} }

// Unitary returns the coin with the given matrix U, for vertices whose degree
// is its order. No entry of UᴴU − I may exceed 1e-8. The coin is the unitary
// nearest to U, so that rounded entries do not make the norm drift.
func Unitary(u mat.CMatrix) (Coin, error) {
	d, columns := u.Dims()
	if d != columns || d == 0 {
		return Coin{}, fmt.Errorf("a %d×%d coin is not unitary: it must be square and not empty", d, columns)
	}
	// One Newton–Schulz step, U − U(UᴴU − I)/2, squares the defect.
	matrix := make([]complex128, d*d)
	for j := range d {
		for k := range d {
			matrix[k*d+j] += u.At(k, j)
			var defect complex128
			for i := range d {
				defect += cmplx.Conj(u.At(i, k)) * u.At(i, j)
			}
			if j == k {
				defect--
			}
			if !(cmplx.Abs(defect) <= 1e-8) {
				return Coin{}, fmt.Errorf("the coin is not unitary: entry (%d,%d) of UᴴU − I has modulus %.3g, and at most 1e-8 is allowed", k, j, cmplx.Abs(defect))
			}
			for i := range d {
				matrix[i*d+j] -= u.At(i, k) * defect / 2
			}
		}
	}
	return Coin{&coined.Coin{Kind: coined.Dense, Matrix: matrix}}, nil
}

// Negated returns −C. For the zero Coin, C is Grover's.
func (c Coin) Negated() Coin {
	negated := c.or(Grover())
	negated.Negated = !negated.Negated
	return Coin{&negated}
}

func (c Coin) or(fallback Coin) coined.Coin {
	if c.coin == nil {
		return *fallback.coin
	}
	return *c.coin
}

// fits reports whether a coin exists for a degree.
func fits(c coined.Coin, degree int) bool {
	switch c.Kind {
	case coined.Hadamard:
		return degree&(degree-1) == 0
	case coined.Dense:
		return degree == 0 || len(c.Matrix) == degree*degree
	}
	return true
}

// ordered reports whether a coin depends on the order of the arcs.
func ordered(c coined.Coin) bool { return c.Kind != coined.Grover && c.Kind != coined.Identity }
