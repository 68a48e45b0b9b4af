// Package results streams the rows of a simulation as a table, CSV, JSON or .npy.
package results

import (
	"bufio"
	"context"
	"encoding/binary"
	"io"
	"iter"
	"math"

	"github.com/qwbench/qwbench/internal/array"
)

// Format is a kind of output, named by its extension.
type Format string

// The formats.
const (
	Table Format = ".txt"
	CSV   Format = ".csv"
	JSON  Format = ".json"
	NPY   Format = ".npy"
)

// Layout describes the rows before any is computed.
type Layout struct {
	Model      string
	Observable string

	Rows int
	Key  string // what tells rows apart, such as "time"; empty for a single row

	// A row has a value for each of the Quantities, or else is a vector of the
	// Observable over the Basis.
	Quantities []string
	Basis      Basis
	Complex    bool
}

// Basis names the entries of a vector.
type Basis struct {
	Plural string   // such as "arcs"
	Parts  []string // what names an entry, such as "tail" and "head"
	Size   int
	Names  iter.Seq[[]string] // the parts of each entry; the slice may be reused
}

func (l Layout) width() int { return len(l.Quantities) + l.Basis.Size }

// Row is a key and its values. A quantity that does not exist is NaN.
type Row struct {
	Key  float64
	Name string // if set, it is shown in place of the key

	// The values are Reals or Complexes, or else Value computes them.
	Reals     []float64
	Complexes []complex128
	Value     func(i int) complex128
}

func (r *Row) at(i int) complex128 {
	switch {
	case r.Value != nil:
		return r.Value(i)
	case r.Complexes != nil:
		return r.Complexes[i]
	}
	return complex(r.Reals[i], 0)
}

// encoder writes a format. It leaves errors to the Writer, which gets them from
// the buffer.
type encoder interface {
	begin()
	row(Row)
	end()
}

// Writer takes the rows that a Layout promised.
type Writer struct {
	out     *output
	encoder encoder
	begun   bool
}

// NewWriter returns a Writer that writes nothing before the first row.
func NewWriter(ctx context.Context, w io.Writer, format Format, layout Layout) *Writer {
	out := &output{Writer: bufio.NewWriterSize(w, 1<<16), ctx: ctx}
	encoders := map[Format]encoder{
		Table: &tableEncoder{output: out, Layout: layout},
		CSV:   &csvEncoder{output: out, Layout: layout},
		JSON:  &jsonEncoder{output: out, Layout: layout},
		NPY:   &npyEncoder{output: out, Layout: layout},
	}
	return &Writer{out: out, encoder: encoders[format]}
}

// Write adds a row.
func (w *Writer) Write(row Row) error {
	if !w.begun {
		w.encoder.begin()
		w.begun = true
	}
	w.encoder.row(row)
	return w.out.err
}

// Close ends the output, after the last row.
func (w *Writer) Close() error {
	if w.encoder.end(); w.out.err != nil {
		return w.out.err
	}
	return w.out.Flush()
}

// output remembers the first failure, and counts the end of the context as one.
type output struct {
	*bufio.Writer
	ctx    context.Context
	writes int
	err    error
}

// put reports whether to go on.
func (o *output) put(data []byte) bool {
	if o.writes++; o.err == nil && o.writes%4096 == 0 {
		o.err = o.ctx.Err()
	}
	if o.err == nil {
		_, o.err = o.Write(data)
	}
	return o.err == nil
}

const npyBatch = 512 // values

type npyEncoder struct {
	*output
	Layout
	batch [16 * npyBatch]byte
}

func (e *npyEncoder) begin() { e.put(array.NPYHeader(e.Rows, e.width(), e.Complex)) }
func (e *npyEncoder) end()   {}

func (e *npyEncoder) row(row Row) {
	size := 8
	if e.Complex {
		size = 16
	}
	for first, width := 0, e.width(); first < width; first += npyBatch {
		count := min(npyBatch, width-first)
		// Stored values have loops of their own, as a fine grid spends much of its time here.
		switch {
		case row.Reals != nil && !e.Complex:
			for i, x := range row.Reals[first:][:count] {
				e.set(i, x)
			}
		case row.Complexes != nil && e.Complex:
			for i, z := range row.Complexes[first:][:count] {
				e.set(2*i, real(z))
				e.set(2*i+1, imag(z))
			}
		default:
			for i := range count {
				z := row.at(first + i)
				if e.set(size/8*i, real(z)); e.Complex {
					e.set(2*i+1, imag(z))
				}
			}
		}
		if !e.put(e.batch[:size*count]) {
			return
		}
	}
}

func (e *npyEncoder) set(i int, x float64) {
	binary.LittleEndian.PutUint64(e.batch[8*i:8*i+8], math.Float64bits(x))
}
