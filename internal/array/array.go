// Package array reads vectors and matrices of numbers, from NumPy's .npy files
// and from text, and writes the header of an .npy file.
package array

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/cmplx"
	"os"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
)

// ReadMatrix reads a file of finite numbers. An array of one dimension is one row.
//
// Text has a row on each line, with spaces, commas or semicolons between the
// numbers and # before a comment. Complex ones look like 1+2i or (1+2j).
func ReadMatrix(ctx context.Context, path string) (*mat.CDense, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	m, err := read(ctx, bufio.NewReaderSize(file, 1<<16))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// ReadVector is ReadMatrix for a single row or column.
func ReadVector(ctx context.Context, path string) ([]complex128, error) {
	m, err := ReadMatrix(ctx, path)
	if err != nil {
		return nil, err
	}
	if rows, columns := m.Dims(); rows > 1 && columns > 1 {
		return nil, fmt.Errorf("%s has %d rows of %d numbers, and one row or column is needed: write a complex number as 1+2i", path, rows, columns)
	}
	return m.RawCMatrix().Data, nil
}

var errEmpty = errors.New("there are no numbers")

func read(ctx context.Context, r *bufio.Reader) (*mat.CDense, error) {
	if start, _ := r.Peek(len(magic)); bytes.Equal(start, []byte(magic)) {
		return readNPY(ctx, r)
	}
	return readText(ctx, r)
}

func readText(ctx context.Context, r io.Reader) (*mat.CDense, error) {
	const longestLine = 1 << 30
	var data []complex128
	columns, lines := 0, bufio.NewScanner(r)
	lines.Buffer(nil, longestLine)
	for number := 1; lines.Scan(); number++ {
		line, _, _ := strings.Cut(lines.Text(), "#")
		before := len(data)
		for field := range strings.FieldsFuncSeq(line, isSeparator) {
			z, err := strconv.ParseComplex(strings.ReplaceAll(field, "j", "i"), 128)
			if err != nil || !finite(z) {
				return nil, fmt.Errorf("line %d: %.40q is not a finite number such as 0.5 or 1+2i", number, field)
			}
			if data = append(data, z); len(data)%(1<<18) == 0 {
				if err := errors.Join(ctx.Err(), memory.Fits(32*float64(len(data)), "the array")); err != nil {
					return nil, err
				}
			}
		}
		if count := len(data) - before; columns == 0 {
			columns = count
		} else if count != 0 && count != columns {
			return nil, fmt.Errorf("line %d has %d numbers, but the rows before it have %d", number, count, columns)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if columns == 0 {
		return nil, errEmpty
	}
	return mat.NewCDense(len(data)/columns, columns, data), nil
}

func isSeparator(r rune) bool {
	const byteOrderMark = '\uFEFF'
	return unicode.IsSpace(r) || r == byteOrderMark || strings.ContainsRune(",;[]", r)
}

func finite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }
