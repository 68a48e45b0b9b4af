// Package npy reads and writes the headers of NumPy's .npy files, and decodes
// their entries. npyio cannot go entry by entry, and panics on some damaged headers.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// A Header describes an array of numbers.
type Header struct {
	Shape     []int64
	ByColumn  bool // the first index runs fastest, as in Fortran
	EntrySize int  // in bytes
	Length    int  // of the header itself, in bytes

	kind      byte // b, i, u, f or c
	bigEndian bool
}

var (
	typePattern  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(b1|[iu][1248]|f[248]|c8|c16)['"]`)
	orderPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	shapePattern = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
	sidePattern  = regexp.MustCompile(`\d+`)
)

// ReadHeader reads up to the first entry.
func ReadHeader(r io.Reader) (*Header, error) {
	text, length, err := readDict(r)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("expected the header of a .npy file, found the end of the file")
	}
	if err != nil {
		return nil, err
	}
	kind, shape := typePattern.FindStringSubmatch(text), shapePattern.FindStringSubmatch(text)
	if kind == nil || shape == nil {
		return nil, fmt.Errorf("expected an array of numbers or booleans, found %.80q", strings.TrimSpace(text))
	}
	h := &Header{ByColumn: orderPattern.MatchString(text), Length: length, kind: kind[2][0], bigEndian: kind[1] == ">"}
	// The patterns admit only digits, and ParseInt caps what is too large.
	h.EntrySize, _ = strconv.Atoi(kind[2][1:])
	for _, digits := range sidePattern.FindAllString(shape[1], -1) {
		side, _ := strconv.ParseInt(digits, 10, 64)
		h.Shape = append(h.Shape, side)
	}
	return h, nil
}

// readDict returns the Python dict of a header, and the offset of its end.
func readDict(r io.Reader) (text string, end int, err error) {
	start := make([]byte, len(Magic)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return "", 0, err
	}
	if string(start[:len(Magic)]) != Magic {
		return "", 0, fmt.Errorf("expected the header of a .npy file, found %q", start)
	}
	var length [4]byte
	field := length[:]
	if version := start[len(Magic)]; version == 1 {
		field = length[:2]
	}
	if _, err := io.ReadFull(r, field); err != nil {
		return "", 0, err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > math.MaxUint16 { // only a record type needs more
		return "", 0, errors.New("expected the header of a .npy file, under 64 kB long")
	}
	dict := make([]byte, size)
	_, err = io.ReadFull(r, dict)
	return string(dict), len(start) + len(field) + len(dict), err
}

// Decode returns the value of an entry of EntrySize bytes.
func (h *Header) Decode(entry []byte) complex128 {
	if half := len(entry) / 2; h.kind == 'c' {
		return complex(h.decodeReal(entry[:half]), h.decodeReal(entry[half:]))
	}
	return complex(h.decodeReal(entry), 0)
}

func (h *Header) decodeReal(entry []byte) float64 {
	var bits uint64
	for i, b := range entry {
		if h.bigEndian {
			i = len(entry) - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	switch unused := 64 - 8*len(entry); {
	case h.kind == 'b' || h.kind == 'u':
		return float64(bits)
	case h.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case len(entry) == 2:
		return float16(uint16(bits))
	case len(entry) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// float16 reads a sign, 5 bits of exponent with bias 15, and 10 of fraction.
func float16(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// MatrixHeader returns what precedes the little-endian float64 or complex128
// entries of a matrix, by rows.
func MatrixHeader(rows, columns int, isComplex bool) []byte {
	kind := "<f8"
	if isComplex {
		kind = "<c16"
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", kind, rows, columns)
	// The data start at a multiple of 64 bytes.
	text += strings.Repeat(" ", 63-(len(Magic)+4+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}
