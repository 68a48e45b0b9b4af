package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo's instructions read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// sum emits dst = Σₖ c[k]·(vector k), or +=, for at least one slice. The real
// and imaginary parts of c have sums of their own until the end of a slice.
func sum(name string, lanes int) {
	TEXT(name, NOSPLIT, "func(dst *complex128, slices int, c []complex128, vectors *float64, stride int, add bool)")
	Pragma("noescape")
	dst, slices, vectors, stride := load("dst"), load("slices"), load("vectors"), load("stride")
	add := Load(Param("add"), GP8())
	c, end := Load(Param("c").Base(), GP64()), Load(Param("c").Len(), GP64())
	SHLQ(U8(3), stride)
	SHLQ(U8(4), end)
	ADDQ(c, end)

	Label("slice")
	count := 2 * min(lanes, 2)
	byReal, byImag := zeros(count), zeros(count)
	cursor, term := GP64(), GP64()
	MOVQ(c, cursor)
	MOVQ(vectors, term)
	until("term", cursor, end, func() {
		re, im := YMM(), YMM()
		VBROADCASTSD(Mem{Base: cursor}, re)
		VBROADCASTSD(Mem{Base: cursor, Disp: 8}, im)
		for v := range count {
			x := loadOneState(term, lanes, v)
			VFMADD231PD(x, re, byReal[v])
			VFMADD231PD(x, im, byImag[v])
		}
		ADDQ(U8(16), cursor)
		ADDQ(stride, term)
	})

	results := toComplex(byReal, byImag, lanes)
	TESTB(add, add)
	JEQ(LabelRef("store"))
	for v, result := range results {
		VADDPD(Mem{Base: dst, Disp: v * vectorBytes}, result, result)
	}
	Label("store")
	for v, result := range results {
		VMOVUPD(result, Mem{Base: dst, Disp: v * vectorBytes})
	}
	ADDQ(U32(16*height), dst)
	ADDQ(U32(8*height*lanes), vectors)
	DECQ(slices)
	JNE(LabelRef("slice"))
	VZEROUPPER()
	RET()
}

// loadOneState reads vector v of a slice, passing over a second state's lanes.
func loadOneState(slice reg.Register, lanes, v int) reg.VecVirtual {
	x := YMM()
	if lanes < 4 {
		VMOVUPD(Mem{Base: slice, Disp: v * vectorBytes}, x)
		return x
	}
	VMOVUPD(Mem{Base: slice, Disp: 2 * v * vectorBytes}, x.AsX())
	VINSERTF128(U8(1), Mem{Base: slice, Disp: (2*v + 1) * vectorBytes}, x, x)
	return x
}

// toComplex returns byReal + i·byImag as vectors of two complex numbers.
func toComplex(byReal, byImag []reg.VecVirtual, lanes int) []reg.VecVirtual {
	var results []reg.VecVirtual
	for v, re := range byReal {
		im := byImag[v]
		if lanes > 1 {
			VPERMILPD(U8(0b0101), im, im)
			VADDSUBPD(im, re, re)
			results = append(results, re)
			continue
		}
		even, odd := YMM(), YMM()
		VUNPCKLPD(im, re, even)
		VUNPCKHPD(im, re, odd)
		VINSERTF128(U8(1), odd.AsX(), even, re)
		VPERM2F128(U8(0x31), odd, even, im)
		results = append(results, re, im)
	}
	return results
}
