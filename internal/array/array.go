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
	"regexp"
	"strconv"
	"strings"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/npy"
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
	if start, _ := r.Peek(len(npy.Magic)); string(start) == npy.Magic {
		return readNPY(ctx, r)
	}
	return readText(ctx, transform.NewReader(r, textunicode.BOMOverride(transform.Nop)))
}

func readText(ctx context.Context, r io.Reader) (*mat.CDense, error) {
	const longestLine = 1 << 30
	var data []complex128
	columns, lines := 0, bufio.NewScanner(r)
	lines.Buffer(nil, longestLine)
	lines.Split(scanLines)
	for number := 1; lines.Scan(); number++ {
		line, _, _ := strings.Cut(lines.Text(), "#")
		if err := checkSeparators(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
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

// scanLines is bufio.ScanLines, but a carriage return alone ends a line too.
func scanLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 && end+1 < len(data) && data[end] == '\r' && data[end+1] != '\n' {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

var (
	commaInDigits  = regexp.MustCompile(`\d,\d`)
	otherSeparator = regexp.MustCompile(`\d(\s*;\s*|\s+)[-+]?\d`)
	emptyCell      = regexp.MustCompile(`(^|[,;])\s*[,;]\s*[^\s,;]`)
)

// checkSeparators refuses the rows whose numbers would be cut up or shifted.
func checkSeparators(line string) error {
	switch {
	case !strings.ContainsAny(line, ",;"):
	case otherSeparator.MatchString(line) && commaInDigits.MatchString(line):
		return errors.New("a comma may mark decimals here: write decimal points, and each row on a line of its own")
	case emptyCell.MatchString(line):
		return errors.New("a cell is empty: write 0 for zero, and no names of rows or columns")
	}
	return nil
}

func isSeparator(r rune) bool {
	const byteOrderMark = '\uFEFF'
	return unicode.IsSpace(r) || r == byteOrderMark || strings.ContainsRune(",;[]", r)
}

func finite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }
