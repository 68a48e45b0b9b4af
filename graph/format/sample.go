package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// A sample is the first rows of a table, from which its layout is worked out.
type sample struct {
	delimiter byte
	margin    int
	rows      []row
	all       bool // the rows are the whole file
}

type row struct {
	line  int
	cells []string
}

func (r row) cell(column int) string {
	if column < 0 {
		return ""
	}
	return get(r.cells, column, "")
}

const (
	sampleRows = 200
	// mostTitles is how many rows may stand above a table.
	mostTitles = 10
)

// tableSample looks at the start of the text without using it up.
func (in *input) tableSample() *sample {
	// Comments or long lines may fill the first chunk.
	for size := chunkSize; in.sample == nil; {
		text, all := in.lines.peek(size)
		s := splitSample(text, all, in.chooseDelimiter(text))
		if all || len(s.rows) >= 3 || len(text) < size || size > 256*chunkSize {
			s.removeMargin()
			in.sample = s
		}
		size = 2 * len(text)
	}
	return in.sample
}

// table reads the file itself in the way that suited the sample.
func (s *sample) table(in *input) *table {
	return &table{lines: &in.lines, delimiter: s.delimiter, margin: s.margin}
}

func splitSample(text []byte, all bool, delimiter byte) *sample {
	s := &sample{delimiter: delimiter}
	t := &table{lines: linesOf(text), delimiter: delimiter}
	for t.next() {
		if len(s.rows) == sampleRows {
			return s
		}
		s.rows = append(s.rows, row{t.line, strs(t.cells)})
	}
	s.all = all && t.err == nil
	return s
}

func strs(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = string(cell)
	}
	return texts
}

func (s *sample) removeMargin() {
	for i, r := range s.rows {
		if empty := slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }); i == 0 || empty < s.margin {
			s.margin = empty
		}
	}
	for i := range s.rows {
		s.rows[i].cells = s.rows[i].cells[s.margin:]
	}
}

// chooseDelimiter takes the mark that splits the most rows, if it splits a good
// share of them and blanks do not explain the rows better.
func (in *input) chooseDelimiter(text []byte) byte {
	first, _, _ := bytes.Cut(text, []byte("\n"))
	if in.Delimiter != 0 {
		return in.Delimiter
	}
	if stated := statedDelimiter(first); stated != 0 {
		return stated
	}
	var best *sample
	bestScore := 0
	for _, delimiter := range []byte("\t;,|") {
		if bytes.IndexByte(text, delimiter) < 0 {
			continue
		}
		s := splitSample(text, false, delimiter)
		split := countRows(s.rows, func(r row) bool { return len(r.cells) > 1 })
		score := split + countRows(s.rows, func(r row) bool { return extent(r.cells) > 1 })
		if score > bestScore && (2*split >= len(s.rows) || split >= len(s.rows)-mostTitles && len(s.rows[len(s.rows)-1].cells) > 1 && split > 1) {
			best, bestScore = s, score
		}
	}
	if best == nil {
		return blanks
	}
	saysCSV := in.Format == CSV || extension(in.name) == "csv"
	if best.delimiter == ',' && saysCSV || !blanksFitBetter(best, splitSample(text, false, blanks)) {
		return best.delimiter
	}
	return blanks
}

var commaInNumber = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)

// blanksFitBetter reports whether rows that a mark splits are really separated
// by blanks: tabs may only align, and a comma or a bar may be inside a cell.
func blanksFitBetter(marked, spaced *sample) bool {
	// The mark is inside quotes that only blanks set off, as in: a "b, c".
	cutsQuotes := func(r row) bool { return strings.Contains(r.cell(0), ` "`) && strings.Count(r.cell(0), `"`)%2 == 1 }
	if len(spaced.rows) >= len(marked.rows) && slices.ContainsFunc(marked.rows, cutsQuotes) &&
		countRows(spaced.rows, func(r row) bool { return len(r.cells) > 1 }) > 0 {
		return true
	}
	if len(spaced.rows) != len(marked.rows) {
		return false
	}
	width := commonWidth(spaced.rows)
	for i, r := range spaced.rows {
		var fits bool
		switch other := marked.rows[i].cells; marked.delimiter {
		case '\t':
			aligned := len(other) > 2 && other[1] == "" && !strings.Contains(strings.Join(other, ""), " ")
			fits = len(r.cells) == width && (allNumbers(r.cells) || aligned)
		case ',':
			stray := func(cell string) bool { return strings.Contains(cell, ",") && !commaInNumber.MatchString(cell) }
			fits = !slices.ContainsFunc(r.cells, stray) && (allNumbers(r.cells) || !strings.Contains(r.cell(0)+r.cell(1), ","))
		case '|':
			fits = len(other) != commonWidth(marked.rows) || len(other) > 2 && strings.Contains(other[len(other)/2], " ")
		}
		if !fits || len(r.cells) < 2 {
			return false
		}
	}
	return true
}

func countRows(rows []row, passes func(row) bool) int {
	count := 0
	for _, r := range rows {
		if passes(r) {
			count++
		}
	}
	return count
}

func allRows(rows []row, passes func(row) bool) bool { return countRows(rows, passes) == len(rows) }

// allNumbers reports whether each cell is a number or empty.
func allNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && !isNumber(cell) })
}

// commonWidth is the number of cells that most rows have, less the columns on
// the right that no row uses. In a tie, later rows win over titles.
func commonWidth(rows []row) int {
	counts := map[int]int{}
	width, used := 0, 0
	for _, r := range rows {
		if counts[len(r.cells)]++; counts[len(r.cells)] >= counts[width] {
			width = len(r.cells)
		}
		used = max(used, extent(r.cells))
	}
	return min(width, used)
}
