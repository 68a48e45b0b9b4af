package coined

import (
	"unsafe"

	"github.com/qwbench/qwbench/internal/simd"
)

// An assembly kernel reads arc j of the run at in[from[j]], or at in[j] if from
// is nil, and writes likewise. It works in place unless only to is given.
type assembly func(out, in *float64, to, from *int32, vertices int, coin *float64)

// selectKernel returns the fused kernel for the coin and degree of v, if the
// tier has one.
func selectKernel[T number](c *coins[T], v int) fusedKernel[T] {
	if c.spec.Tier == simd.Portable {
		return nil
	}
	d, coin := c.spec.degree(v), c.spec.Coins[c.spec.coinIndex(v)]
	var (
		kernels   [2][]assembly // real and complex, from degree 2
		constants []float64
	)
	if coin.Kind == Grover {
		kernels = [2][]assembly{
			{groverReal2, groverReal3, groverReal4, groverReal5, groverReal6, groverReal7, groverReal8},
			{groverComplex2, groverComplex3, groverComplex4, groverComplex5, groverComplex6, groverComplex7, groverComplex8},
		}
		constants = []float64{2 / float64(d), -1} // the weights of the sum and of the arc itself
		if coin.Negated {
			constants = []float64{-2 / float64(d), 1}
		}
	} else {
		kernels = [2][]assembly{
			{denseReal2, denseReal3, denseReal4, denseReal5, denseReal6, denseReal7, denseReal8},
			{denseComplex2, denseComplex3, denseComplex4, denseComplex5, denseComplex6, denseComplex7, denseComplex8},
		}
		constants = c.columns(v)
	}
	kernel := kernels[1][d-2]
	if isReal[T]() {
		kernel = kernels[0][d-2]
	}
	return func(out, in view[T], first, vertices int) {
		outData, to := out.pointers(first)
		inData, from := in.pointers(first)
		kernel(outData, inData, to, from, vertices, &constants[0])
	}
}

// columns returns the matrix of the coin of v, column by column. A complex entry
// a + ib is laid out as (a, a, −b, b), to multiply an amplitude and its swap.
func (c *coins[T]) columns(v int) []float64 {
	var entries []float64
	d := c.spec.degree(v)
	for k := range d {
		column := make([]T, d)
		column[k] = 1
		c.apply(column, run{first: v, end: v + 1}, &scratch[T]{})
		for _, entry := range column {
			x := widen(entry)
			if entries = append(entries, real(x)); !isReal[T]() {
				entries = append(entries, real(x), -imag(x), imag(x))
			}
		}
	}
	return entries
}

func (v view[T]) pointers(first int) (data *float64, index *int32) {
	if v.index == nil {
		return (*float64)(unsafe.Pointer(&v.data[first])), nil
	}
	return (*float64)(unsafe.Pointer(&v.data[0])), &v.index[first]
}
