package coined

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/qwbench/qwbench/internal/memory"
)

// Up to this degree the Fourier coin is cheapest as a matrix.
const maxFourierMatrix = 32

// A transform is the Fourier coin of one degree d. Large degrees, prime ones
// too, take O(d log d) by Bluestein's identity jk = (j² + k² − (j − k)²)/2,
// which turns the transform into a convolution with a chirp.
type transform struct {
	matrix []complex128

	chirp  []complex128 // exp(−πi·j²/d)
	kernel []complex128 // the transform of the conjugate chirp, with every scale factor
	roots  []complex128 // the first half of the roots of unity of the padded length
}

func newTransform(d int) (*transform, error) {
	t, scale := &transform{}, math.Sqrt(1/float64(d))
	if d <= maxFourierMatrix {
		for j := range d {
			for k := range d {
				t.matrix = append(t.matrix, complex(scale, 0)*root(j*k, d))
			}
		}
		return t, nil
	}
	length := 1 << bits.Len(uint(2*d-2))
	if err := memory.Fits(48*float64(length), "the Fourier coin of degree %d", d); err != nil {
		return nil, err
	}
	t.chirp, t.kernel, t.roots = make([]complex128, d), make([]complex128, length), make([]complex128, length/2)
	for j := range t.roots {
		t.roots[j] = root(j, length)
	}
	for j := range t.chirp {
		t.chirp[j] = root(j*j, 2*d)
		t.kernel[j] = cmplx.Conj(t.chirp[j]) * complex(scale/float64(length), 0)
		t.kernel[(length-j)%length] = t.kernel[j]
	}
	t.forward(t.kernel)
	return t, nil
}

// root returns exp(−2πi·j/n), exactly on the axes.
func root(j, n int) complex128 {
	j %= n
	quarter := 4 * j / n
	sin, cos := math.Sincos(math.Pi / 2 * float64(4*j-quarter*n) / float64(n))
	return complex(cos, -sin) * [...]complex128{1, -1i, -1, 1i}[quarter]
}

func (t *transform) apply(x []complex128, scratch *[]complex128) {
	if t.matrix != nil {
		multiply(x, t.matrix, grow(scratch, len(x)))
		return
	}
	y := grow(scratch, len(t.kernel))
	for j := range x {
		y[j] = x[j] * t.chirp[j]
	}
	clear(y[len(x):])
	t.forward(y)
	for j := range y {
		y[j] *= t.kernel[j]
	}
	t.backward(y)
	for j := range x {
		x[j] = y[j] * t.chirp[j]
	}
}

// forward is the radix-2 transform, with its result in bit-reversed order.
func (t *transform) forward(y []complex128) {
	for half, stride := len(y)/2, 1; half > 0; half, stride = half/2, 2*stride {
		for block := y; len(block) > 0; block = block[2*half:] {
			for j := range half {
				a, b := block[j], block[j+half]
				block[j], block[j+half] = a+b, (a-b)*t.roots[j*stride]
			}
		}
	}
}

// backward undoes forward, but for a factor of the length.
func (t *transform) backward(y []complex128) {
	for half, stride := 1, len(y)/2; stride > 0; half, stride = 2*half, stride/2 {
		for block := y; len(block) > 0; block = block[2*half:] {
			for j := range half {
				a, b := block[j], block[j+half]*cmplx.Conj(t.roots[j*stride])
				block[j], block[j+half] = a+b, a-b
			}
		}
	}
}
