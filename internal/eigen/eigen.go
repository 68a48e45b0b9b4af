// Package eigen decomposes real symmetric and complex Hermitian matrices, and
// forms functions of them.
//
// Reflections reduce H to a real tridiagonal T = QᴴHQ, divide and conquer finds
// T = ZΛZᵀ, and the reflections turn Z into V = QZ. Every tolerance is relative
// to ‖H‖. Eigenvectors are stored in rows throughout.
package eigen

import (
	"errors"
	"math"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
)

// ErrNoConvergence reports that an iteration reached its limit.
var ErrNoConvergence = errors.New("the eigenvalue iteration did not converge")

// roundoff is the largest relative error of one operation.
const roundoff = 0x1p-53

// A System is an eigendecomposition.
type System struct {
	Values  []float64    // ascending
	Vectors dense.Matrix // Vᵀ, laid out by dense.Shape and padded with zeros

	// Deferred has Decompose stop at Z, and leave Q in the Solver as reflections.
	// Such a system serves only Apply, on that Solver and until its next Decompose.
	Deferred bool
}

// WorthDeferring reports whether it costs less to take so many states through the
// reflections, there and back, than all the eigenvectors.
func WorthDeferring(n, states int) bool { return 64*states <= n }

// blocking holds the sizes at which one algorithm gives way to another.
type blocking struct {
	fusedEntries     int // the most values in a matrix that is reduced without panels
	panelSteps       int // a multiple of kernel.Block, up to maxPanelSteps
	bandRows         int // the least average height of a band of Au
	leafOrder        int // the largest order left to QR steps, at least 2·kernel.Block
	stripEntries     int // the most order·lanes for which strips beat blocks; four times that if complex
	blockReflections int // in a block of the back-transformation
}

// tuned comes from BenchmarkDecompose.
var tuned = blocking{fusedEntries: 360 * 360, panelSteps: 16, bandRows: 128, leafOrder: 24, stripEntries: 1536, blockReflections: 48}

// A Solver does one computation at a time. It keeps its workspace, so on one
// thread it allocates only for a matrix larger than those before.
type Solver struct {
	dense.Engine

	blocking  blocking // zero until first used, unless a test sets it
	reduction reduction
	conquest  conquest
	transform transform
	function  function
	series    series
	scratch   scratch
}

// scratch is the storage that the stages after the reduction use in turn.
type scratch struct{ first, second dense.Buffer }

// Workspace returns about the most bytes that a Solver needs for a matrix.
func Workspace(n int, isComplex bool) float64 {
	const packedRows = 700 // of length n, for each part
	order, parts := float64(n), float64(dense.Parts(isComplex))
	return 8 * order * ((parts+1.5)*order + parts*min(3*order, packedRows))
}

// QueryWorkspace is Workspace for a Matrix or Apply with so many rows of result.
func QueryWorkspace(n, rows int) float64 {
	return 16 * float64(n) * float64(3*min(rows, slabRows)+min(n, slabRows))
}

// Decompose overwrites dst with the decomposition of h, which is not empty and has
// finite entries.
func (s *Solver) Decompose(dst System, h backend.Hermitian) error {
	scale, err := s.reduce(dst.Values, h)
	if err != nil {
		return err
	}
	return s.diagonalise(dst, scale)
}

// Propagate writes exp(−iHt) to dst and reports true, if H is real and ‖H‖·|t| is
// small enough for a series to beat divide and conquer; it then uses system as
// workspace. If not, it does Decompose.
func (s *Solver) Propagate(dst []complex128, system System, h backend.Hermitian, t float64) (done bool, err error) {
	scale, err := s.reduce(system.Values, h)
	if err != nil {
		return false, err
	}
	if !s.series.prepare(&s.reduction, system.Values, t/scale) {
		return false, s.diagonalise(system, scale)
	}
	// exp(−iHt) = Q·(exp(−iTt)·Qᵀ)
	s.transform.form(&s.reduction, &s.scratch, system.Vectors)
	right := s.series.apply(&s.scratch, system.Vectors)
	s.function.begin(&s.Engine, dst, system.Vectors)
	s.function.add(dense.Set, system.Vectors, right)
	return true, s.function.finish(&s.scratch)
}

// reduce takes a multiple of h to tridiagonal form, and returns the factor.
func (s *Solver) reduce(diagonal []float64, h backend.Hermitian) (scale float64, err error) {
	if s.blocking == (blocking{}) {
		s.blocking = tuned
	}
	s.reduction.blocking, s.conquest.leafOrder = s.blocking, s.blocking.leafOrder
	s.Reserve(h.Order(), h.Complex != nil)
	scale = s.reduction.load(&s.Engine, h)
	return scale, s.reduction.tridiagonalise(diagonal)
}

func (s *Solver) diagonalise(dst System, scale float64) error {
	if err := s.conquest.solve(&s.Engine, &s.scratch, dst.Values, s.reduction.offDiagonal, dst.Vectors); err != nil {
		return err
	}
	if !dst.Deferred {
		s.transform.apply(&s.reduction, &s.scratch, dst.Vectors)
	}
	for k := range dst.Values {
		dst.Values[k] /= scale
	}
	return s.Err()
}

// abandoned is what a pass over a matrix asks before each row. Only a pass over
// long rows lasts long enough to be worth stopping.
func abandoned(e *dense.Engine, rowLength int) bool { return rowLength >= 512 && e.Err() != nil }

// unitScale returns the power of two that brings a magnitude near 1, so that no
// square overflows and none that matters underflows.
func unitScale(magnitude float64) float64 {
	_, exponent := math.Frexp(magnitude)
	return math.Ldexp(1, min(-exponent, 1023))
}

// resize returns n values, reusing the storage of s if it can.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
