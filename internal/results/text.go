package results

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/qwbench/qwbench/internal/csvcell"
)

// keyDigits rounds away the last bits, in which 3 × 0.1 differs from 0.3.
const keyDigits = 15

func (r *Row) key(digits int) string {
	if r.Name != "" {
		return r.Name
	}
	return strconv.FormatFloat(r.Key, 'g', digits, 64)
}

// heading returns the names of the columns of text and of numbers.
func (l Layout) heading() (labels, numbers []string) {
	if l.Key != "" {
		labels = append(labels, l.Key)
	}
	switch {
	case l.Quantities != nil:
		return labels, l.Quantities
	case l.Complex:
		return append(labels, l.Basis.Parts...), []string{"real", "imag"}
	}
	return append(labels, l.Basis.Parts...), []string{l.Observable}
}

// lines yields a row as lines under the heading: one for quantities, and one for
// each entry of a vector.
func (l Layout) lines(row Row, keyDigits int, yield func(labels []string, numbers []float64) bool) {
	var (
		key, labels []string
		numbers     []float64
	)
	if l.Key != "" {
		key = append(key, row.key(keyDigits))
	}
	if l.Quantities != nil {
		for i := range l.Quantities {
			numbers = append(numbers, real(row.at(i)))
		}
		yield(key, numbers)
		return
	}
	i := 0
	for parts := range l.Basis.Names {
		z := row.at(i)
		labels, numbers = append(append(labels[:0], key...), parts...), append(numbers[:0], real(z))
		if l.Complex {
			numbers = append(numbers, imag(z))
		}
		if i++; !yield(labels, numbers) {
			return
		}
	}
}

type csvEncoder struct {
	*output
	Layout
}

func (e *csvEncoder) begin() { e.line(slices.Concat(e.heading()), nil) }
func (e *csvEncoder) end()   {}

func (e *csvEncoder) row(row Row) { e.lines(row, keyDigits, e.line) }

func (e *csvEncoder) line(labels []string, numbers []float64) bool {
	line := e.AvailableBuffer()
	for _, label := range labels {
		if label = csvcell.Text(label); strings.ContainsAny(label, ",\"\r\n") {
			label = `"` + strings.ReplaceAll(label, `"`, `""`) + `"`
		}
		line = append(append(line, label...), ',')
	}
	for _, x := range numbers {
		if !math.IsNaN(x) {
			line = strconv.AppendFloat(line, x, 'g', -1, 64)
		}
		line = append(line, ',')
	}
	line[len(line)-1] = '\n'
	return e.put(line)
}

// tableEncoder fixes the widths of its columns first, so that it can stream.
type tableEncoder struct {
	*output
	Layout
	widths []int
}

const (
	tableDigits = 12
	numberWidth = tableDigits + 6
	maxAcross   = 8 // the longest vectors that a table has one on a line
)

func (e *tableEncoder) begin() {
	if e.Quantities == nil && !e.Complex && e.Rows > 1 && e.Basis.Size <= maxAcross {
		for parts := range e.Basis.Names {
			e.Quantities = append(e.Quantities, strings.Join(parts, ","))
		}
	}
	labels, numbers := e.heading()
	nameWidth := 0
	if e.Quantities == nil {
		for parts := range e.Basis.Names {
			for _, part := range parts {
				nameWidth = max(nameWidth, min(utf8.RuneCountInString(part), 40))
			}
		}
	}
	for _, label := range labels {
		if label == e.Key {
			e.widths = append(e.widths, max(tableDigits+1, nameWidth))
		} else {
			e.widths = append(e.widths, max(len(label), nameWidth))
		}
	}
	for _, name := range numbers {
		e.widths = append(e.widths, max(numberWidth, utf8.RuneCountInString(name)))
	}
	e.line(slices.Concat(labels, numbers), nil)
}

func (e *tableEncoder) end() {}

func (e *tableEncoder) row(row Row) { e.lines(row, tableDigits, e.line) }

func (e *tableEncoder) line(labels []string, numbers []float64) bool {
	line, column := e.AvailableBuffer(), 0
	cell := func(text string) {
		line = append(line, text...)
		if column++; column < len(e.widths) {
			for range max(e.widths[column-1]-utf8.RuneCountInString(text), 0) + 2 {
				line = append(line, ' ')
			}
		}
	}
	for _, label := range labels {
		if strings.ContainsFunc(label, unicode.IsControl) {
			label = strconv.Quote(label) // a name must not break the line, or steer a terminal
		}
		cell(label)
	}
	for _, x := range numbers {
		switch {
		case math.IsNaN(x):
			cell("none")
		case x == 0:
			cell("0") // not −0
		default:
			cell(strconv.FormatFloat(x, 'g', tableDigits, 64))
		}
	}
	return e.put(append(line, '\n'))
}
