package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo's instructions read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // as above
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
	TEXT(name, NOSPLIT, "func(y, x, previous *float64, code []int32, values, diagonal *float64, potential float64, f *[4]float64, ahead bool)")
	Pragma("noescape")
	s := stepper{field: f, lanes: lanes, y: load("y"), x: load("x"), previous: load("previous"), diagonal: load("diagonal")}
	if f != unitField {
		s.values = load("values")
	}
	s.origin = load("x")
	s.loadFactors()
	s.code = Load(Param("code").Base(), GP64())
	end, length := AllocLocal(8), Load(Param("code").Len(), GP64())
	LEAQ(Mem{Base: s.code, Index: length, Scale: 4}, length)
	MOVQ(length, end)

	Label("run")
	slices, shifts, shiftsEnd, gatherBytes := GP64(), GP64(), GP64(), AllocLocal(8)
	MOVLQSX(Mem{Base: s.code, Disp: 8}, slices)
	SHLQ(U8(5), slices)
	MOVQ(slices, gatherBytes)
	MOVLQSX(Mem{Base: s.code}, slices)
	MOVLQSX(Mem{Base: s.code, Disp: 4}, shiftsEnd)
	LEAQ(Mem{Base: s.code, Disp: 12}, shifts)
	LEAQ(Mem{Base: shifts, Index: shiftsEnd, Scale: 4}, shiftsEnd)
	MOVQ(shiftsEnd, s.code)

	Label("slice")
	s.sums = zeros(2 * lanes)
	cursor := GP64()
	MOVQ(shifts, cursor)
	until("shift", cursor, shiftsEnd, func() { s.shift(cursor) })
	MOVQ(gatherBytes, cursor)
	ADDQ(s.code, cursor)
	until("gather", s.code, cursor, s.gather)
	s.finishSlice()
	DECQ(slices)
	JNE(LabelRef("slice"))

	CMPQ(s.code, end)
	JNE(LabelRef("run"))
	VZEROUPPER()
	RET()
}

func (s *stepper) loadFactors() {
	factors := load("f")
	for i, v := range []*reg.VecVirtual{&s.hop, &s.scale, &s.center, &s.keep} {
		*v = YMM()
		VBROADCASTSD(Mem{Base: factors, Disp: 8 * i}, *v)
	}
	s.energy = YMM()
	VBROADCASTSD(parameter("potential"), s.energy)
	VSUBPD(s.center, s.energy, s.energy)
	VMULPD(s.scale, s.energy, s.energy)
}

// row reads an offset and returns the address of the row that far from base.
func (s *stepper) row(base reg.Register, offset Mem) Mem {
	index := GP64()
	MOVLQSX(offset, index)
	if s.lanes > 1 {
		SHLQ(U8(bits.Len(uint(s.lanes))-1), index)
	}
	return Mem{Base: base, Index: index, Scale: 8}
}

func (s *stepper) shift(cursor reg.Register) {
	start := s.row(s.x, Mem{Base: cursor})
	for v := range s.sums {
		s.accumulate(v, start.Offset(v*vectorBytes))
	}
	ADDQ(U8(4), cursor)
	s.nextSlot()
}

// gather builds vectors from single loads, which is faster than the gather
// instruction on most processors.
func (s *stepper) gather() {
	row := func(i int) Mem { return s.row(s.origin, Mem{Base: s.code, Disp: 4 * i}) }
	CMPB(parameter("ahead"), U8(0))
	JEQ(LabelRef("read"))
	for i := range height {
		PREFETCHT0(row(lookahead + i))
	}
	Label("read")
	for v := range s.sums {
		switch t := YMM(); s.lanes {
		case 1:
			high := XMM()
			VMOVSD(row(4*v), t.AsX())
			VMOVHPD(row(4*v+1), t.AsX(), t.AsX())
			VMOVSD(row(4*v+2), high)
			VMOVHPD(row(4*v+3), high, high)
			VINSERTF128(U8(1), high, t, t)
			s.accumulate(v, t)
		case 2:
			VMOVUPD(row(2*v), t.AsX())
			VINSERTF128(U8(1), row(2*v+1), t, t)
			s.accumulate(v, t)
		default:
			s.accumulate(v, row(v))
		}
	}
	ADDQ(U8(4*height), s.code)
	s.nextSlot()
}

func (s *stepper) nextSlot() {
	if s.field != unitField {
		ADDQ(U32(8*height*int(s.field)), s.values)
	}
}

// accumulate adds the slot's values times x to vector v of the sums.
func (s *stepper) accumulate(v int, x Op) {
	if s.field == unitField {
		VADDPD(x, s.sums[v], s.sums[v])
		return
	}
	VFMADD231PD(x, s.spread(Mem{Base: s.values}, v), s.sums[v])
	if s.field == complexField {
		swapped := YMM()
		VPERMILPD(U8(0b0101), x, swapped)
		VMULPD(s.spread(Mem{Base: s.values, Disp: 8 * height}, v), swapped, swapped)
		VADDSUBPD(swapped, s.sums[v], s.sums[v])
	}
}

// spread reads a number for each row of vector v into all of that row's lanes.
func (s *stepper) spread(perRow Mem, v int) reg.VecVirtual {
	t, from := YMM(), perRow.Offset(v*vectorBytes/s.lanes)
	switch s.lanes {
	case 1:
		VMOVUPD(from, t)
	case 2:
		VBROADCASTF128(from, t)
		VPERMILPD(U8(0b1100), t, t)
	default:
		VBROADCASTSD(from, t)
	}
	return t
}

// finishSlice stores hop·sums + energy·x − keep·previous, and moves on.
func (s *stepper) finishSlice() {
	store := func(v int, energy reg.VecVirtual) {
		sum, at := s.sums[v], v*vectorBytes
		VMULPD(s.hop, sum, sum)
		VFMADD231PD(Mem{Base: s.x, Disp: at}, energy, sum)
		VFNMADD231PD(Mem{Base: s.previous, Disp: at}, s.keep, sum)
		VMOVUPD(sum, Mem{Base: s.y, Disp: at})
	}
	TESTQ(s.diagonal, s.diagonal)
	JEQ(LabelRef("uniform"))
	for v := range s.sums {
		energy := s.spread(Mem{Base: s.diagonal}, v)
		VSUBPD(s.center, energy, energy)
		VMULPD(s.scale, energy, energy)
		store(v, energy)
	}
	ADDQ(U8(8*height), s.diagonal)
	JMP(LabelRef("stored"))
	Label("uniform")
	for v := range s.sums {
		store(v, s.energy)
	}
	Label("stored")
	for _, pointer := range []reg.Register{s.y, s.x, s.previous} {
		ADDQ(U32(8*height*s.lanes), pointer)
	}
}
