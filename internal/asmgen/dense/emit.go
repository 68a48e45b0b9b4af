package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

func begin(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

// base, length and integer load a parameter or part of one.
func base(name string) reg.Register    { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register  { return build.Load(build.Param(name).Len(), build.GP64()) }
func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// inBytes turns a count of float64 values into one of bytes, in place.
func inBytes(r reg.Register) reg.Register {
	build.SHLQ(operand.U8(3), r)
	return r
}

// splat loads a float64 parameter into every lane.
func splat(w vec.Width, name string) reg.VecVirtual {
	parameter, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast(w, parameter.Addr)
}

func broadcast(w vec.Width, from operand.Op) reg.VecVirtual {
	v := w.Reg()
	build.VBROADCASTSD(from, v)
	return v
}

func ones(w vec.Width) reg.VecVirtual {
	bits, v := build.GP64(), w.Reg()
	build.MOVQ(operand.U64(0x3ff0000000000000), bits)
	build.VMOVQ(bits, v.AsX())
	build.VBROADCASTSD(v.AsX(), v)
	return v
}

func load(w vec.Width, from operand.Mem) reg.VecVirtual {
	v := w.Reg()
	build.VMOVUPD(from, v)
	return v
}

func at(pointer reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: pointer, Disp: offset}
}

func indexed(pointer, index reg.Register) operand.Mem {
	return operand.Mem{Base: pointer, Index: index, Scale: 1}
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func sum(a, b reg.Register) reg.Register {
	c := build.GP64()
	build.LEAQ(indexed(a, b), c)
	return c
}

func zero() reg.Register {
	r := build.GP64()
	build.XORQ(r, r)
	return r
}

func advance(r reg.Register, by int) { build.ADDQ(operand.I32(int32(by)), r) }

func times[T any](n int, item func(i int) T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = item(i)
	}
	return items
}

func zeros(w vec.Width, n int) []reg.VecVirtual {
	return times(n, func(int) reg.VecVirtual { return w.Zero() })
}

// labels keeps labels distinct.
var labels int

func label(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

// while emits a loop that runs for as long as jump follows the comparison.
func while(compare func(), jump func(operand.Op), body func()) {
	top, test := label("loop"), label("test")
	build.JMP(test)
	build.Label(string(top))
	body()
	build.Label(string(test))
	compare()
	jump(top)
}

// countDown emits: for ; count >= step; count -= step { body }.
func countDown(count reg.Register, step int, body func()) {
	while(func() { build.CMPQ(count, operand.I32(int32(step))) }, build.JGE, func() {
		body()
		advance(count, -step)
	})
}

// countUp emits: for ; index < limit; index += step { body }.
func countUp(index, limit reg.Register, step int, body func()) {
	while(func() { build.CMPQ(index, limit) }, build.JL, func() {
		body()
		advance(index, step)
	})
}

// A field emits arithmetic on vectors of real or of complex numbers.
type field struct {
	vec.Width
	isComplex bool
}

// A number has a register for its real parts and, if complex, one for its
// imaginary parts. A place is where one is stored.
type (
	number []reg.VecVirtual
	place  func(part int) operand.Mem
)

func (f field) suffix() string {
	if f.isComplex {
		return "Complex" + f.Name
	}
	return "Real" + f.Name
}

func (f field) parts() int {
	if f.isComplex {
		return 2
	}
	return 1
}

func (f field) zero() number { return zeros(f.Width, f.parts()) }

func (f field) load(p place) number {
	return times(f.parts(), func(part int) reg.VecVirtual { return load(f.Width, p(part)) })
}

func (f field) broadcast(p place) number {
	return times(f.parts(), func(part int) reg.VecVirtual { return broadcast(f.Width, p(part)) })
}

func (x number) store(p place) {
	for part, v := range x {
		build.VMOVUPD(v, p(part))
	}
}

// add emits x += sign·a·b, and addConj x += sign·conj(a)·b.
func (x number) add(sign int, a, b number)     { x.multiplyAdd(sign, sign, a, b) }
func (x number) addConj(sign int, a, b number) { x.multiplyAdd(sign, -sign, a, b) }

// multiplyAdd emits x += (reSign·Re a + i·imSign·Im a)·b.
func (x number) multiplyAdd(reSign, imSign int, a, b number) {
	fma := map[int]func(...operand.Op){1: build.VFMADD231PD, -1: build.VFNMADD231PD}
	fma[reSign](a[0], b[0], x[0])
	if len(x) == 2 {
		fma[reSign](a[0], b[1], x[1])
		fma[-imSign](a[1], b[1], x[0])
		fma[imSign](a[1], b[0], x[1])
	}
}
