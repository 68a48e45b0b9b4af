// Package dense multiplies real and complex matrices on packed, threaded SIMD
// kernels.
//
// A complex matrix keeps the real and the imaginary parts of each row apart, so
// that real kernels serve both kinds and a real factor costs half as much.
package dense

import (
	"unsafe"

	"github.com/qwbench/qwbench/internal/dense/kernel"
)

// A Matrix is a view of row-major storage. Its accessors take a pointer because
// the compiler would copy a value even for an inlined call.
type Matrix struct {
	Data       []float64
	Rows, Cols int
	Stride     int // from an entry to the one below it
	Imag       int // from a real part to its imaginary part, or 0 in a real matrix
}

// Pad rounds a length up to a whole number of vectors.
func Pad(n int) int { return (n + kernel.Block - 1) &^ (kernel.Block - 1) }

// Shape returns a matrix with no Data yet, whose rows have room for Pad(cols)
// entries. The parts of a complex one alternate at an even pitch.
func Shape(rows, cols int, isComplex bool) Matrix {
	pitch := Pad(cols)
	// A pitch with a large power of two puts a column in a few cache sets.
	if pitch%(16*kernel.Block) == 0 {
		pitch += kernel.Block
	}
	if isComplex {
		return Matrix{Rows: rows, Cols: cols, Stride: 2 * pitch, Imag: pitch}
	}
	return Matrix{Rows: rows, Cols: cols, Stride: pitch}
}

// Parts returns how many real numbers make up an entry.
func Parts(isComplex bool) int {
	if isComplex {
		return 2
	}
	return 1
}

// Size returns the number of values that a matrix from Shape takes.
func (m *Matrix) Size() int { return m.Rows * m.Stride }

// IsComplex reports whether the matrix has imaginary parts.
func (m *Matrix) IsComplex() bool { return m.Imag != 0 }

// Parts returns 1 for a real matrix and 2 for a complex one.
func (m *Matrix) Parts() int { return Parts(m.Imag != 0) }

// Part returns a view of the real (0) or imaginary (1) parts.
func (m Matrix) Part(part int) Matrix {
	m.Data, m.Imag = m.Data[part*m.Imag:], 0
	return m
}

// Slice returns a view of the block of that size with its corner at (i, j).
func (m Matrix) Slice(i, j, rows, cols int) Matrix {
	m.Data, m.Rows, m.Cols = m.Data[min(i*m.Stride+j, len(m.Data)):], rows, cols
	return m
}

// Row returns the real (0) or imaginary (1) parts of row i.
func (m *Matrix) Row(i, part int) []float64 { return m.Data[i*m.Stride+part*m.Imag:][:m.Cols] }

// From returns the storage from the start of row i on, for a kernel.
func (m *Matrix) From(i int) []float64 { return m.Data[i*m.Stride:] }

// checkBounds panics if the matrix reaches beyond its Data, as kernels would not.
func (m *Matrix) checkBounds() {
	if m.Rows > 0 && m.Cols > 0 {
		_ = m.Data[(m.Rows-1)*m.Stride+m.Imag+m.Cols-1]
	}
}

// At returns an entry.
func (m *Matrix) At(i, j int) complex128 {
	if m.Imag == 0 {
		return complex(m.Data[i*m.Stride+j], 0)
	}
	return complex(m.Data[i*m.Stride+j], m.Data[i*m.Stride+j+m.Imag])
}

// Set sets an entry. A real matrix takes the real part.
func (m *Matrix) Set(i, j int, x complex128) {
	m.Data[i*m.Stride+j+m.Imag] = imag(x)
	m.Data[i*m.Stride+j] = real(x)
}

// Zero clears the entries.
func (m Matrix) Zero() {
	for i := range m.Rows {
		for part := range m.Parts() {
			clear(m.Row(i, part))
		}
	}
}

// Copy sets the entries to those of a matrix of the same size and kind.
func (m Matrix) Copy(src Matrix) {
	for part := range m.Parts() {
		to, from := part*m.Imag, part*src.Imag
		for range m.Rows {
			copy(m.Data[to:to+m.Cols], src.Data[from:])
			to, from = to+m.Stride, from+src.Stride
		}
	}
}

// Split writes the parts of the first len(re) numbers of src.
func Split(re, im []float64, src []complex128) {
	im = im[:len(re)]
	for j, x := range src[:len(re)] {
		re[j], im[j] = real(x), imag(x)
	}
}

// Join undoes Split.
func Join(dst []complex128, re, im []float64) {
	dst, im = dst[:len(re)], im[:len(re)]
	for j, x := range re {
		dst[j] = complex(x, im[j])
	}
}

// A Buffer is storage that is used again and again. The zero value is ready.
// What it returns is valid until its next use, and holds whatever was there.
type Buffer struct{ data []float64 }

// Floats returns n values that start on a cache line.
func (b *Buffer) Floats(n int) []float64 {
	if len(b.data) < n {
		const line = 64
		data := make([]float64, n+line/8)
		b.data = data[-uintptr(unsafe.Pointer(&data[0]))%line/8:]
	}
	return b.data[:n]
}

// Matrix returns a matrix laid out by Shape.
func (b *Buffer) Matrix(rows, cols int, isComplex bool) Matrix {
	m := Shape(rows, cols, isComplex)
	m.Data = b.Floats(m.Size())
	return m
}

// New returns a zero matrix laid out by Shape.
func New(rows, cols int, isComplex bool) Matrix { return new(Buffer).Matrix(rows, cols, isComplex) }
