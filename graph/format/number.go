package format

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// parseCount reads up to 18 digits, which cannot overflow.
func parseCount[T string | []byte](text T) (n int64, ok bool) {
	if len(text) == 0 || len(text) > 18 {
		return 0, false
	}
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = 10*n + int64(digit)
	}
	return n, true
}

// count reads a number that the file must have.
func (in *input) count(word []byte, what string) (int64, error) {
	n, ok := parseCount(word)
	if !ok {
		return 0, in.expected(what, word)
	}
	return n, nil
}

// parseFloat reads a number with a decimal point, NaN and the infinities too.
func parseFloat(text []byte) (float64, bool) {
	if x, ok := parseShortDecimal(text); ok {
		return x, true
	}
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		x, err = strconv.ParseFloat(floatSpellings.Replace(string(text)), 64)
	}
	// ParseFloat also takes Go's own 1_000 and 0x1p4.
	foreign := bytes.IndexByte(text, '_') >= 0 || bytes.IndexByte(text, 'x') >= 0 || bytes.IndexByte(text, 'X') >= 0
	return x, !foreign && (err == nil || errors.Is(err, strconv.ErrRange))
}

// The typographic minus, and Fortran's exponent.
var floatSpellings = strings.NewReplacer("−", "-", "D+", "e+", "D-", "e-", "d+", "e+", "d-", "e-")

// parseShortDecimal reads up to 15 digits around a point. They and the power of
// ten are both exact as floats, so their quotient is rounded correctly.
func parseShortDecimal(text []byte) (float64, bool) {
	if len(text) == 0 || len(text) > 15 {
		return 0, false
	}
	var digits int64
	decimals := 0
	for i, c := range text {
		switch {
		case c-'0' <= 9:
			digits = 10*digits + int64(c-'0')
		case c == '.' && decimals == 0 && i < len(text)-1:
			decimals = len(text) - 1 - i
		default:
			return 0, false
		}
	}
	return float64(digits) / math.Pow10(decimals), true
}

// weight reads an edge's weight, in a format whose numbers have a point.
func (in *input) weight(text []byte) (float64, error) {
	if in.IgnoreWeights {
		in.report.ignore("weights")
		return 1, nil
	}
	return in.finite(text, text)
}

// finite reads a number, and blames a failure on its original spelling.
func (in *input) finite(text, original []byte) (float64, error) {
	x, ok := parseFloat(text)
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, in.expected("a finite number as the weight", original)
	}
	return x, nil
}

// Numbers as spreadsheets show them, with or without groups of thousands.
var (
	pointNumber = regexp.MustCompile(`^[-+−]?(\d*|[1-9]\d{0,2}([,'’ \x{a0}\x{202f}]\d{3})+)(\.\d+)?([eE][-+]?\d+)?$`)
	commaNumber = regexp.MustCompile(`^[-+−]?(\d*|[1-9]\d{0,2}([.'’ \x{a0}\x{202f}]\d{3})+)(,\d+)?([eE][-+]?\d+)?$`)

	groupMarks = strings.NewReplacer("'", "", "’", "", " ", "", "\u00a0", "", "\u202f", "")
)

// isNumber reports whether a cell is a number under either decimal mark.
func isNumber(cell string) bool {
	if _, ok := parseFloat([]byte(cell)); ok {
		return true
	}
	return strings.ContainsAny(cell, "0123456789") && (pointNumber.MatchString(cell) || commaNumber.MatchString(cell))
}

// decimals reads the numbers of a table, whose decimal mark may be a comma.
type decimals struct {
	in    *input
	comma Choice
}

// newDecimals settles the mark by the first of the cells that can only be read
// in one way. Failing that, 1,234 is a fraction between semicolons, which exist
// to free the comma, and elsewhere it stays ambiguous.
func newDecimals(in *input, delimiter byte, cells []string) *decimals {
	d := &decimals{in, in.DecimalComma}
	for _, cell := range cells {
		d.learn(cell)
	}
	if d.comma == Auto && delimiter == ';' && strings.Contains(strings.Join(cells, ""), ",") {
		d.comma = Yes
	}
	return d
}

func (d *decimals) learn(cell string) {
	if d.comma != Auto || !strings.ContainsAny(cell, ".,") {
		return
	}
	switch point, comma := pointNumber.MatchString(cell), commaNumber.MatchString(cell); {
	case point && !comma:
		d.comma = No
	case comma && !point:
		d.comma = Yes
	}
}

func (d *decimals) parse(cell []byte) (float64, error) {
	if d.comma != Yes || bytes.IndexByte(cell, '.') < 0 {
		if x, ok := parseFloat(cell); ok && !math.IsNaN(x) && !math.IsInf(x, 0) {
			return x, nil
		}
	}
	text := string(cell)
	d.learn(text)
	switch {
	case d.comma == Yes && commaNumber.MatchString(text):
		d.in.report.remark("decimal commas")
		text = strings.Replace(strings.ReplaceAll(groupMarks.Replace(text), ".", ""), ",", ".", 1)
	case d.comma == Auto && strings.Contains(text, ",") && pointNumber.MatchString(text):
		return 0, d.in.errorf("the comma in %s may mark decimals or thousands: give --decimal comma or --decimal point", excerpt(text))
	case d.comma != Yes && pointNumber.MatchString(text):
		text = strings.ReplaceAll(groupMarks.Replace(text), ",", "")
	case strings.ContainsAny(text, ".,") && isNumber(text):
		return 0, d.in.expected("one decimal mark throughout, or the one of --decimal", cell)
	}
	return d.in.finite([]byte(text), cell)
}

// appendWeight writes the shortest text that reads back as the same float.
func appendWeight(dst []byte, x float64) []byte {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.AppendInt(dst, int64(x), 10)
	}
	return strconv.AppendFloat(dst, x, 'g', -1, 64)
}
