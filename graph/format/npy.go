package format

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/cmplx"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/npy"
)

// npyArray is a square matrix, or a stack of them. It is read entry by entry,
// so memory goes with the edges and a false shape allocates nothing.
type npyArray struct {
	*npy.Header
	in          *input
	matrices, n int64
	offset      int
}

func openNPY(in *input) decoder {
	a := &npyArray{in: in}
	err := a.readHeader()
	return func(bool) (*csr.Data, error) {
		if err != nil {
			return nil, err
		}
		if a.matrices == 0 {
			return nil, io.EOF
		}
		a.matrices--
		return a.matrix()
	}
}

func (a *npyArray) readHeader() (err error) {
	if a.Header, err = npy.ReadHeader(a.in.bytes); err != nil {
		return a.in.errorf("%w", err)
	}
	sides := a.Shape
	if len(sides) == 2 {
		sides = append([]int64{1}, sides...)
	}
	if len(sides) != 3 || sides[1] != sides[2] || sides[0] > 1 && (a.ByColumn || sides[1] == 0) {
		return a.in.errorf("expected a square matrix, or a stack of them in C order, found the shape %s (save a list of edges as text, one to a row)", excerpt(fmt.Sprint(a.Shape)))
	}
	a.matrices, a.n, a.offset = sides[0], sides[1], a.Length
	return nil
}

func (a *npyArray) entry() (complex128, error) {
	data, err := a.in.bytes.Peek(a.EntrySize)
	if err != nil {
		return 0, a.in.binaryError(err, a.offset+len(data), "more entries of the matrix")
	}
	z := a.Decode(data)
	a.offset += a.EntrySize
	_, err = a.in.bytes.Discard(a.EntrySize)
	return z, err
}

func (a *npyArray) matrix() (*csr.Data, error) {
	g, err := newNumbered(a.in, entries, a.n, 0)
	if err != nil {
		return nil, err
	}
	for i := range int32(a.n) {
		for j := range int32(a.n) {
			z, err := a.entry()
			if err != nil {
				return nil, err
			}
			e := link{from: i, to: j, weight: real(z)}
			if a.ByColumn {
				e.from, e.to = j, i
			}
			if cmplx.IsNaN(z) || cmplx.IsInf(z) || imag(z) != 0 {
				return nil, a.in.errorf("entry [%d, %d]: expected a finite real number as the weight, found %v", e.from, e.to, z)
			}
			if err := g.addEntry(e); err != nil {
				return nil, err
			}
		}
	}
	if a.matrices == 0 {
		if err := a.in.expectEnd(a.offset); err != nil {
			return nil, err
		}
	}
	return g.finish()
}

func writeNPY(w *Writer, d *csr.Data) error {
	w.text = append(w.text, npy.MatrixHeader(d.N, d.N, false)...)
	return w.denseRows(d, func(_ int, row []float64) {
		for _, x := range row {
			w.text = binary.LittleEndian.AppendUint64(w.text, math.Float64bits(x))
		}
		w.spill()
	})
}
