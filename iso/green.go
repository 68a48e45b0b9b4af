package iso

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/amplitude"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/walkmatrix"
)

// GreenProbe reads the walk's Laplace transform, the Green's function
// R = (z − A)⁻¹, from one eigendecomposition per graph. A mark is a rank-one
// update of R, so one more costs O(n²), and most are rejected in O(1).
type GreenProbe struct {
	// Backend does the eigendecompositions. Nil means the CPU.
	Backend backend.Backend

	// Z is where R is taken, off the real axis. 1/Im z plays the part of the
	// time. Zero means 0.3719 + i·min(0.5, 4/n). Otherwise |Im z| must be at
	// least 1e-6, and |z| at most 1e6.
	Z complex128
}

// Past zRange and its reciprocal, R shows more of rounding than of the graph.
const zRange = 1e6

// Name returns "green".
func (GreenProbe) Name() string { return "green" }

// Compare implements [Probe]. The Comparison is a [Screener].
func (p GreenProbe) Compare(ctx context.Context, g, h *graph.Graph) (Comparison, error) {
	if p.Z != 0 && !(math.Abs(imag(p.Z)) >= 1/zRange && cmplx.Abs(p.Z) <= zRange) {
		return nil, fmt.Errorf("the green probe needs a z at least %g off the real axis and at most %g in size, not %v", 1/zRange, zRange, p.Z)
	}
	w, err := prepare(ctx, p, p.Backend, g, h, 96)
	if err != nil {
		return nil, err
	}
	n := g.Order()
	z := cmp.Or(p.Z, complex(0.3719, min(0.5, 4/float64(n))))

	// Updates read R by columns. Those are the rows of the R of Aᵀ, the conjugate.
	matrices := w.matrices()
	for _, a := range matrices {
		if a.Complex != nil {
			a.Complex.Conj(a.Complex)
		}
	}
	spectra, err := w.backend.Decompose(ctx, matrices)
	if err != nil {
		return nil, err
	}
	transposes, err := spectra.Matrices(ctx, backend.Resolvent(z))
	if err = errors.Join(err, spectra.Close()); err != nil {
		return nil, err
	}

	eta := math.Abs(imag(z))
	floats := &complexArithmetic{tier: w.tier, eta: eta}
	floats.relativeError = slack * epsilon * (walkmatrix.Norm(w.graphs[:]...) + cmplx.Abs(z) + 1/eta) / eta
	c := &resolventComparison[complex128]{}
	normSquared := 0.0
	for side, transpose := range transposes {
		raw := transpose.RawCMatrix()
		r := newResolvent[complex128](floats, z, n, raw.Data, raw.Stride, !g.Directed())
		c.sides[side] = newMarked(r, w.threads)
		_, square := amplitude.Digest(w.tier, r.right, 1)
		normSquared = max(normSquared, square)
	}
	// The digest bends most where amplitudes are near 1.
	floats.scale = math.Sqrt(float64(n+1) / (normSquared + 1/float64(n+1)))
	return c, nil
}

// complexArithmetic is floating point, with its error bounds.
//
// A backward error of ε‖A‖ in the eigendecomposition moves R·1 by at most
// ε‖A‖/η of its norm, where η = |Im z|, since ‖R‖ ≤ 1/η on any marked graph.
// The error of ε/η in the entries of R adds a term in ε/η².
type complexArithmetic struct {
	tier          simd.Tier
	eta           float64
	relativeError float64
	scale         float64
}

func (*complexArithmetic) number(n int) complex128        { return complex(float64(n), 0) }
func (*complexArithmetic) add(a, b complex128) complex128 { return a + b }
func (*complexArithmetic) sub(a, b complex128) complex128 { return a - b }
func (*complexArithmetic) mul(a, b complex128) complex128 { return a * b }

// reciprocal is quicker than Go's division, which guards against an overflow
// that pivots, being between η and about n/η in size, cannot cause.
func reciprocal(x complex128) complex128 {
	k := 1 / (real(x)*real(x) + imag(x)*imag(x))
	return complex(real(x)*k, -imag(x)*k)
}

// invert always succeeds: off the real axis no pivot is zero.
func (*complexArithmetic) invert(dst, x []complex128) bool {
	for i := range x {
		dst[i] = reciprocal(x[i])
	}
	return true
}

func (a *complexArithmetic) combine(dst, base, coefficients []complex128, vectors [][]complex128) {
	amplitude.Combine(a.tier, dst, base, coefficients, vectors)
}

func (a *complexArithmetic) digest(amplitudes []complex128) reading {
	value, normSquared := amplitude.Digest(a.tier, amplitudes, a.scale)
	n := float64(len(amplitudes))
	moved := a.relativeError * (math.Sqrt(normSquared) + a.eta*math.Sqrt(n))
	return reading{value, a.scale*math.Sqrt(2*n)*moved + slack*epsilon*n}
}

// sameTotal uses ‖R·1‖² = |Im 1ᵀR1|/η to bound the error by the totals alone.
func (a *complexArithmetic) sameTotal(x, y fraction[complex128], n int) bool {
	size := func(c complex128) float64 { return math.Abs(real(c)) + math.Abs(imag(c)) }
	xChange, yChange := x.numerator*reciprocal(x.denominator), y.numerator*reciprocal(y.denominator)
	magnitude := size(x.whole) + size(xChange) + size(y.whole) + size(yChange) + a.eta*float64(n)
	return size(x.whole+xChange-y.whole-yChange) <= a.relativeError*magnitude
}
