package format

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

const npyMagic = "\x93NUMPY"

// npyArray is a square matrix, or a stack of them. It is read entry by entry,
// so memory goes with the edges and a false shape allocates nothing.
type npyArray struct {
	in          *input
	matrices, n int64
	byColumn    bool
	kind        byte // b, i, u or f
	size        int  // of an entry, in bytes
	bigEndian   bool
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

func (a *npyArray) read(size int, what string) ([]byte, error) {
	data, err := a.in.bytes.Peek(size)
	if err == nil {
		_, err = a.in.bytes.Discard(size)
	}
	if err != nil {
		return nil, a.in.binaryError(err, a.offset+len(data), what)
	}
	a.offset += size
	return data, nil
}

var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(b1|[iu][1248]|f[48])['"]`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

func (a *npyArray) readHeader() error {
	const what = "the header of a .npy file"
	start, err := a.read(len(npyMagic)+4, what)
	if err != nil {
		return err
	}
	if string(start[:len(npyMagic)]) != npyMagic {
		return a.in.expected(what, start)
	}
	version, length := start[len(npyMagic)], int(binary.LittleEndian.Uint16(start[len(npyMagic)+2:]))
	if version > 1 { // the length has two more bytes, which only a record type needs
		if high, err := a.read(2, what); err != nil || high[0]|high[1] != 0 {
			return a.in.errorf("expected %s, under 64 kB long", what)
		}
	}
	header, err := a.read(length, what)
	if err != nil {
		return err
	}
	kind, shape := npyType.FindSubmatch(header), npyShape.FindSubmatch(header)
	if kind == nil || shape == nil {
		return a.in.expected("an array of booleans, integers, float32 or float64", header)
	}
	a.bigEndian, a.kind, a.size = string(kind[1]) == ">", kind[2][0], int(kind[2][1]-'0')
	a.byColumn = npyFortran.Match(header)
	return a.setShape(string(shape[1]))
}

func (a *npyArray) setShape(shape string) error {
	sides := strings.FieldsFunc(shape, func(r rune) bool { return r == ',' || r == ' ' || r == 'L' })
	if len(sides) == 2 {
		sides = append([]string{"1"}, sides...)
	}
	matrices, hasCount := parseCount(get(sides, 0, ""))
	n, hasOrder := parseCount(get(sides, 1, ""))
	if len(sides) != 3 || !hasCount || !hasOrder || sides[1] != sides[2] || matrices > 1 && (a.byColumn || n == 0) {
		return a.in.errorf("expected a square matrix, or a stack of them in C order, found the shape %s", excerpt(shape))
	}
	a.matrices, a.n = matrices, n
	return nil
}

func (a *npyArray) matrix() (*csr.Data, error) {
	g, err := newNumbered(a.in, entries, a.n, 0)
	if err != nil {
		return nil, err
	}
	for i := range int32(a.n) {
		for j := range int32(a.n) {
			entry, err := a.read(a.size, "more entries of the matrix")
			if err != nil {
				return nil, err
			}
			e := link{from: i, to: j, weight: a.value(entry)}
			if a.byColumn {
				e.from, e.to = j, i
			}
			if math.IsNaN(e.weight) || math.IsInf(e.weight, 0) {
				return nil, a.in.errorf("entry [%d, %d]: expected a finite number as the weight, found %v", e.from, e.to, e.weight)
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

func (a *npyArray) value(entry []byte) float64 {
	var word uint64
	for i, c := range entry {
		if a.bigEndian {
			i = len(entry) - 1 - i
		}
		word |= uint64(c) << (8 * i)
	}
	switch unused := 64 - 8*a.size; {
	case a.kind == 'f' && a.size == 4:
		return float64(math.Float32frombits(uint32(word)))
	case a.kind == 'f':
		return math.Float64frombits(word)
	case a.kind == 'i':
		return float64(int64(word<<unused) >> unused)
	}
	return float64(word)
}

func writeNPY(w *Writer, d *csr.Data) error {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %[1]d), }", d.N)
	// The data start at a multiple of 64 bytes.
	header += strings.Repeat(" ", 63-(len(npyMagic)+4+len(header))%64) + "\n"
	w.add(npyMagic, "\x01\x00")
	w.text = binary.LittleEndian.AppendUint16(w.text, uint16(len(header)))
	w.add(header)
	return w.denseRows(d, func(_ int, row []float64) {
		for _, x := range row {
			w.text = binary.LittleEndian.AppendUint64(w.text, math.Float64bits(x))
		}
		w.spill()
	})
}
