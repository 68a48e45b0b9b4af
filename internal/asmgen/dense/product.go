package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

// A tile is two vectors wide, and its sums fill three quarters of the registers.
const tileVectors = 2

func tileRows(w vec.Width) int { return w.Registers * 3 / 4 / tileVectors }

func tile(w vec.Width) {
	begin("tile"+w.Name, "func(c, a, b []float64, cStride, aStride, rows, depth int, alpha float64, overwrite bool)")
	a, b, c := base("a"), base("b"), base("c")
	stride, rows, depth := inBytes(integer("cStride")), integer("rows"), integer("depth")
	height := tileRows(w)

	row := clone(c)
	for range height {
		for offset := 0; offset < tileVectors*w.Bytes(); offset += 64 {
			build.PREFETCHT0(at(row, offset))
		}
		build.PREFETCHT0(at(row, tileVectors*w.Bytes()-8))
		build.ADDQ(stride, row)
	}

	// A pointer and the stride address three rows of A.
	aStride := inBytes(integer("aStride"))
	thirds := []reg.Register{a}
	for len(thirds) < height/3 {
		next := sum(thirds[len(thirds)-1], aStride)
		build.LEAQ(operand.Mem{Base: next, Index: aStride, Scale: 2}, next)
		thirds = append(thirds, next)
	}
	entry := func(i, k int) operand.Mem {
		if i%3 == 0 {
			return at(thirds[i/3], 8*k)
		}
		return operand.Mem{Base: thirds[i/3], Index: aStride, Scale: uint8(i % 3), Disp: 8 * k}
	}

	sums := times(height, func(int) []reg.VecVirtual { return zeros(w, tileVectors) })
	for _, unroll := range []int{4, 1} {
		countDown(depth, unroll, func() {
			for k := range unroll {
				for offset := 0; offset < tileVectors*w.Bytes(); offset += 64 {
					build.PREFETCHT0(at(b, (k+8)*tileVectors*w.Bytes()+offset))
				}
				right := times(tileVectors, func(j int) reg.VecVirtual { return load(w, at(b, (k*tileVectors+j)*w.Bytes())) })
				for i := range height {
					left := broadcast(w, entry(i, k))
					for j := range right {
						build.VFMADD231PD(left, right[j], sums[i][j])
					}
				}
			}
			cursor(thirds).advance(8 * unroll)
			advance(b, unroll*tileVectors*w.Bytes())
		})
	}

	alpha, accumulate, done := splat(w, "alpha"), label("accumulate"), label("done")
	finish := func(scale func(v reg.VecVirtual, old operand.Mem)) {
		for i := range height {
			for j, v := range sums[i] {
				scale(v, at(c, j*w.Bytes()))
				build.VMOVUPD(v, at(c, j*w.Bytes()))
			}
			build.ADDQ(stride, c)
			build.DECQ(rows)
			build.JZ(done)
		}
	}
	overwrite := build.Load(build.Param("overwrite"), build.GP8())
	build.TESTB(overwrite, overwrite)
	build.JZ(accumulate)
	finish(func(v reg.VecVirtual, _ operand.Mem) { build.VMULPD(alpha, v, v) })
	build.JMP(done)
	build.Label(string(accumulate))
	finish(func(v reg.VecVirtual, old operand.Mem) { build.VFMADD213PD(old, alpha, v) })
	build.Label(string(done))
	end()
}

func spread(w vec.Width) {
	width := tileVectors * w.Lanes
	begin("spread"+w.Name, "func(dst, src []float64, stride, depth, panels int)")
	dst, src, stride, depth := base("dst"), base("src"), inBytes(integer("stride")), integer("depth")
	panelSize := build.GP64()
	build.IMUL3Q(operand.U32(uint32(8*width)), depth, panelSize)
	countDown(depth, 1, func() {
		from, to := clone(src), clone(dst)
		countDown(integer("panels"), 1, func() {
			build.PREFETCHT0(operand.Mem{Base: from, Index: stride, Scale: 4})
			for j := range tileVectors {
				build.VMOVUPD(load(w, at(from, j*w.Bytes())), at(to, j*w.Bytes()))
			}
			advance(from, 8*width)
			build.ADDQ(panelSize, to)
		})
		build.ADDQ(stride, src)
		advance(dst, 8*width)
	})
	end()
}

// transpose moves blocks of 4 or 2 rows by 2 columns. Memory limits it, so both
// tiers share it.
func transpose() {
	begin("transposeAVX2", "func(dst, src []float64, dstStride, srcStride, rows, columns int)")
	dst, src, rows := base("dst"), base("src"), integer("rows")
	dstStride, srcStride := inBytes(integer("dstStride")), inBytes(integer("srcStride"))
	for _, height := range []int{4, 2} {
		countDown(rows, height, func() {
			from, to, below := clone(src), clone(dst), build.GP64()
			build.LEAQ(operand.Mem{Base: src, Index: srcStride, Scale: 2}, below)
			countDown(integer("columns"), 2, func() {
				v := times(3, func(int) reg.VecVirtual { return build.YMM() })
				even, odd, out := v[0].AsX(), v[1].AsX(), v[2].AsX()
				build.VMOVUPD(at(from, 0), even)
				build.VMOVUPD(indexed(from, srcStride), odd)
				if height == 4 {
					even, odd, out = v[0], v[1], v[2]
					build.VINSERTF128(operand.U8(1), at(below, 0), even, even)
					build.VINSERTF128(operand.U8(1), indexed(below, srcStride), odd, odd)
					advance(below, 16)
				}
				build.VUNPCKLPD(odd, even, out)
				build.VMOVUPD(out, at(to, 0))
				build.VUNPCKHPD(odd, even, out)
				build.VMOVUPD(out, indexed(to, dstStride))
				advance(from, 16)
				build.LEAQ(operand.Mem{Base: to, Index: dstStride, Scale: 2}, to)
			})
			build.LEAQ(operand.Mem{Base: src, Index: srcStride, Scale: uint8(height)}, src)
			advance(dst, 8*height)
		})
	}
	end()
}

// rowPointers returns pointers to the next rows of a matrix, and moves past them.
func rowPointers(matrix, stride reg.Register, n int) []reg.Register {
	return times(n, func(int) reg.Register {
		row := clone(matrix)
		build.ADDQ(stride, matrix)
		return row
	})
}

// interleave is limited by memory too.
func interleave() {
	begin("interleaveAVX2", "func(dst []complex128, re, im []float64)")
	dst, re, im, limit, j := base("dst"), base("re"), base("im"), inBytes(length("re")), zero()
	countUp(j, limit, 32, func() {
		const order = operand.U8(0b11_01_10_00) // lanes 0, 2, 1, 3
		x, y, pairs := build.YMM(), build.YMM(), build.YMM()
		to := operand.Mem{Base: dst, Index: j, Scale: 2}
		build.VPERMPD(order, indexed(re, j), x)
		build.VPERMPD(order, indexed(im, j), y)
		build.VUNPCKLPD(y, x, pairs)
		build.VMOVUPD(pairs, to)
		build.VUNPCKHPD(y, x, pairs)
		build.VMOVUPD(pairs, to.Offset(32))
	})
	end()
}

func scale(w vec.Width) {
	begin("scale"+w.Name, "func(y, x []float64, alpha float64)")
	y, x, limit, alpha, j := base("y"), base("x"), inBytes(length("y")), splat(w, "alpha"), zero()
	countUp(j, limit, w.Bytes(), func() {
		product := w.Reg()
		build.VMULPD(indexed(x, j), alpha, product)
		build.VMOVUPD(product, indexed(y, j))
	})
	end()
}

func dots(w vec.Width) {
	begin("dots"+w.Name, "func(y, a, x []float64, stride int, alpha float64)")
	y, count, a, stride := base("y"), length("y"), base("a"), inBytes(integer("stride"))
	x, width, alpha := base("x"), inBytes(length("x")), splat(w, "alpha")
	for _, group := range []int{4, 1} {
		countDown(count, group, func() {
			rows, sums, j := rowPointers(a, stride, group), zeros(w, group), zero()
			countUp(j, width, w.Bytes(), func() {
				xj := load(w, indexed(x, j))
				for r, row := range rows {
					build.VFMADD231PD(indexed(row, j), xj, sums[r])
				}
			})
			for r := range rows {
				total := w.Sum(sums[r])
				build.VFMADD213SD(at(y, 8*r), alpha.AsX(), total)
				build.VMOVSD(total, at(y, 8*r))
			}
			advance(y, 8*group)
		})
	}
	end()
}

func combine(w vec.Width) {
	begin("combine"+w.Name, "func(y, a, x []float64, stride int, alpha float64)")
	y, width, a, stride := base("y"), inBytes(length("y")), base("a"), inBytes(integer("stride"))
	x, count, alpha := base("x"), length("x"), splat(w, "alpha")
	for _, group := range []int{4, 1} {
		countDown(count, group, func() {
			rows, j := rowPointers(a, stride, group), zero()
			factors := times(group, func(r int) reg.VecVirtual {
				factor := broadcast(w, at(x, 8*r))
				build.VMULPD(alpha, factor, factor)
				return factor
			})
			countUp(j, width, w.Bytes(), func() {
				yj := load(w, indexed(y, j))
				for r, row := range rows {
					build.VFMADD231PD(indexed(row, j), factors[r], yj)
				}
				build.VMOVUPD(yj, indexed(y, j))
			})
			advance(x, 8*group)
		})
	}
	end()
}
