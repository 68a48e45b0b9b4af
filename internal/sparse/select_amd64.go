package sparse

import (
	"unsafe"

	"github.com/qwbench/qwbench/internal/simd"
)

type (
	stepAssembly func(y, x, previous *float64, code []int32, values, diagonal *float64, potential float64, f *[4]float64, ahead bool)
	sumAssembly  func(dst *complex128, slices int, c []complex128, vectors *float64, stride int, add bool)
)

// selectKernels gives the AVX-512 tier the AVX2 kernels: they wait on loads that
// are scattered or unaligned, which wider registers do not make faster.
func selectKernels(tier simd.Tier, field field, lanes int) kernels {
	if tier == simd.Portable {
		return portableKernels(field, lanes)
	}
	step := [...][5]stepAssembly{
		unitField:    {1: stepUnit1, 2: stepUnit2, 4: stepUnit4},
		realField:    {1: stepReal1, 2: stepReal2, 4: stepReal4},
		complexField: {2: stepComplex2, 4: stepComplex4},
	}[field][lanes]
	sum := [...]sumAssembly{1: sum1, 2: sum2, 4: sum4}[lanes]
	return kernels{
		step: func(t *tile, first int, y, x, previous []float64, f *factors) {
			at := first * lanes
			step(&y[at], &x[at], &previous[at], t.code, unsafe.SliceData(t.values), unsafe.SliceData(t.diagonal),
				t.potential, (*[4]float64)(unsafe.Pointer(f)), t.scattered)
		},
		sum: func(dst, c []complex128, vectors []float64, stride int, add bool) {
			whole := len(dst) / height * height
			if whole > 0 {
				sum(&dst[0], whole/height, c, &vectors[0], stride, add)
			}
			if whole < len(dst) {
				sumPortable(dst[whole:], c, vectors[whole*lanes:], stride, lanes, add)
			}
		},
		alternate: func(dst []complex128, unit complex128, weights, vectors []float64, stride int, add bool) {
			whole := len(dst) / height * height
			if whole > 0 {
				alternate2(&dst[0], whole/height, &unit, weights, &vectors[0], stride, add)
			}
			if whole < len(dst) {
				alternatePortable(dst[whole:], unit, weights, vectors[whole*2:], stride, add)
			}
		},
	}
}
