package eigen

import (
	"math"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
)

// A reduction takes A to tridiagonal form with reflections Pₖ = I − uuᴴ, so that
// Q = P₀·P₁⋯Pₙ₋₃·diag(phases). Each one updates A to A − uwᴴ − wuᴴ, where
// w = Au − ½(uᴴAu)·u.
//
// The updates are put off. A large matrix takes those of a whole panel in one
// product (Dongarra, Hammarling and Sorensen); one that fits in cache takes each
// during the pass that forms the next Au.
type reduction struct {
	blocking
	engine *dense.Engine
	n      int
	a      dense.Matrix // row k holds u after step k

	source  backend.Hermitian // while it is loaded
	squares []float64         // for each task of loading

	offDiagonal []float64
	phases      []complex128 // only for a complex matrix

	step    int
	from    int          // the first column of the step's vectors
	u, w    []float64    // the step's vectors, each laid out as a row of a
	pending dense.Matrix // u and w of each update put off, in alternate rows
	fused   bool         // whether the step's pass makes the pending update

	bands  int
	shares dense.Matrix // of Au, for each band of rows but the first

	// Scratch for the kernels: the factors of the pending rows for the real and the
	// imaginary part of a vector, then the products of those rows with each part of u.
	factors [4][4 * maxPanelSteps]float64

	storage, panels, shareStorage dense.Buffer
}

const (
	maxPanelSteps = 32

	// negligible is a squared length far below rounding error, for a matrix whose
	// largest entry is at least 2⁻⁶⁰.
	negligible = 0x1p-300
)

// tridiagonalise writes the diagonal of T, and sets offDiagonal and phases.
func (r *reduction) tridiagonalise(diagonal []float64) error {
	n, a := r.n, r.a
	r.offDiagonal = resize(r.offDiagonal, n)
	if a.IsComplex() {
		r.phases = resize(r.phases, n+1)
		r.phases[0] = 1
	}
	k := 0
	for ; (n-k)*(n-k)*a.Parts() > r.fusedEntries; k += r.panelSteps {
		if err := r.reducePanel(diagonal, k); err != nil {
			return err
		}
	}

	pairs := r.panels.Matrix(4, a.Cols, a.IsComplex())
	clear(pairs.Data)
	r.pending, r.fused = pairs.Slice(2, 0, 2, a.Cols), true
	r.u = pairs.Data
	for ; k < n; k++ {
		r.w = r.u[a.Stride:]
		diagonal[k] = r.reduceColumn(k)
		r.u, r.pending.Data = r.pending.Data, r.u
	}
	return r.engine.Err()
}

// reducePanel does the steps from first on, and then updates the rest of A.
func (r *reduction) reducePanel(diagonal []float64, first int) error {
	a, rows := r.a, 2*r.panelSteps
	panels := r.panels.Matrix(2*rows, a.Cols, a.IsComplex())
	r.fused = false
	for j := range r.panelSteps {
		r.pending, r.u, r.w = panels.Slice(0, 0, 2*j, a.Cols), panels.From(2*j), panels.From(2*j+1)
		diagonal[first+j] = r.reduceColumn(first + j)
		if err := r.engine.Err(); err != nil {
			return err
		}
	}
	next := first + r.panelSteps
	rest := r.n - next
	panel, swapped := panels.Slice(0, next, rows, rest), panels.Slice(rows, next, rows, rest)
	for i := range rows {
		swapped.Slice(i, 0, 1, rest).Copy(panel.Slice(i^1, 0, 1, rest))
	}
	r.engine.Mul(a.Slice(next, next, rest, rest), dense.Subtract|dense.Upper, panel.T(), swapped.Conj())
	return r.engine.Err()
}

// reduceColumn does step k, and returns entry k of the diagonal.
func (r *reduction) reduceColumn(k int) float64 {
	r.step, r.from = k, k&^(kernel.Block-1)
	r.fetchColumn()
	diagonal := r.u[k]
	r.clearHead(r.u)
	if k+1 < r.n {
		r.reflect()
		r.multiply()
		r.clearHead(r.w)
		half := r.factors[0][:1]
		half[0] = r.realDot(r.u, r.w) / 2
		for part := range r.a.Parts() {
			r.engine.Kernels.Combine(r.part(r.w, part), r.part(r.u, part), half, 0, -1)
		}
	}
	for part := range r.a.Parts() {
		copy(r.part(r.a.From(k), part), r.part(r.u, part))
	}
	return diagonal
}

// fetchColumn sets u to the step's column of A, which is the conjugate of its row,
// with the pending updates made. Row i^1 is the partner of pending row i.
func (r *reduction) fetchColumn() {
	row := r.a.From(r.step)
	for part := range r.a.Parts() {
		r.engine.Kernels.Scale(r.part(r.u, part), row[part*r.a.Imag+r.from:], float64(1-2*part))
	}
	p := &r.pending
	for i := range p.Rows {
		at := (i^1)*p.Stride + r.step
		r.setFactor(i, p.Data[at], -p.Data[at+p.Imag])
	}
	r.subtractPending(r.u)
}

// reflect turns the column x in u into the vector of the reflection that maps x
// to −‖x‖·phase(x₁) times the first unit vector, which is x + ‖x‖·phase(x₁)·e₁ scaled
// to length √2. If x has that form already, u is zero.
func (r *reduction) reflect() {
	k, toImag := r.step, r.a.Imag
	size, phase := r.takeHead()
	length, scale := size, 0.0
	if tail := r.realDot(r.u, r.u); tail > negligible {
		length = math.Sqrt(size*size + tail)
		scale = 1 / math.Sqrt(length*(length+size))
		r.u[toImag+k+1] = imag(phase) * (length + size) // overwritten next, if u is real
		r.u[k+1] = real(phase) * (length + size)
		phase = -phase
	}
	for part := range r.a.Parts() {
		r.engine.Kernels.Scale(r.part(r.u, part), r.part(r.u, part), scale)
	}
	if r.a.IsComplex() {
		r.offDiagonal[k], r.phases[k+1] = length, r.phases[k]*phase
	} else {
		r.offDiagonal[k] = real(phase) * length
	}
}

// takeHead zeroes the column's entry x₁ below the diagonal, and returns its size
// and phase.
func (r *reduction) takeHead() (size float64, phase complex128) {
	at, toImag := r.step+1, r.a.Imag
	re, im := r.u[at], r.u[at+toImag]
	r.u[at], r.u[at+toImag] = 0, 0
	if toImag == 0 {
		return math.Abs(re), complex(math.Copysign(1, re), 0)
	}
	if size = math.Sqrt(re*re + im*im); size <= negligible {
		return size, 1
	}
	return size, complex(re/size, im/size)
}

// part returns the step's columns of the real (0) or imaginary (1) parts of a
// vector.
func (r *reduction) part(x []float64, part int) []float64 {
	return x[part*r.a.Imag+r.from : part*r.a.Imag+r.a.Cols]
}

// clearHead zeroes the entries that belong to finished steps.
func (r *reduction) clearHead(x []float64) {
	for j := r.from; j <= r.step; j++ {
		x[j], x[j+r.a.Imag] = 0, 0
	}
}

// realDot returns Re xᴴy.
func (r *reduction) realDot(x, y []float64) float64 {
	sum := r.factors[0][:1]
	sum[0] = 0
	for part := range r.a.Parts() {
		r.engine.Kernels.Dots(sum, r.part(x, part), r.part(y, part), 0, 1)
	}
	return sum[0]
}

// setFactor sets the factor of a pending row. A complex row is two real ones,
// with a factor each for each part of the result.
func (r *reduction) setFactor(row int, re, im float64) {
	if r.a.Imag == 0 {
		r.factors[0][row] = re
		return
	}
	r.factors[0][2*row], r.factors[0][2*row+1] = re, -im
	r.factors[1][2*row], r.factors[1][2*row+1] = im, re
}

// subtractPending subtracts from x the pending rows times their factors.
func (r *reduction) subtractPending(x []float64) {
	p := &r.pending
	for part := range p.Parts() {
		r.engine.Kernels.Combine(r.part(x, part), p.Data[r.from:], r.factors[part][:p.Rows*p.Parts()], r.pitch(), -1)
	}
}

// pitch is the distance between the real rows that make up a matrix.
func (r *reduction) pitch() int {
	if r.a.Imag != 0 {
		return r.a.Imag
	}
	return r.a.Stride
}
