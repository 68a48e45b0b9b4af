package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A bundle is eight elements, and a pair is two bundles.
const (
	bundleBytes = 64
	pairShift   = 7
)

// eachPair emits a loop over pairs[at[i]] for i below n > 0.
func eachPair(body func(pair operand.Mem)) {
	pairs, at, n, offset := parameter("pairs"), parameter("at"), parameter("n"), build.GP64()
	build.Label("loop")
	build.MOVQ(operand.Mem{Base: at}, offset)
	build.SHLQ(operand.U8(pairShift), offset)
	body(operand.Mem{Base: pairs, Index: offset, Scale: 1})
	build.ADDQ(operand.U8(8), at)
	build.DECQ(n)
	build.JNZ(operand.LabelRef("loop"))
}

func (u unit) moments() {
	u.text("moments", "func(sums, pairs *uint64, at *int, n int)",
		"stores three bundles: the sums of x, y and x·y over the pairs at n > 0 indices.")
	u.p = u.load(u.p)
	var sums [][3]reg.VecVirtual // for each register of a bundle
	for range bundleBytes / u.Bytes() {
		sums = append(sums, [3]reg.VecVirtual{u.Zero(), u.Zero(), u.Zero()})
	}
	eachPair(func(pair operand.Mem) {
		for part, sum := range sums {
			x, y := u.load(pair.Offset(part*u.Bytes())), u.load(pair.Offset(part*u.Bytes()+bundleBytes))
			for i, term := range []reg.VecVirtual{x, y} {
				build.VPADDQ(term, sum[i], sum[i])
				u.trim(sum[i])
			}
			u.addProduct(sum[2], x, y)
		}
	})
	out := operand.Mem{Base: parameter("sums")}
	for part, sum := range sums {
		u.trim(sum[2])
		for i, r := range sum {
			build.VMOVUPD(r, out.Offset(i*bundleBytes+part*u.Bytes()))
		}
	}
	finish()
}

func (u unit) subtract() {
	u.text("subtract", "func(from, pairs *uint64, at *int, n int)",
		"replaces the pairs at n > 0 indices by from minus themselves.")
	u.p = u.load(u.p)
	from := operand.Mem{Base: parameter("from")}
	var raised []reg.VecVirtual
	for part := range 2 * bundleBytes / u.Bytes() {
		r := u.load(from.Offset(part * u.Bytes()))
		build.VPADDQ(u.p, r, r)
		raised = append(raised, r)
	}
	eachPair(func(pair operand.Mem) {
		for part, r := range raised {
			x := u.Reg()
			build.VPSUBQ(pair.Offset(part*u.Bytes()), r, x)
			u.trim(x)
			build.VMOVUPD(x, pair.Offset(part*u.Bytes()))
		}
	})
	finish()
}
