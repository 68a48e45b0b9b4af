package certificate

import (
	"context"

	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/simd"
)

// Directed graphs need the field with i adjoined. The types below keep the
// real and imaginary parts apart, and have no imaginary part to store or to
// multiply for an undirected graph.

// number is re + i·im.
type number struct{ re, im uint64 }

func (a number) plus(b number) number { return number{field.Add(a.re, b.re), field.Add(a.im, b.im)} }

func (a number) negated() number { return number{field.Neg(a.re), field.Neg(a.im)} }

func (a number) times(b number) number {
	if a.im|b.im == 0 {
		return number{re: field.Mul(a.re, b.re)}
	}
	return number{
		field.Sub(field.Mul(a.re, b.re), field.Mul(a.im, b.im)),
		field.Add(field.Mul(a.re, b.im), field.Mul(a.im, b.re)),
	}
}

// word hashes a number. A real number is its own word.
func (a number) word() uint64 { return a.re + a.im*0xd1342543de82ef95 }

// vector has a nil im if it is real.
type vector struct{ re, im []uint64 }

func newVector(n int, isComplex bool) vector {
	v := vector{re: make([]uint64, n)}
	if isComplex {
		v.im = make([]uint64, n)
	}
	return v
}

func (v vector) at(i int) number {
	if v.im == nil {
		return number{re: v.re[i]}
	}
	return number{v.re[i], v.im[i]}
}

func (v vector) addAt(i int, x number) {
	v.re[i] = field.Add(v.re[i], x.re)
	if v.im != nil {
		v.im[i] = field.Add(v.im[i], x.im)
	}
}

func (v vector) slice(from, to int) vector {
	if v.im == nil {
		return vector{re: v.re[from:to]}
	}
	return vector{v.re[from:to], v.im[from:to]}
}

// addScaled sets v += a·x.
func (v vector) addScaled(tier simd.Tier, a number, x vector) {
	field.Axpy(tier, v.re, v.re, a.re, x.re)
	if v.im != nil {
		field.Axpy(tier, v.re, v.re, field.Neg(a.im), x.im)
		field.Axpy(tier, v.im, v.im, a.re, x.im)
		field.Axpy(tier, v.im, v.im, a.im, x.re)
	}
}

// products returns the multiset of the x[j]·y[j].
func products(x, y vector) (m multiset) {
	if x.im == nil {
		return realProducts(x.re, y.re)
	}
	for j := range x.re {
		m = m.with(x.at(j).times(y.at(j)).word())
	}
	return m
}

func realProducts(x, y []uint64) (m multiset) {
	y = y[:len(x)]
	for j, v := range x {
		m = m.with(field.Mul(v, y[j]))
	}
	return m
}

// square is a row-major n×n matrix.
type square struct {
	n int
	vector
}

func newSquare(n int, isComplex bool) square { return square{n, newVector(n*n, isComplex)} }

func (m square) row(i int) vector { return m.slice(i*m.n, (i+1)*m.n) }

// realForm returns a copy of m if it is real, and [[X, −Y], [Y, X]] if it is
// X + iY. Sums, products and inverses carry over.
func (m square) realForm(ctx context.Context) (field.Matrix, error) {
	n := m.n
	order := n
	if m.im != nil {
		order += n
	}
	r := newMatrix(order, order)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		row := m.row(i)
		copy(r.Row(i), row.re)
		for j, y := range row.im {
			r.Row(i)[n+j], r.Row(n + i)[j], r.Row(n + i)[n+j] = field.Neg(y), y, row.re[j]
		}
	}
	return r, ctx.Err()
}
