package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

// rotate keeps the row that two successive rotations share in registers.
func rotate(w vec.Width) {
	begin("rotate"+w.Name, "func(z, rotations []float64, stride, width int)")
	z, stride, width := base("z"), inBytes(integer("stride")), integer("width")
	first, limit := base("rotations"), inBytes(length("rotations"))
	build.ADDQ(first, limit)
	for _, vectors := range []int{4, 2, 1} {
		countDown(width, vectors*w.Lanes, func() {
			row, rotation := clone(z), clone(first)
			carried := times(vectors, func(j int) reg.VecVirtual { return load(w, at(row, j*w.Bytes())) })
			countUp(rotation, limit, 16, func() {
				cos, sin := broadcast(w, at(rotation, 0)), broadcast(w, at(rotation, 8))
				for j, x := range carried {
					y, done := load(w, indexed(row, stride).Offset(j*w.Bytes())), w.Reg()
					build.VMULPD(sin, y, done)
					build.VMULPD(cos, y, y)
					build.VFMADD231PD(cos, x, done)
					build.VFNMADD213PD(y, sin, x)
					build.VMOVUPD(done, at(row, j*w.Bytes()))
				}
				build.ADDQ(stride, row)
			})
			for j, x := range carried {
				build.VMOVUPD(x, at(row, j*w.Bytes()))
			}
			advance(z, vectors*w.Bytes())
		})
	}
	end()
}

// distance returns (pole − origin) − offset, in that order of operations.
func distance(w vec.Width, pole operand.Mem, origin, offset reg.VecVirtual) reg.VecVirtual {
	d := load(w, pole)
	build.VSUBPD(origin, d, d)
	build.VSUBPD(offset, d, d)
	return d
}

func secularSums(w vec.Width) {
	begin("secularSums"+w.Name, "func(poles, weights []float64, origin, offset float64) (left, leftSlope, right, rightSlope float64)")
	poles, weights, limit := base("poles"), base("weights"), inBytes(length("poles"))
	origin, offset, one, nought := splat(w, "origin"), splat(w, "offset"), ones(w), w.Zero()
	sums, i := zeros(w, 4), zero()
	countUp(i, limit, w.Bytes(), func() {
		inverse := distance(w, indexed(poles, i), origin, offset)
		build.VDIVPD(inverse, one, inverse)
		weight := load(w, indexed(weights, i))
		for side, clamp := range []func(...operand.Op){build.VMINPD, build.VMAXPD} {
			term := w.Reg()
			clamp(nought, inverse, term)
			build.VMULPD(weight, term, term)
			build.VADDPD(term, sums[2*side], sums[2*side])
			build.VFMADD231PD(term, inverse, sums[2*side+1])
		}
	})
	for index, lanes := range sums {
		result, err := build.ReturnIndex(index).Resolve()
		if err != nil {
			panic(err)
		}
		build.VMOVSD(w.Sum(lanes), result.Addr)
	}
	end()
}

func loewner(w vec.Width) {
	begin("loewner"+w.Name, "func(weights, poles, sorted, origins, offsets []float64)")
	weights, poles, limit := base("weights"), base("poles"), inBytes(length("weights"))
	sorted, origins, offsets, roots := base("sorted"), base("origins"), base("offsets"), inBytes(length("offsets"))
	one, nought, i := ones(w), w.Zero(), zero()
	countUp(i, limit, w.Bytes(), func() {
		pole, product, j := load(w, indexed(poles, i)), w.Reg(), zero()
		build.VMOVAPD(one, product)
		countUp(j, roots, 8, func() {
			above, below := broadcast(w, indexed(origins, j)), broadcast(w, indexed(sorted, j))
			build.VSUBPD(pole, above, above)
			build.VADDPD(broadcast(w, indexed(offsets, j)), above, above)
			build.VSUBPD(pole, below, below)
			const equal = operand.U8(0)
			if w == vec.AVX512 {
				isZero := build.K()
				build.VCMPPD(equal, nought, below, isZero)
				build.VMOVAPD(one, isZero, below)
			} else {
				isZero := w.Reg()
				build.VCMPPD(equal, nought, below, isZero)
				build.VBLENDVPD(isZero, one, below, below)
			}
			build.VDIVPD(below, above, above)
			build.VMULPD(above, product, product)
		})
		build.VMOVUPD(product, indexed(weights, i))
	})
	end()
}

func secularVector(w vec.Width) {
	begin("secularVector"+w.Name, "func(v, poles, z []float64, origin, offset float64)")
	v, poles, z, limit := base("v"), base("poles"), base("z"), inBytes(length("v"))
	origin, offset, squares, i := splat(w, "origin"), splat(w, "offset"), w.Zero(), zero()
	countUp(i, limit, w.Bytes(), func() {
		entry := distance(w, indexed(poles, i), origin, offset)
		build.VDIVPD(entry, load(w, indexed(z, i)), entry)
		build.VFMADD231PD(entry, entry, squares)
		build.VMOVUPD(entry, indexed(v, i))
	})
	norm := w.Sum(squares)
	build.VSQRTSD(norm, norm, norm)
	build.VDIVSD(norm, ones(w).AsX(), norm)
	scale := broadcast(w, norm)
	i = zero()
	countUp(i, limit, w.Bytes(), func() {
		entry := w.Reg()
		build.VMULPD(indexed(v, i), scale, entry)
		build.VMOVUPD(entry, indexed(v, i))
	})
	end()
}
