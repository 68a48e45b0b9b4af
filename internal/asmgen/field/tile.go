package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// run is the number of products that are added before a reduction.
const run = 8

// sums holds Karatsuba's three sums for one vector of c: Σ a₀b₀, Σ a₁b₁ and
// Σ (a₀+a₁)(b₀+b₁), where x = x₀ + 2³¹x₁, −2³⁰ ≤ x₀ < 2³⁰ and −2²⁹ ≤ x₁ < 2²⁹.
type sums [3]reg.VecVirtual

// tile emits the micro-kernel of the matrix product, for Lanes/2 rows and two
// vectors of columns. The layout of a and b is that of internal/field/pack.go.
func (u unit) tile(twiceP, fourP operand.Mem) {
	u.text("tile", "func(c *uint64, stride int, a, b *int32, runs int)",
		"adds to a tile of c the product of packed panels that are runs > 0 times 8 deep.")
	a, b, runs, stride := parameter("a"), parameter("b"), parameter("runs"), parameter("stride")
	rows := []reg.Register{parameter("c")}
	for len(rows) < u.Lanes/2 {
		next := build.GP64()
		build.LEAQ(operand.Mem{Base: rows[len(rows)-1], Index: stride, Scale: 8}, next)
		rows = append(rows, next)
	}
	entry := func(i int) operand.Mem { return operand.Mem{Base: rows[i/2], Disp: i % 2 * u.Bytes()} }
	tile := make([]sums, 2*len(rows))
	for i := range tile {
		tile[i] = sums{u.Reg(), u.Reg(), u.Reg()}
	}

	build.Label("loop")
	for step := range run {
		for limb := range 3 {
			at := 3*step + limb
			u.multiplyLimbs(tile, limb, step == 0,
				operand.Mem{Base: a, Disp: 4 * len(rows) * at}, operand.Mem{Base: b, Disp: u.Bytes() * at})
		}
	}
	for i, s := range tile {
		u.flush(s, entry(i), twiceP, fourP)
	}
	build.ADDQ(operand.U32(3*run*4*len(rows)), a)
	build.ADDQ(operand.U32(3*run*u.Bytes()), b)
	build.DECQ(runs)
	build.JNZ(operand.LabelRef("loop"))

	for i := range tile {
		c := u.load(entry(i))
		u.trim(c)
		build.VMOVUPD(c, entry(i))
	}
	finish()
}

// multiplyLimbs adds the outer product of one limb of a and of b to its sums,
// or starts them with it.
func (u unit) multiplyLimbs(tile []sums, limb int, start bool, a, b operand.Mem) {
	columns := [2]reg.VecVirtual{u.load(b), u.Reg()}
	build.VMOVSHDUP(b, columns[1]) // the odd limbs, for the price of a load
	for row := range len(tile) / 2 {
		factor := u.Reg()
		build.VBROADCASTSS(a.Offset(4*row), factor)
		for j, column := range columns {
			sum := tile[2*row+j][limb]
			if start {
				build.VPMULDQ(column, factor, sum)
				continue
			}
			product := u.Reg()
			build.VPMULDQ(column, factor, product)
			build.VPADDQ(product, sum, sum)
		}
	}
}

// flush adds low + 2³¹·cross + 2⁶²·high to c, which stays below 2⁶¹ + 8. The
// third sum may have wrapped, but cross does not. Multiples of p make the
// signed sums positive, and the total stays below 8·2⁶¹.
func (u unit) flush(s sums, c, twiceP, fourP operand.Mem) {
	low, high, cross := s[0], s[1], s[2]
	build.VPSUBQ(low, cross, cross)
	build.VPSUBQ(high, cross, cross)
	build.VPADDQ(fourP, cross, cross)
	build.VPADDQ(fourP, low, low)
	build.VPADDQ(high, high, high)
	build.VPADDQ(twiceP, high, high)
	build.VPADDQ(c, high, high)
	u.addRotated(high, low, 0)
	u.addRotated(high, cross, 31)
	u.fold(high)
	build.VMOVUPD(high, c)
}
