package array

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
)

// The format is handled here because npyio cannot write an array row by row,
// and panics on some damaged headers.

const magic = "\x93NUMPY"

// NPYHeader returns what precedes the little-endian float64 or complex128
// entries of a matrix, by rows, in an .npy file.
func NPYHeader(rows, columns int, isComplex bool) []byte {
	kind := "<f8"
	if isComplex {
		kind = "<c16"
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }", kind, rows, columns)
	// The data start at a multiple of 64 bytes.
	text += strings.Repeat(" ", 63-(len(magic)+4+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(text))), text...)
}

var (
	typePattern  = regexp.MustCompile(`'descr':\s*'([<>|])(b1|[iu][1248]|f[48]|c8|c16)'`)
	shapePattern = regexp.MustCompile(`'shape':\s*\(\s*(?:(\d{1,15})\s*,)??\s*(\d{1,15})\s*,?\s*\)`)
	orderPattern = regexp.MustCompile(`'fortran_order':\s*True`)
)

func readNPY(ctx context.Context, r io.Reader) (*mat.CDense, error) {
	header, err := readHeader(r)
	if err != nil {
		return nil, fmt.Errorf("the .npy header is damaged: %w", err)
	}
	kind, shape := typePattern.FindStringSubmatch(header), shapePattern.FindStringSubmatch(header)
	if kind == nil || shape == nil {
		return nil, fmt.Errorf("an array of numbers in one or two dimensions is needed, and the header says %.120q", strings.TrimSpace(header))
	}
	// The patterns admit only digits, and Atoi caps what is too large.
	size, _ := strconv.Atoi(kind[2][1:])
	rows, _ := strconv.Atoi(shape[1])
	columns, _ := strconv.Atoi(shape[2])
	if shape[1] == "" {
		rows = 1
	}
	if rows == 0 || columns == 0 {
		return nil, errEmpty
	}
	if err := memory.Fits(16*float64(rows)*float64(columns), "an array of %d×%d numbers", rows, columns); err != nil {
		return nil, err
	}

	m, byColumns, entry := mat.NewCDense(rows, columns, nil), orderPattern.MatchString(header), make([]byte, size)
	for i := range rows * columns {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if _, err := io.ReadFull(r, entry); err != nil {
			return nil, fmt.Errorf("the file ends after %d of its %d numbers: %w", i, rows*columns, err)
		}
		z := decode(entry, kind[2][0], kind[1] == ">")
		if !finite(z) {
			return nil, fmt.Errorf("number %d is %v: numbers must be finite", i, z)
		}
		if byColumns {
			m.Set(i%rows, i/rows, z)
		} else {
			m.Set(i/columns, i%columns, z)
		}
	}
	return m, nil
}

func readHeader(r io.Reader) (string, error) {
	start := make([]byte, len(magic)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return "", err
	}
	length := make([]byte, 4)
	if start[len(magic)] == 1 { // version 1 has a shorter field
		length = length[:2]
	}
	if _, err := io.ReadFull(r, length); err != nil {
		return "", err
	}
	size := binary.LittleEndian.Uint32(length[:4])
	if size > math.MaxUint16 {
		return "", errors.New("it is too long")
	}
	header := make([]byte, size)
	_, err := io.ReadFull(r, header)
	return string(header), err
}

func decode(entry []byte, kind byte, bigEndian bool) complex128 {
	size := len(entry)
	if kind == 'c' {
		return complex(real(decode(entry[:size/2], 'f', bigEndian)), real(decode(entry[size/2:], 'f', bigEndian)))
	}
	var bits uint64
	for i, b := range entry {
		if bigEndian {
			i = size - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	switch unused := 64 - 8*size; {
	case kind == 'f' && size == 4:
		return complex(float64(math.Float32frombits(uint32(bits))), 0)
	case kind == 'f':
		return complex(math.Float64frombits(bits), 0)
	case kind == 'i':
		return complex(float64(int64(bits<<unused)>>unused), 0)
	}
	return complex(float64(bits), 0)
}
