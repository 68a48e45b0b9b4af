// Command amplitude generates the kernels of internal/amplitude.
package main

//go:generate go run . -out ../../amplitude/kernels_amd64.s -stubs ../../amplitude/kernels_amd64.go -pkg amplitude

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

const (
	blockBytes  = 64 // amplitude.Block complex numbers
	headerBytes = 24 // of a slice
)

func main() {
	for _, w := range vec.Widths {
		combine(w)
		digest(w)
	}
	build.Generate()
}

func pointer(name string) reg.Register {
	return build.Load(build.Param(name).Base(), build.GP64())
}

// byteLength loads the size of a []complex128.
func byteLength(name string) reg.Register {
	size := build.Load(build.Param(name).Len(), build.GP64())
	build.SHLQ(operand.U8(4), size)
	return size
}

// pairs fills a register with copies of two adjacent float64s.
func pairs(w vec.Width, from operand.Mem) reg.VecVirtual {
	r := w.Reg()
	if w == vec.AVX512 {
		build.VBROADCASTF64X2(from, r)
	} else {
		build.VBROADCASTF128(from, r)
	}
	return r
}

func broadcast(w vec.Width, from operand.Mem) reg.VecVirtual {
	r := w.Reg()
	build.VBROADCASTSD(from, r)
	return r
}

// combine sums the products with the coefficients' real and imaginary parts
// apart, and multiplies the second sum by i once, at the end.
func combine(w vec.Width) {
	build.TEXT("combine"+w.Name, build.NOSPLIT, "func(dst, base, coefficients []complex128, vectors [][]complex128, signs *[2]float64)")
	build.Pragma("noescape")
	dst, base, size := pointer("dst"), pointer("base"), byteLength("dst")
	signs := pairs(w, operand.Mem{Base: build.Load(build.Param("signs"), build.GP64())})
	offset := build.GP64()
	build.XORQ(offset, offset)

	for _, pass := range []struct {
		name  string
		bytes int
	}{{"wide", 4 * w.Bytes()}, {"narrow", blockBytes}} {
		at := func(p reg.Register, i int) operand.Mem {
			return operand.Mem{Base: p, Index: offset, Scale: 1, Disp: i * w.Bytes()}
		}
		build.Label(pass.name)
		end := build.GP64()
		build.LEAQ(operand.Mem{Base: offset, Disp: pass.bytes}, end)
		build.CMPQ(end, size)
		build.JA(operand.LabelRef(pass.name + "_done"))

		byReal := make([]reg.VecVirtual, pass.bytes/w.Bytes())
		byImag := make([]reg.VecVirtual, len(byReal))
		for i := range byReal {
			byReal[i], byImag[i] = w.Reg(), w.Zero()
			build.VMOVUPD(at(base, i), byReal[i])
		}
		coefficient, header := pointer("coefficients"), pointer("vectors")
		left := build.Load(build.Param("coefficients").Len(), build.GP64())
		build.TESTQ(left, left)
		build.JZ(operand.LabelRef(pass.name + "_store"))

		build.Label(pass.name + "_term")
		vector := build.GP64()
		build.MOVQ(operand.Mem{Base: header}, vector)
		re, im := broadcast(w, operand.Mem{Base: coefficient}), broadcast(w, operand.Mem{Base: coefficient, Disp: 8})
		for i := range byReal {
			x := w.Reg()
			build.VMOVUPD(at(vector, i), x)
			build.VFMADD231PD(x, re, byReal[i])
			build.VFMADD231PD(x, im, byImag[i])
		}
		build.ADDQ(operand.U8(16), coefficient)
		build.ADDQ(operand.U8(headerBytes), header)
		build.DECQ(left)
		build.JNZ(operand.LabelRef(pass.name + "_term"))

		build.Label(pass.name + "_store")
		for i := range byReal {
			build.VPERMILPD(operand.U8(0x55), byImag[i], byImag[i]) // swap within each pair
			build.VFMADD231PD(byImag[i], signs, byReal[i])
			build.VMOVUPD(byReal[i], at(dst, i))
		}
		build.MOVQ(end, offset)
		build.JMP(operand.LabelRef(pass.name))
		build.Label(pass.name + "_done")
	}
	build.VZEROUPPER()
	build.RET()
}

// digest takes the two shifts, the scale and 1 as its constants.
func digest(w vec.Width) {
	build.TEXT("digest"+w.Name, build.NOSPLIT, "func(amplitudes []complex128, constants *[4]float64) (digest, normSquared float64)")
	build.Pragma("noescape")
	next, left := pointer("amplitudes"), byteLength("amplitudes")
	constants := operand.Mem{Base: build.Load(build.Param("constants"), build.GP64())}
	shift, scale, one := pairs(w, constants), broadcast(w, constants.Offset(16)), broadcast(w, constants.Offset(24))
	sums := make([]reg.VecVirtual, blockBytes/w.Bytes())
	squares := make([]reg.VecVirtual, len(sums))
	for i := range sums {
		sums[i], squares[i] = w.Zero(), w.Zero()
	}
	build.TESTQ(left, left)
	build.JZ(operand.LabelRef("done"))

	build.Label("block")
	for i := range sums {
		y, denominator := w.Reg(), w.Reg()
		build.VMOVUPD(operand.Mem{Base: next, Disp: i * w.Bytes()}, y)
		build.VFMADD231PD(y, y, squares[i])
		build.VFMADD213PD(shift, scale, y)
		build.VMOVAPD(one, denominator)
		build.VFMADD231PD(y, y, denominator)
		build.VDIVPD(denominator, y, y)
		build.VADDPD(y, sums[i], sums[i])
	}
	build.ADDQ(operand.U8(blockBytes), next)
	build.SUBQ(operand.U8(blockBytes), left)
	build.JNZ(operand.LabelRef("block"))

	build.Label("done")
	for result, parts := range [][]reg.VecVirtual{sums, squares} {
		for _, part := range parts[1:] {
			build.VADDPD(part, parts[0], parts[0])
		}
		slot, err := build.ReturnIndex(result).Resolve()
		if err != nil {
			panic(err)
		}
		build.VMOVSD(w.Sum(parts[0]), slot.Addr)
	}
	build.VZEROUPPER()
	build.RET()
}
