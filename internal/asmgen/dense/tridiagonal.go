package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

// turn returns cx + sy, and sets x to cy − sx. It overwrites y.
func turn(w vec.Width, x, y, cos, sin reg.VecVirtual) reg.VecVirtual {
	first := w.Reg()
	build.VMULPD(sin, y, first)
	build.VMULPD(cos, y, y)
	build.VFMADD231PD(cos, x, first)
	build.VFNMADD213PD(y, sin, x)
	return first
}

func rotate(w vec.Width) {
	begin("rotate"+w.Name, "func(x, y []float64, cos, sin float64)")
	x, y, limit, cos, sin, j := base("x"), base("y"), inBytes(length("x")), splat(w, "cos"), splat(w, "sin"), zero()
	countUp(j, limit, w.Bytes(), func() {
		xj := load(w, indexed(x, j))
		build.VMOVUPD(turn(w, xj, load(w, indexed(y, j)), cos, sin), indexed(x, j))
		build.VMOVUPD(xj, indexed(y, j))
	})
	end()
}

// scalar emits an operation on low lanes into a new register. Operands are in the
// order of the formula.
func scalar(emit func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	result := build.XMM()
	emit(b, a, result)
	return result
}

func loadScalar(from operand.Mem) reg.VecVirtual {
	v := build.XMM()
	build.VMOVSD(from, v)
	return v
}

// stepQR uses the formulas and names of its portable twin. It applies each rotation
// to Z while it waits for the division of the next.
func stepQR(w vec.Width) {
	begin("stepQR"+w.Name, "func(d, e, z []float64, stride, width int, shift float64)")
	d, e, count, z := base("d"), base("e"), length("e"), base("z")
	stride, width := inBytes(integer("stride")), inBytes(integer("width"))
	mul := func(a, b operand.Op) reg.VecVirtual { return scalar(build.VMULSD, a, b) }
	shift, one := build.Load(build.Param("shift"), build.XMM()), ones(w).AsX()
	pivot := scalar(build.VSUBSD, loadScalar(at(d, 0)), shift)
	pivotSquared, cos, sin := mul(pivot, pivot), ones(w), w.Zero()
	previous := clone(e)                    // the first store there is overwritten
	upper, pendingWidth := clone(z), zero() // the first round has no rotation to apply
	applyPending := func() {
		j := zero()
		countUp(j, pendingWidth, 64, func() {
			for offset := 0; offset < 64; offset += w.Bytes() {
				first, second := indexed(upper, j).Offset(offset), indexed(z, j).Offset(offset)
				x := load(w, first)
				build.VMOVUPD(turn(w, x, load(w, second), cos, sin), first)
				build.VMOVUPD(x, second)
			}
		})
		build.MOVQ(z, upper)
		build.ADDQ(stride, z)
		build.MOVQ(width, pendingWidth)
	}

	countDown(count, 1, func() {
		below := loadScalar(at(e, 0))
		squared := scalar(build.VADDSD, pivotSquared, mul(below, below))
		inverse, radius := scalar(build.VDIVSD, one, squared), build.XMM()
		build.VSQRTSD(squared, squared, radius)
		next := scalar(build.VSUBSD, loadScalar(at(d, 8)), shift)
		beside, left, unscaled := mul(cos.AsX(), below), mul(cos.AsX(), pivot), mul(pivot, next)
		build.VFNMADD231SD(below, beside, unscaled)
		applyPending()
		build.VMOVSD(mul(sin.AsX(), radius), at(previous, 0))
		build.VMULSD(mul(unscaled, unscaled), inverse, pivotSquared)
		build.VMULSD(radius, inverse, inverse)
		build.VBROADCASTSD(mul(pivot, inverse), cos)
		build.VBROADCASTSD(mul(below, inverse), sin)
		build.VMULSD(unscaled, inverse, pivot)
		build.VMULSD(cos.AsX(), beside, beside)
		build.VFMADD231SD(sin.AsX(), next, beside)
		build.VFMADD231SD(sin.AsX(), beside, left)
		build.VMOVSD(scalar(build.VADDSD, left, shift), at(d, 0))

		build.MOVQ(e, previous)
		advance(d, 8)
		advance(e, 8)
	})
	build.VMOVSD(mul(sin.AsX(), pivot), at(previous, 0))
	build.VFMADD213SD(shift, cos.AsX(), pivot)
	build.VMOVSD(pivot, at(d, 0))
	applyPending()
	end()
}

// recur carries the two rows above the one that it loads in registers.
func recur(w vec.Width) {
	const vectors = 2
	begin("recur"+w.Name, "func(previous, current, sum, d, e []float64, coefficient float64)")
	previous, current, total, d, e := base("previous"), base("current"), base("sum"), base("d"), base("e")
	limit, coefficient, i, offset := inBytes(length("d")), splat(w, "coefficient"), zero(), zero()
	above, toAbove := zeros(w, vectors), w.Zero()
	here := times(vectors, func(j int) reg.VecVirtual { return load(w, at(current, j*w.Bytes())) })
	countUp(i, limit, 8, func() {
		diagonal, toBelow := broadcast(w, indexed(d, i)), broadcast(w, indexed(e, i))
		for j := range vectors {
			in := func(strip reg.Register) operand.Mem { return indexed(strip, offset).Offset(j * w.Bytes()) }
			next, below, sum := load(w, in(previous)), load(w, in(current).Offset(vectors*w.Bytes())), load(w, in(total))
			build.VFMSUB231PD(toAbove, above[j], next)
			build.VFMADD231PD(diagonal, here[j], next)
			build.VFMADD231PD(toBelow, below, next)
			build.VFMADD231PD(coefficient, next, sum)
			build.VMOVUPD(next, in(previous))
			build.VMOVUPD(sum, in(total))
			build.VMOVAPD(here[j], above[j])
			build.VMOVAPD(below, here[j])
		}
		build.VMOVAPD(toBelow, toAbove)
		advance(offset, vectors*w.Bytes())
	})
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
