package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// alternate emits dst = unit·(even + i·odd), or +=, for at least one slice of a
// complex state. even and odd are Σ weights[k]·(vector k) over those k.
func alternate(name string) {
	build.TEXT(name, build.NOSPLIT, "func(dst *complex128, slices int, unit *complex128, weights []float64, vectors *float64, stride int, add bool)")
	build.Pragma("noescape")
	dst, slices, unit, vectors, stride := load("dst"), load("slices"), load("unit"), load("vectors"), load("stride")
	add := build.Load(build.Param("add"), build.GP8())
	weights, count := build.Load(build.Param("weights").Base(), build.GP64()), build.Load(build.Param("weights").Len(), build.GP64())
	pairsEnd := build.GP64()
	build.MOVQ(count, pairsEnd)
	build.SHRQ(operand.U8(1), pairsEnd)
	build.SHLQ(operand.U8(4), pairsEnd)
	build.ADDQ(weights, pairsEnd)
	build.SHLQ(operand.U8(3), stride)
	unitReal, unitImag := build.YMM(), build.YMM()
	build.VBROADCASTSD(operand.Mem{Base: unit}, unitReal)
	build.VBROADCASTSD(operand.Mem{Base: unit, Disp: 8}, unitImag)

	build.Label("slice")
	even, odd := zeros(height/2), zeros(height/2)
	cursor, term := build.GP64(), build.GP64()
	build.MOVQ(weights, cursor)
	build.MOVQ(vectors, term)
	addTerm := func(sums []reg.VecVirtual, offset int) {
		weight := build.YMM()
		build.VBROADCASTSD(operand.Mem{Base: cursor, Disp: offset}, weight)
		for v, total := range sums {
			build.VFMADD231PD(operand.Mem{Base: term, Disp: v * vectorBytes}, weight, total)
		}
		build.ADDQ(stride, term)
	}
	until("pair", cursor, pairsEnd, func() {
		addTerm(even, 0)
		addTerm(odd, 8)
		build.ADDQ(operand.U8(16), cursor)
	})
	build.TESTQ(operand.U32(1), count)
	build.JEQ(operand.LabelRef("combine"))
	addTerm(even, 0)

	build.Label("combine")
	results := toComplex(even, odd, 2)
	for _, result := range results {
		swapped := build.YMM()
		build.VPERMILPD(operand.U8(0b0101), result, swapped)
		build.VMULPD(unitImag, swapped, swapped)
		build.VFMADDSUB213PD(swapped, unitReal, result)
	}
	finishSlice(results, dst, vectors, slices, add, 2)
}
