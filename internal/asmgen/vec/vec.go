// Package vec lets one avo generator emit a kernel at both vector widths.
//
// Each sibling folder generates the assembly of one package. Regenerate all
// with "go generate ./..." in this module, which is separate so that users of
// qwbench do not download avo.
package vec

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Width is a vector instruction set.
type Width struct {
	Name      string // the suffix of a kernel's name
	Lanes     int    // 64-bit values in a register
	Registers int
}

// The two widths.
var (
	AVX2   = Width{"AVX2", 4, 16}
	AVX512 = Width{"AVX512", 8, 32}
	Widths = []Width{AVX2, AVX512}
)

// Bytes returns the size of a register.
func (w Width) Bytes() int { return 8 * w.Lanes }

// Reg allocates a register.
func (w Width) Reg() reg.VecVirtual {
	if w == AVX512 {
		return build.ZMM()
	}
	return build.YMM()
}

// Zero allocates a register and clears it.
func (w Width) Zero() reg.VecVirtual {
	r := w.Reg()
	build.VXORPD(r, r, r)
	return r
}

// Sum adds the float64 lanes of v, and returns a register with the total in
// its low lane. It overwrites v.
func (w Width) Sum(v reg.VecVirtual) reg.Register {
	other := w.Reg()
	if w == AVX512 {
		build.VEXTRACTF64X4(one, v, other.AsY())
		build.VADDPD(other.AsY(), v.AsY(), v.AsY())
		build.VEXTRACTF64X2(one, v.AsY(), other.AsX()) // the EVEX form reaches all 32 registers
	} else {
		build.VEXTRACTF128(one, v, other.AsX())
	}
	build.VADDPD(other.AsX(), v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), other.AsX())
	build.VADDSD(other.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}

const one = operand.U8(1)
