// Command coined writes the assembly of package internal/coined: for each small
// degree, a loop that reads a vertex's arcs, applies its coin in registers, and
// writes them where the shift sends them.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../../coined/kernel_amd64.s -stubs ../../coined/kernel_amd64.go -pkg coined

const maxDegree = 8

// A number is a type of amplitude, held in the low part of a register.
type number struct {
	name  string
	bytes int
	move  func(from, to operand.Op)
}

var (
	realNumber    = number{"Real", 8, func(from, to operand.Op) { build.VMOVSD(from, to) }}
	complexNumber = number{"Complex", 16, func(from, to operand.Op) { build.VMOVUPD(from, to) }}
)

// A coin loads its constants, and returns what emits its action on a vertex.
type coin func(t number, constants operand.Mem) func(arcs []reg.VecVirtual) []reg.VecVirtual

func main() {
	for _, t := range []number{realNumber, complexNumber} {
		for degree := 2; degree <= maxDegree; degree++ {
			kernel(fmt.Sprint("grover", t.name, degree), t, degree, grover, packedGrover(t, degree))
			kernel(fmt.Sprint("dense", t.name, degree), t, degree, dense, nil)
		}
	}
	build.Generate()
}

// kernel emits one loop for each way that the walk uses it: in place, in place
// through an index, and from consecutive arcs to an index. Unless it is nil,
// packed emits the first of them.
func kernel(name string, t number, degree int, prepare coin, packed func(arcs, constants, vertices reg.Register)) {
	build.TEXT(name, build.NOSPLIT, "func(out, in *float64, to, from *int32, vertices int, coin *float64)")
	build.Pragma("noescape")
	load := func(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
	out, in, to, from, vertices := load("out"), load("in"), load("to"), load("from"), load("vertices")
	constants := load("coin")
	apply := prepare(t, operand.Mem{Base: constants})

	// some emits that many vertices, with all their reads before any write. A
	// processor that does not let reads pass earlier writes would otherwise
	// wait for each vertex's indices in turn.
	some := func(count int, readIndexed, writeIndexed bool) {
		arcs, targets := make([]reg.VecVirtual, count*degree), make([]operand.Mem, count*degree)
		for j := range arcs {
			source := operand.Mem{Base: in, Disp: j * t.bytes}
			targets[j] = source
			if writeIndexed {
				targets[j] = indexed(t, out, operand.Mem{Base: to, Disp: 4 * j})
			}
			if readIndexed {
				source = targets[j]
			}
			arcs[j] = build.XMM()
			t.move(source, arcs[j])
		}
		for first := 0; first < len(arcs); first += degree {
			for j, result := range apply(arcs[first : first+degree]) {
				t.move(result, targets[first+j])
			}
		}
		if writeIndexed {
			build.ADDQ(operand.U8(4*len(arcs)), to)
		}
		if !readIndexed {
			build.ADDQ(operand.U32(len(arcs)*t.bytes), in)
		}
		build.SUBQ(operand.U8(count), vertices)
	}
	loop := func(label string, readIndexed, writeIndexed bool) {
		build.Label(label)
		if count := maxDegree / degree; count > 1 && writeIndexed {
			build.CMPQ(vertices, operand.U8(count))
			build.JLE(operand.LabelRef(label + "_rest"))
			some(count, readIndexed, writeIndexed)
			build.JMP(operand.LabelRef(label))
		}
		build.Label(label + "_rest")
		some(1, readIndexed, writeIndexed)
		build.JNE(operand.LabelRef(label + "_rest"))
		build.RET()
	}
	build.TESTQ(from, from)
	build.JNE(operand.LabelRef("indexed"))
	build.TESTQ(to, to)
	build.JNE(operand.LabelRef("scattered"))
	if packed != nil {
		packed(in, constants, vertices)
	} else {
		loop("consecutive", false, false)
	}
	loop("indexed", true, true)
	loop("scattered", false, true)
}

func indexed(t number, data reg.Register, index operand.Mem) operand.Mem {
	at := build.GP64()
	build.MOVL(index, at.As32())
	if t.bytes == 16 {
		build.ADDQ(at, at)
	}
	return operand.Mem{Base: data, Index: at, Scale: 8}
}

// grover gives each arc a·(sum of the arcs) + b·(itself), for constants a and b.
func grover(_ number, constants operand.Mem) func([]reg.VecVirtual) []reg.VecVirtual {
	a, b := build.XMM(), build.XMM()
	build.VMOVDDUP(constants, a)
	build.VMOVDDUP(constants.Offset(8), b)
	return func(arcs []reg.VecVirtual) []reg.VecVirtual {
		total := sum(arcs, build.XMM)
		build.VMULPD(a, total, total)
		for _, x := range arcs {
			build.VFMADD213PD(total, b, x)
		}
		return arcs
	}
}

// packedGrover returns what emits grover's loop in place on whole vectors, which
// saves stores, or nil unless a vertex fills vectors with several arcs each.
func packedGrover(t number, degree int) func(arcs, constants, vertices reg.Register) {
	size, width, vector := degree*t.bytes, 32, build.YMM
	if size%width != 0 {
		width, vector = 16, build.XMM
	}
	if size%width != 0 || width == t.bytes {
		return nil
	}
	return func(arcs, constants, vertices reg.Register) {
		a, b := vector(), vector()
		build.VBROADCASTSD(operand.Mem{Base: constants}, a.AsY())
		build.VBROADCASTSD(operand.Mem{Base: constants, Disp: 8}, b.AsY())
		build.Label("packed")
		parts := make([]reg.VecVirtual, size/width)
		for i := range parts {
			parts[i] = vector()
			build.VMOVUPD(operand.Mem{Base: arcs, Disp: i * width}, parts[i])
		}
		// Adding the swapped halves leaves the total in the place of every arc.
		total := sum(parts, vector)
		for half := width / 2; half >= t.bytes; half /= 2 {
			swapped := vector()
			if half == 16 {
				build.VPERM2F128(operand.U8(1), total, total, swapped)
			} else {
				build.VPERMILPD(operand.U8(0b0101), total, swapped)
			}
			build.VADDPD(total, swapped, swapped)
			total = swapped
		}
		build.VMULPD(a, total, total)
		for i, x := range parts {
			build.VFMADD213PD(total, b, x)
			build.VMOVUPD(x, operand.Mem{Base: arcs, Disp: i * width})
		}
		build.ADDQ(operand.U32(size), arcs)
		build.DECQ(vertices)
		build.JNE(operand.LabelRef("packed"))
		build.VZEROUPPER()
		build.RET()
	}
}

func sum(terms []reg.VecVirtual, vector func() reg.VecVirtual) reg.VecVirtual {
	if len(terms) == 1 {
		return terms[0]
	}
	total := vector()
	build.VADDPD(sum(terms[:len(terms)/2], vector), sum(terms[len(terms)/2:], vector), total)
	return total
}

// dense multiplies by a matrix that is stored by columns.
func dense(t number, matrix operand.Mem) func([]reg.VecVirtual) []reg.VecVirtual {
	return func(arcs []reg.VecVirtual) []reg.VecVirtual {
		results := make([]reg.VecVirtual, len(arcs))
		for j := range results {
			results[j] = build.XMM()
		}
		for k, x := range arcs {
			for j, y := range results {
				entry := k*len(arcs) + j
				switch {
				case t.bytes == 8 && k == 0:
					build.VMULSD(matrix.Offset(8*entry), x, y)
				case t.bytes == 8:
					build.VFMADD231SD(matrix.Offset(8*entry), x, y)
				case k == 0:
					build.VMULPD(matrix.Offset(32*entry), x, y)
				default:
					build.VFMADD231PD(matrix.Offset(32*entry), x, y)
				}
			}
			if t.bytes == 16 {
				build.VPERMILPD(operand.U8(1), x, x)
				for j, y := range results {
					build.VFMADD231PD(matrix.Offset(32*(k*len(arcs)+j)+16), x, y)
				}
			}
		}
		return results
	}
}
