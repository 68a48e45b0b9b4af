package eigen

import (
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A transform turns the eigenvectors of T into those of A.
type transform struct {
	reduction *reduction
	vectors   dense.Matrix

	// Reflection k leaves the first k + 1 rows of the identity as they are.
	fromIdentity bool

	strips dense.Matrix // a row for each worker
	small  dense.Buffer
	room   *scratch
}

// apply multiplies each row of vectors, which has only real parts so far, by Q.
func (t *transform) apply(r *reduction, room *scratch, vectors dense.Matrix) {
	t.fromIdentity = false
	t.run(r, room, vectors)
}

// form writes Qᵀ.
func (t *transform) form(r *reduction, room *scratch, qt dense.Matrix) {
	for k := 0; k < r.n && !abandoned(r.engine, r.n); k++ {
		row := qt.From(k)[:qt.Stride]
		clear(row)
		row[k] = 1
	}
	t.fromIdentity = true
	t.run(r, room, qt)
}

func (t *transform) run(r *reduction, room *scratch, vectors dense.Matrix) {
	t.reduction, t.room, t.vectors = r, room, vectors
	n, e := r.n, r.engine
	dense.Each(e, parallel.Chunks(n, taskRows), n*n*(vectors.Parts()-1), t, (*transform).turnRows)
	switch {
	case n <= 2:
	case n*e.Kernels.Lanes <= r.stripEntries*vectors.Parts()*vectors.Parts():
		t.strips = t.room.first.Matrix(e.Team.Size(), 4*e.Kernels.Lanes*n, false)
		dense.Each(e, parallel.Chunks(n, t.stripWidth()), n*n*n/4, t, (*transform).reflectStrip)
	default:
		for first := (n - 3) / r.blockReflections * r.blockReflections; first >= 0 && e.Err() == nil; first -= r.blockReflections {
			t.reflectBlock(first, min(r.blockReflections, n-2-first))
		}
	}
	t.vectors = dense.Matrix{}
}

func (t *transform) turnRows(_, task int) {
	lo, hi := parallel.Chunk(t.vectors.Rows, taskRows, task)
	t.reduction.turnPhases(t.vectors.Slice(lo, 0, hi-lo, t.vectors.Cols), 1)
}

func (t *transform) stripWidth() int {
	return 4 * t.reduction.engine.Kernels.Lanes / t.vectors.Parts()
}

// reflectStrip takes a few eigenvectors through all the reflections, side by side
// in the lanes of a strip that stays in cache.
func (t *transform) reflectStrip(worker, task int) {
	r, width := t.reduction, t.stripWidth()
	lo, hi := parallel.Chunk(r.n, width, task)
	rows := t.vectors.Slice(lo, 0, hi-lo, r.n)
	strip := dense.Matrix{Data: t.strips.Row(worker, 0), Rows: r.n, Cols: hi - lo, Stride: width * rows.Parts(), Imag: width}
	if hi-lo < width {
		clear(strip.Data)
	}
	for part := range rows.Parts() {
		r.engine.Transpose(strip.Part(part), rows.Part(part))
	}
	count := r.n - 2
	if t.fromIdentity {
		count = min(count, hi-1)
	}
	householder(r.engine, &r.a).Reflect(strip.Data, r.a.Data, r.a.Stride, r.a.Imag, r.n, count)
	for part := range rows.Parts() {
		r.engine.Transpose(rows.Part(part), strip.Part(part))
	}
}

// reflectBlock applies several reflections at once. With their vectors in the
// columns of U, their product is I − U·S·Uᴴ, where S⁻¹ is the upper triangle of
// UᴴU with a unit diagonal (Puglisi's form of the compact WY representation).
func (t *transform) reflectBlock(first, count int) {
	r, isComplex := t.reduction, t.vectors.IsComplex()
	e, rest := r.engine, r.n-first
	ut, rows := r.a.Slice(first, first, count, rest), t.vectors.Slice(0, first, r.n, rest)
	if t.fromIdentity {
		rows = rows.Slice(first, 0, rest, rest)
	}
	for i := range count {
		ut.Slice(i, 0, 1, i).Zero()
	}

	// Sᵀ, by forward substitution
	width := dense.Pad(count)
	small := t.small.Matrix(2*count, width, isComplex)
	gram, st := small.Slice(0, 0, count, count), small.Slice(count, 0, count, width)
	e.Mul(gram, dense.Set, ut.N(), ut.H())
	st.Zero()
	for i := range count {
		st.Set(i, i, 1)
		e.Mul(st.Slice(i, 0, 1, dense.Pad(i)), dense.Subtract, gram.Slice(i, 0, 1, i).N(), st.Slice(0, 0, i, dense.Pad(i)).N())
	}

	// rows −= (rows·conj(U))·(Sᵀ·Uᵀ)
	scaled := t.room.second.Matrix(count, rest, isComplex)
	products := t.room.first.Matrix(r.n, count, isComplex).Slice(0, 0, rows.Rows, count)
	e.Mul(scaled, dense.Set, st.Slice(0, 0, count, count).N(), ut.N())
	e.Mul(products, dense.Set, rows.N(), ut.H())
	e.Mul(rows, dense.Subtract, products.N(), scaled.N())
}

// toTridiagonal multiplies each of a few padded states by Qᴴ.
func (t *transform) toTridiagonal(r *reduction, states dense.Matrix) {
	for k := 0; k < r.n-2 && r.engine.Err() == nil; k++ {
		t.reflectStates(r, k, states)
	}
	r.turnPhases(states, -1)
}

// fromTridiagonal multiplies each by Q.
func (t *transform) fromTridiagonal(r *reduction, states dense.Matrix) {
	r.turnPhases(states, 1)
	for k := r.n - 3; k >= 0 && r.engine.Err() == nil; k-- {
		t.reflectStates(r, k, states)
	}
}

func (t *transform) reflectStates(r *reduction, k int, states dense.Matrix) {
	from := k &^ (kernel.Block - 1)
	u, product := r.a.Slice(k, from, 1, r.a.Cols-from), t.small.Matrix(1, 1, true)
	for i := range states.Rows {
		psi := states.Slice(i, from, 1, u.Cols)
		r.engine.Mul(product, dense.Set, psi.N(), u.H())
		r.engine.Mul(psi, dense.Subtract, product.N(), u.N())
	}
}

// turnPhases multiplies each row by the phases of a complex reduction, or by their
// conjugates if the sign is −1.
func (r *reduction) turnPhases(rows dense.Matrix, sign float64) {
	if !r.a.IsComplex() {
		return
	}
	for k := range rows.Rows {
		re, im := rows.Row(k, 0)[:r.n], rows.Row(k, 1)[:r.n]
		for i, phase := range r.phases[:r.n] {
			x := complex(re[i], im[i]) * complex(real(phase), sign*imag(phase))
			re[i], im[i] = real(x), imag(x)
		}
	}
}
