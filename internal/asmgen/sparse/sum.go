package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sum emits dst = Σₖ c[k]·(vector k), or +=, for at least one slice. The real
// and imaginary parts of c have sums of their own until the end of a slice.
func sum(name string, lanes int) {
	build.TEXT(name, build.NOSPLIT, "func(dst *complex128, slices int, c []complex128, vectors *float64, stride int, add bool)")
	build.Pragma("noescape")
	dst, slices, vectors, stride := load("dst"), load("slices"), load("vectors"), load("stride")
	add := build.Load(build.Param("add"), build.GP8())
	c, end := build.Load(build.Param("c").Base(), build.GP64()), build.Load(build.Param("c").Len(), build.GP64())
	build.SHLQ(operand.U8(3), stride)
	build.SHLQ(operand.U8(4), end)
	build.ADDQ(c, end)

	build.Label("slice")
	count := 2 * min(lanes, 2)
	byReal, byImag := zeros(count), zeros(count)
	cursor, term := build.GP64(), build.GP64()
	build.MOVQ(c, cursor)
	build.MOVQ(vectors, term)
	until("term", cursor, end, func() {
		re, im := build.YMM(), build.YMM()
		build.VBROADCASTSD(operand.Mem{Base: cursor}, re)
		build.VBROADCASTSD(operand.Mem{Base: cursor, Disp: 8}, im)
		for v := range count {
			x := loadOneState(term, lanes, v)
			build.VFMADD231PD(x, re, byReal[v])
			build.VFMADD231PD(x, im, byImag[v])
		}
		build.ADDQ(operand.U8(16), cursor)
		build.ADDQ(stride, term)
	})

	finishSlice(toComplex(byReal, byImag, lanes), dst, vectors, slices, add, lanes)
}

// finishSlice stores or adds the results, and goes on to the next slice or returns.
func finishSlice(results []reg.VecVirtual, dst, vectors, slices, add reg.Register, lanes int) {
	build.TESTB(add, add)
	build.JEQ(operand.LabelRef("store"))
	for v, result := range results {
		build.VADDPD(operand.Mem{Base: dst, Disp: v * vectorBytes}, result, result)
	}
	build.Label("store")
	for v, result := range results {
		build.VMOVUPD(result, operand.Mem{Base: dst, Disp: v * vectorBytes})
	}
	build.ADDQ(operand.U32(16*height), dst)
	build.ADDQ(operand.U32(8*height*lanes), vectors)
	build.DECQ(slices)
	build.JNE(operand.LabelRef("slice"))
	build.VZEROUPPER()
	build.RET()
}

// loadOneState reads vector v of a slice, passing over a second state's lanes.
func loadOneState(slice reg.Register, lanes, v int) reg.VecVirtual {
	x := build.YMM()
	if lanes < 4 {
		build.VMOVUPD(operand.Mem{Base: slice, Disp: v * vectorBytes}, x)
		return x
	}
	build.VMOVUPD(operand.Mem{Base: slice, Disp: 2 * v * vectorBytes}, x.AsX())
	build.VINSERTF128(operand.U8(1), operand.Mem{Base: slice, Disp: (2*v + 1) * vectorBytes}, x, x)
	return x
}

// toComplex returns byReal + i·byImag as vectors of two complex numbers.
func toComplex(byReal, byImag []reg.VecVirtual, lanes int) []reg.VecVirtual {
	var results []reg.VecVirtual
	for v, re := range byReal {
		im := byImag[v]
		if lanes > 1 {
			build.VPERMILPD(operand.U8(0b0101), im, im)
			build.VADDSUBPD(im, re, re)
			results = append(results, re)
			continue
		}
		even, odd := build.YMM(), build.YMM()
		build.VUNPCKLPD(im, re, even)
		build.VUNPCKHPD(im, re, odd)
		build.VINSERTF128(operand.U8(1), odd.AsX(), even, re)
		build.VPERM2F128(operand.U8(0x31), odd, even, im)
		results = append(results, re, im)
	}
	return results
}
