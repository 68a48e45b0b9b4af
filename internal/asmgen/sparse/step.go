package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lookahead is how many offsets before its use a row is prefetched. Package
// sparse leaves that much room after a tile's code.
const lookahead = 128

// A stepper emits one step kernel. A slice fills 2·lanes vectors.
type stepper struct {
	field field
	lanes int

	y, x, previous, code, values, diagonal reg.Register
	origin                                 reg.Register // x at the tile's first row
	hop, scale, center, keep, energy       reg.VecVirtual
	sums                                   []reg.VecVirtual
}

func step(name string, f field, lanes int) {
	build.TEXT(name, build.NOSPLIT, "func(y, x, previous *float64, code []int32, values, diagonal *float64, potential float64, f *[4]float64, ahead bool)")
	build.Pragma("noescape")
	s := stepper{field: f, lanes: lanes, y: load("y"), x: load("x"), previous: load("previous"), diagonal: load("diagonal")}
	if f != unitField {
		s.values = load("values")
	}
	s.origin = load("x")
	s.loadFactors()
	s.code = build.Load(build.Param("code").Base(), build.GP64())
	end, length := build.AllocLocal(8), build.Load(build.Param("code").Len(), build.GP64())
	build.LEAQ(operand.Mem{Base: s.code, Index: length, Scale: 4}, length)
	build.MOVQ(length, end)

	build.Label("run")
	slices, shifts, shiftsEnd, gatherBytes := build.GP64(), build.GP64(), build.GP64(), build.AllocLocal(8)
	build.MOVLQSX(operand.Mem{Base: s.code, Disp: 8}, slices)
	build.SHLQ(operand.U8(5), slices)
	build.MOVQ(slices, gatherBytes)
	build.MOVLQSX(operand.Mem{Base: s.code}, slices)
	build.MOVLQSX(operand.Mem{Base: s.code, Disp: 4}, shiftsEnd)
	build.LEAQ(operand.Mem{Base: s.code, Disp: 12}, shifts)
	build.LEAQ(operand.Mem{Base: shifts, Index: shiftsEnd, Scale: 4}, shiftsEnd)
	build.MOVQ(shiftsEnd, s.code)

	build.Label("slice")
	s.sums = zeros(2 * lanes)
	cursor := build.GP64()
	build.MOVQ(shifts, cursor)
	until("shift", cursor, shiftsEnd, func() { s.shift(cursor) })
	build.MOVQ(gatherBytes, cursor)
	build.ADDQ(s.code, cursor)
	until("gather", s.code, cursor, s.gather)
	s.finishSlice()
	build.DECQ(slices)
	build.JNE(operand.LabelRef("slice"))

	build.CMPQ(s.code, end)
	build.JNE(operand.LabelRef("run"))
	build.VZEROUPPER()
	build.RET()
}

func (s *stepper) loadFactors() {
	factors := load("f")
	for i, v := range []*reg.VecVirtual{&s.hop, &s.scale, &s.center, &s.keep} {
		*v = build.YMM()
		build.VBROADCASTSD(operand.Mem{Base: factors, Disp: 8 * i}, *v)
	}
	s.energy = build.YMM()
	build.VBROADCASTSD(parameter("potential"), s.energy)
	build.VSUBPD(s.center, s.energy, s.energy)
	build.VMULPD(s.scale, s.energy, s.energy)
}

// row reads an offset and returns the address of the row that far from base.
func (s *stepper) row(base reg.Register, offset operand.Mem) operand.Mem {
	index := build.GP64()
	build.MOVLQSX(offset, index)
	if s.lanes > 1 {
		build.SHLQ(operand.U8(bits.Len(uint(s.lanes))-1), index)
	}
	return operand.Mem{Base: base, Index: index, Scale: 8}
}

func (s *stepper) shift(cursor reg.Register) {
	start := s.row(s.x, operand.Mem{Base: cursor})
	for v := range s.sums {
		s.accumulate(v, start.Offset(v*vectorBytes))
	}
	build.ADDQ(operand.U8(4), cursor)
	s.nextSlot()
}

// gather builds vectors from single loads, which is faster than the gather
// instruction on most processors.
func (s *stepper) gather() {
	row := func(i int) operand.Mem { return s.row(s.origin, operand.Mem{Base: s.code, Disp: 4 * i}) }
	build.CMPB(parameter("ahead"), operand.U8(0))
	build.JEQ(operand.LabelRef("read"))
	for i := range height {
		build.PREFETCHT0(row(lookahead + i))
	}
	build.Label("read")
	for v := range s.sums {
		switch t := build.YMM(); s.lanes {
		case 1:
			high := build.XMM()
			build.VMOVSD(row(4*v), t.AsX())
			build.VMOVHPD(row(4*v+1), t.AsX(), t.AsX())
			build.VMOVSD(row(4*v+2), high)
			build.VMOVHPD(row(4*v+3), high, high)
			build.VINSERTF128(operand.U8(1), high, t, t)
			s.accumulate(v, t)
		case 2:
			build.VMOVUPD(row(2*v), t.AsX())
			build.VINSERTF128(operand.U8(1), row(2*v+1), t, t)
			s.accumulate(v, t)
		default:
			s.accumulate(v, row(v))
		}
	}
	build.ADDQ(operand.U8(4*height), s.code)
	s.nextSlot()
}

func (s *stepper) nextSlot() {
	if s.field != unitField {
		build.ADDQ(operand.U32(8*height*int(s.field)), s.values)
	}
}

// accumulate adds the slot's values times x to vector v of the sums.
func (s *stepper) accumulate(v int, x operand.Op) {
	if s.field == unitField {
		build.VADDPD(x, s.sums[v], s.sums[v])
		return
	}
	build.VFMADD231PD(x, s.spread(operand.Mem{Base: s.values}, v), s.sums[v])
	if s.field == complexField {
		swapped := build.YMM()
		build.VPERMILPD(operand.U8(0b0101), x, swapped)
		build.VMULPD(s.spread(operand.Mem{Base: s.values, Disp: 8 * height}, v), swapped, swapped)
		build.VADDSUBPD(swapped, s.sums[v], s.sums[v])
	}
}

// spread reads a number for each row of vector v into all of that row's lanes.
func (s *stepper) spread(perRow operand.Mem, v int) reg.VecVirtual {
	t, from := build.YMM(), perRow.Offset(v*vectorBytes/s.lanes)
	switch s.lanes {
	case 1:
		build.VMOVUPD(from, t)
	case 2:
		build.VBROADCASTF128(from, t)
		build.VPERMILPD(operand.U8(0b1100), t, t)
	default:
		build.VBROADCASTSD(from, t)
	}
	return t
}

// finishSlice stores hop·sums + energy·x − keep·previous, and moves on.
func (s *stepper) finishSlice() {
	store := func(v int, energy reg.VecVirtual) {
		sum, at := s.sums[v], v*vectorBytes
		build.VMULPD(s.hop, sum, sum)
		build.VFMADD231PD(operand.Mem{Base: s.x, Disp: at}, energy, sum)
		build.VFNMADD231PD(operand.Mem{Base: s.previous, Disp: at}, s.keep, sum)
		build.VMOVUPD(sum, operand.Mem{Base: s.y, Disp: at})
	}
	build.TESTQ(s.diagonal, s.diagonal)
	build.JEQ(operand.LabelRef("uniform"))
	for v := range s.sums {
		energy := s.spread(operand.Mem{Base: s.diagonal}, v)
		build.VSUBPD(s.center, energy, energy)
		build.VMULPD(s.scale, energy, energy)
		store(v, energy)
	}
	build.ADDQ(operand.U8(8*height), s.diagonal)
	build.JMP(operand.LabelRef("stored"))
	build.Label("uniform")
	for v := range s.sums {
		store(v, s.energy)
	}
	build.Label("stored")
	for _, pointer := range []reg.Register{s.y, s.x, s.previous} {
		build.ADDQ(operand.U32(8*height*s.lanes), pointer)
	}
}
