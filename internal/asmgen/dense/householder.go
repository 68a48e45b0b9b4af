package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A cursor is a byte offset into a row, for each part of a number.
type cursor []reg.Register

func (f field) cursor(offset reg.Register) cursor {
	if f.isComplex {
		return cursor{offset, sum(offset, inBytes(integer("toImag")))}
	}
	return cursor{offset}
}

// in returns the place of the cursor in a row, so many entries further on.
func (c cursor) in(row reg.Register, entries int) place {
	return func(part int) operand.Mem { return indexed(row, c[part]).Offset(8 * entries) }
}

// run moves the cursor up to a limit, emitting body for each position.
func (c cursor) run(limit reg.Register, step int, body func()) {
	countUp(c[0], limit, step, func() {
		body()
		c[1:].advance(step)
	})
}

func (c cursor) advance(step int) {
	for _, offset := range c {
		advance(offset, step)
	}
}

// sweep reads each stored entry of a Hermitian matrix once, and uses it for its
// mirror image too. It takes as many rows at a time as 16 registers allow.
func sweep(f field, update bool) {
	name, vectors, group := "sweep", "y, a, x", 4/f.parts()
	if update {
		name, vectors, group = "updateSweep", "y, a, x, v, w", group/2
	}
	begin(name+f.suffix(), "func("+vectors+" []float64, stride, toImag, lo, hi, width int)")
	x, y, a, width := base("x"), base("y"), base("a"), inBytes(integer("width"))
	var v, w reg.Register
	if update {
		v, w = base("v"), base("w")
	}
	i := inBytes(integer("lo"))
	skipped := integer("stride")
	build.IMULQ(i, skipped)
	build.ADDQ(skipped, a)

	while(func() { build.CMPQ(i, inBytes(integer("hi"))) }, build.JL, func() {
		rows := rowPointers(a, inBytes(integer("stride")), group)
		here := f.cursor(i)
		entries := func(vector reg.Register) []number {
			return times(group, func(r int) number { return f.broadcast(here.in(vector, r)) })
		}
		xi, sums := entries(x), times(group, func(int) number { return f.zero() })
		var vi, wi []number
		if update {
			vi, wi = entries(v), entries(w)
		}

		start := clone(i)
		build.ANDQ(operand.I32(int32(-f.Bytes())), start)
		j := f.cursor(start)
		block := func(mirrored bool) {
			aij := times(group, func(r int) number { return f.load(j.in(rows[r], 0)) })
			each := func(vector reg.Register, emit func(r int, entry number)) number {
				entry := f.load(j.in(vector, 0))
				for r := range group {
					emit(r, entry)
				}
				return entry
			}
			if update {
				each(w, func(r int, wj number) { aij[r].addConj(-1, wj, vi[r]) })
				each(v, func(r int, vj number) {
					aij[r].addConj(-1, vj, wi[r])
					aij[r].store(j.in(rows[r], 0))
				})
			}
			each(x, func(r int, xj number) { sums[r].add(1, aij[r], xj) })
			if mirrored {
				each(y, func(r int, yj number) { yj.addConj(1, aij[r], xi[r]) }).store(j.in(y, 0))
			}
		}
		block(false)
		j.advance(f.Bytes())
		j.run(width, f.Bytes(), func() { block(true) })

		here = f.cursor(i)
		for r := range group {
			for part, lanes := range sums[r] {
				total, yi := f.Sum(lanes), here.in(y, r)(part)
				build.VADDSD(yi, total, total)
				build.VMOVSD(total, yi)
			}
		}
		advance(i, 8*group)
	})
	end()
}

// stripVectors is the number of vectors in a row of a strip.
const stripVectors = 4

// reflect makes one pass over the strip for each reflector. The pass applies
// reflector k, and takes the products of the result with reflector k − 1; the
// first pass only does the latter.
func reflect(f field) {
	begin("reflect"+f.suffix(), "func(strip, u []float64, stride, toImag, n, count int)")
	across := stripVectors / f.parts()
	strip, stride, n := base("strip"), inBytes(integer("stride")), integer("n")
	k := integer("count")
	current := clone(k)
	build.IMULQ(stride, current)
	build.ADDQ(base("u"), current)
	inBytes(n)

	products := times(across, func(int) number { return f.zero() })
	while(func() { build.TESTQ(k, k) }, build.JGE, func() {
		next, row := clone(current), build.GP64()
		build.SUBQ(stride, next)
		build.TESTQ(k, k)
		build.CMOVQEQ(current, next) // the last pass has no next reflector, and its sums are dropped
		build.IMUL3Q(operand.U32(uint32(stripVectors*f.Bytes())), k, row)
		build.ADDQ(strip, row)

		sums, i := times(across, func(int) number { return f.zero() }), f.cursor(inBytes(clone(k)))
		i.run(n, 8, func() {
			ui, following := f.broadcast(i.in(current, 0)), f.broadcast(i.in(next, 0))
			for c := range across {
				where := func(part int) operand.Mem { return at(row, (part*across+c)*f.Bytes()) }
				z := f.load(where)
				z.add(-1, ui, products[c])
				z.store(where)
				sums[c].addConj(1, following, z)
			}
			advance(row, stripVectors*f.Bytes())
		})
		for c := range across {
			for part := range f.parts() {
				build.VMOVAPD(sums[c][part], products[c][part])
			}
		}
		build.MOVQ(next, current)
		build.DECQ(k)
	})
	end()
}
