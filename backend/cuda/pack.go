//go:build cuda

package cuda

// Conversions between callers' matrices and the bytes that go to a device.

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
)

type number interface{ int32 | float64 | complex128 }

// bytesOf returns the memory of xs, not a copy.
func bytesOf[T number](xs []T) []byte {
	var x T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(xs))), len(xs)*int(unsafe.Sizeof(x)))
}

func fieldOf(h backend.Hermitian) nv.Field {
	if h.Real != nil {
		return nv.Real
	}
	return nv.Complex
}

// packHermitian returns the upper triangle of h/scale, row-major, with zeros
// below. The scale is a power of two, so that it costs no accuracy, and brings
// the largest entry near 1: cuSOLVER does not promise to guard against overflow
// as LAPACK does.
func packHermitian(h backend.Hermitian) (packed []byte, scale float64) {
	n := h.Order()
	var parts []float64
	if h.Real != nil {
		m := h.Real.RawSymmetric()
		parts = make([]float64, n*n)
		for i := range n {
			copy(parts[i*n+i:], m.Data[i*m.Stride+i:i*m.Stride+n])
		}
	} else {
		m := h.Complex.RawCMatrix()
		parts = make([]float64, 2*n*n)
		for i := range n {
			copy(bytesOf(parts[2*(i*n+i):]), bytesOf(m.Data[i*m.Stride+i:i*m.Stride+n]))
			parts[2*(i*n+i)+1] = 0
		}
	}
	largest := 0.0
	for _, x := range parts {
		largest = max(largest, math.Abs(x))
	}
	_, exponent := math.Frexp(largest)
	scale = math.Ldexp(1, min(max(exponent, -1022), 1022))
	inverse := 1 / scale
	for i := range parts {
		parts[i] *= inverse
	}
	return bytesOf(parts), scale
}

// A stateRange is some consecutive states of a block. On a device they are
// interleaved: entry j of each state, then entry j+1 of each.
type stateRange struct{ first, count int }

func (r stateRange) pack(dst []complex128, block *mat.CDense) {
	m := block.RawCMatrix()
	for i := range r.count {
		for j, x := range m.Data[(r.first+i)*m.Stride:][:m.Cols] {
			dst[j*r.count+i] = x
		}
	}
}

func (r stateRange) unpack(block *mat.CDense, src []complex128) {
	m := block.RawCMatrix()
	for i := range r.count {
		state := m.Data[(r.first+i)*m.Stride:][:m.Cols]
		for j := range state {
			state[j] = src[j*r.count+i]
		}
	}
}

// splitStates cuts count states into ranges of at most the given width.
func splitStates(count, width int) []stateRange {
	width = max(1, width)
	var ranges []stateRange
	for first := 0; first < count; first += width {
		ranges = append(ranges, stateRange{first, min(width, count-first)})
	}
	return ranges
}
