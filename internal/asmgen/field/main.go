// Command field generates the kernels of internal/field.
//
// Vector units multiply only 32-bit halves, so every kernel splits elements
// into limbs. As 2⁶¹ ≡ 1, multiplying by a power of two is a rotation.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

//go:generate go run . -out ../../field/kernels_amd64.s -stubs ../../field/kernels_amd64.go -pkg field

const p = 1<<61 - 1

// unit emits arithmetic modulo p at one width.
type unit struct {
	vec.Width
	p operand.Op // the modulus in every lane
}

func main() {
	modulus, twice, fourTimes := constant("modulus", p), constant("modulus2", 2*p), constant("modulus4", 4*p)
	for _, w := range vec.Widths {
		u := unit{w, modulus}
		u.axpy()
		u.dot()
		u.tile(twice, fourTimes)
		u.moments()
		u.subtract()
		u.peak()
	}
	build.Generate()
}

// constant declares a value that fills the widest register.
func constant(name string, value uint64) operand.Mem {
	mem := build.GLOBL(name, build.RODATA|build.NOPTR)
	for lane := range vec.AVX512.Lanes {
		build.DATA(8*lane, operand.U64(value))
	}
	return mem
}

func (u unit) text(name, signature, doc string) {
	build.TEXT(name+u.Name, build.NOSPLIT, signature)
	build.Doc(name + u.Name + " " + doc)
	build.Pragma("noescape")
}

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func (u unit) load(from operand.Op) reg.VecVirtual {
	r := u.Reg()
	build.VMOVUPD(from, r)
	return r
}

// low keeps the low 61 bits of x.
func (u unit) low(x, dst operand.Op) {
	if u.Width == vec.AVX512 {
		build.VPANDQ(u.p, x, dst)
	} else {
		build.VPAND(u.p, x, dst)
	}
}

// addRotated adds x·2^shift to sum, as less than 2⁶¹ + 2^(shift+3). It overwrites x.
func (u unit) addRotated(sum, x reg.VecVirtual, shift uint8) {
	high := u.Reg()
	build.VPSRLQ(operand.U8(61-shift), x, high)
	if shift > 0 {
		build.VPSLLQ(operand.U8(shift), x, x)
	}
	u.low(x, x)
	build.VPADDQ(high, x, x)
	build.VPADDQ(x, sum, sum)
}

// fold brings any x below 2⁶¹ + 8.
func (u unit) fold(x reg.VecVirtual) {
	high := u.Reg()
	build.VPSRLQ(operand.U8(61), x, high)
	u.low(x, x)
	build.VPADDQ(high, x, x)
}

// trim brings x < 2p below p.
func (u unit) trim(x reg.VecVirtual) {
	less := u.Reg()
	build.VPSUBQ(u.p, x, less)
	if u.Width == vec.AVX512 {
		build.VPMINUQ(less, x, x)
	} else {
		build.VBLENDVPD(less, x, less, x) // x where less is negative
	}
}

// product returns the products of the low halves of the lanes of a and b.
func (u unit) product(a, b reg.VecVirtual) reg.VecVirtual {
	r := u.Reg()
	build.VPMULUDQ(a, b, r)
	return r
}

func (u unit) highHalf(x reg.VecVirtual) reg.VecVirtual {
	r := u.Reg()
	build.VPSRLQ(operand.U8(32), x, r)
	return r
}

// addProduct adds x·y to total, which stays below 2⁶¹ + 8.
func (u unit) addProduct(total, x, y reg.VecVirtual) {
	x1, y1 := u.highHalf(x), u.highHalf(y)
	sum, cross := u.product(x1, y1), u.product(x, y1)
	build.VPSLLQ(operand.U8(3), sum, sum) // 2⁶⁴ ≡ 8
	build.VPADDQ(u.product(x1, y), cross, cross)
	u.addRotated(sum, cross, 32)
	u.addRotated(sum, u.product(x, y), 0)
	build.VPADDQ(sum, total, total)
	u.fold(total)
}

// eachVector emits a loop over the n > 0 elements of some arrays.
func (u unit) eachVector(body func(at func(array reg.Register) operand.Mem)) {
	n, i := parameter("n"), build.GP64()
	build.XORQ(i, i)
	build.Label("loop")
	body(func(array reg.Register) operand.Mem { return operand.Mem{Base: array, Index: i, Scale: 8} })
	build.ADDQ(operand.U8(u.Lanes), i)
	build.CMPQ(i, n)
	build.JLT(operand.LabelRef("loop"))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func (u unit) axpy() {
	u.text("axpy", "func(dst, y, x *uint64, n int, a *[4]uint64)",
		"sets dst = y + a·x over n > 0 elements, whole vectors. It takes the low 31 bits and the rest of a, then of a·2³².")
	dst, y, x, limbs := parameter("dst"), parameter("y"), parameter("x"), parameter("a")
	u.p = u.load(u.p)
	var a [4]reg.VecVirtual
	for i := range a {
		a[i] = u.Reg()
		build.VPBROADCASTQ(operand.Mem{Base: limbs, Disp: 8 * i}, a[i])
	}
	u.eachVector(func(at func(reg.Register) operand.Mem) {
		x0 := u.load(at(x))
		x1 := u.highHalf(x0)
		sum, upper := u.product(a[0], x0), u.product(a[1], x0)
		build.VPADDQ(u.product(a[2], x1), sum, sum) // below 2⁶³ + 2⁶⁰
		build.VPADDQ(u.product(a[3], x1), upper, upper)
		build.VPADDQ(at(y), sum, sum)
		u.addRotated(sum, upper, 31)
		u.fold(sum)
		u.trim(sum)
		build.VMOVUPD(sum, at(dst))
	})
	finish()
}

func (u unit) dot() {
	u.text("dot", "func(lanes *[8]uint64, x, y *uint64, n int)",
		"stores, lane by lane and below 2⁶¹ + 8, the sums of x·y over n > 0 elements, whole vectors.")
	x, y := parameter("x"), parameter("y")
	u.p = u.load(u.p)
	total := u.Zero()
	u.eachVector(func(at func(reg.Register) operand.Mem) {
		u.addProduct(total, u.load(at(x)), u.load(at(y)))
	})
	build.VMOVUPD(total, operand.Mem{Base: parameter("lanes")})
	finish()
}

func (u unit) peak() {
	u.text("peak", "func(rounds int)", "makes 12 independent vectors of 32-bit products in each of rounds > 0.")
	rounds, x := parameter("rounds"), u.Zero()
	var results [12]reg.VecVirtual
	for i := range results {
		results[i] = u.Zero()
	}
	build.Label("loop")
	for _, r := range results {
		build.VPMULDQ(x, r, r)
	}
	build.DECQ(rounds)
	build.JNZ(operand.LabelRef("loop"))
	finish()
}
