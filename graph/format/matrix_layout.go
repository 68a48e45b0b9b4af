package format

import (
	"math"
	"slices"
	"strings"
)

// matrixLayout is how a table would be read as an adjacency matrix.
type matrixLayout struct {
	n           int
	rowNames    bool
	columnNames []string
	headerLine  int
	body        []row // the sample's rows of entries
}

func (l *matrixLayout) entries(r row) []string {
	if l.rowNames {
		return r.cells[1:]
	}
	return r.cells
}

func areEntries(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		return cell != "" && !isNumber(cell) && !strings.EqualFold(cell, "true") && !strings.EqualFold(cell, "false")
	})
}

// isBitRow reports whether a row is zeros and ones with nothing between.
func isBitRow(cells []string) bool {
	return len(cells) == 1 && len(cells[0]) > 1 && strings.Trim(cells[0], "01") == ""
}

func (s *sample) matrixLayout(header Choice) matrixLayout {
	rows := s.rows
	if len(rows) == 0 {
		return matrixLayout{}
	}
	width := commonWidth(rows)
	if at := slices.IndexFunc(rows, func(r row) bool { return isBitRow(r.cells) }); at >= 0 && width == 1 {
		return matrixLayout{n: len(rows[at].cells[0]), body: rows[at:]}
	}
	for titles := 0; titles < mostTitles && len(rows) > 1 && header != No && isMatrixTitle(rows[0], rows[1], width); titles++ {
		rows = rows[1:]
	}
	top, below := rows[0], rows[1:]
	topCells := top.cells[:min(width, len(top.cells))]
	named := matrixLayout{n: width - 1, rowNames: true, columnNames: topCells[max(len(topCells)-(width-1), 0):], headerLine: top.line, body: below}
	textual := func(r row) bool { return !areEntries(r.cells[:1]) }
	headsColumn := func(r row) bool { return slices.Contains(named.columnNames, r.cells[0]) }
	switch {
	case len(below) == 0 || header == No:
	case len(named.columnNames) == named.n && named.n > 0 &&
		(top.cells[0] == "" && !slices.Contains(named.columnNames, "") ||
			allRows(below, headsColumn) && (textual(top) || len(topCells) < width) ||
			allRows(below, textual) && !areEntries(named.columnNames) ||
			len(topCells) < width && width > 4 && noNumbers(topCells) && areNumbered(below)):
		return named
	case len(topCells) == width && (header == Yes || !areEntries(topCells[1:]) && !textual(below[0]) ||
		width > 3 && areSerial(topCells) && (s.all && len(below) == width || !s.all && width > len(below) && !areNumbered(rows))):
		return matrixLayout{n: width, columnNames: topCells, headerLine: top.line, body: below}
	}
	if header != No && len(below) > 0 && len(topCells) < width && textual(top) && areEntries(below[0].cells) {
		return matrixLayout{n: width, body: below} // under a title with about as many words as it has columns
	}
	if width > 1 && allRows(rows, textual) {
		return matrixLayout{n: width - 1, rowNames: true, body: rows}
	}
	return matrixLayout{n: width, body: rows}
}

// isMatrixTitle reports whether a row is neither names nor entries.
func isMatrixTitle(r, next row, width int) bool {
	if extent(r.cells) == 1 && width > 2 {
		return len(r.cells) == 1 || !isNumber(r.cells[0])
	}
	return !areEntries(r.cells) && (len(r.cells) < width-1 || extent(r.cells) > width || !areEntries(next.cells[1:]) && noNumbers(next.cells))
}

// matrixOrEdges tells the two kinds of table apart.
func (in *input) matrixOrEdges() (Format, error) {
	s := in.tableSample()
	l := s.matrixLayout(in.Header)
	if in.Columns != nil || len(l.body) == 0 || s.headsEdges() && (l.columnNames == nil || !l.rowNames || l.columnNames[0] != l.body[0].cells[0]) {
		return EdgeList, nil
	}
	square := l.body[:min(len(l.body), l.n)]
	// A further matrix starts after a blank line or a title.
	surplus := len(l.body) > l.n && l.body[l.n].line == l.body[l.n-1].line+1 && areEntries(l.entries(l.body[l.n]))
	headsFirstRow := func(column string) bool { return headsSameVertex(l.body[0].cells[0], column) }
	switch named := l.rowNames && l.columnNames != nil; {
	case s.hasPandasHeader() && named && len(l.body) != l.n:
		return EdgeList, nil
	case named && l.n > 2 && slices.Contains(l.columnNames, l.body[0].cells[0]) && noNumbers(l.columnNames) && !noNumbers(l.body[0].cells):
		return Matrix, nil
	case !areEntries(l.entries(l.body[0])):
		return EdgeList, nil
	case isBitRow(l.body[0].cells) && !surplus && len(square) == l.n || isBitRow(l.body[0].cells) && l.n > 10:
		return Matrix, nil
	case named && (slices.ContainsFunc(l.columnNames, headsFirstRow) || l.n > 2 && !surplus):
		return Matrix, nil
	case l.n > 3 && !surplus:
		return Matrix, nil
	case !s.all || len(l.body) != l.n || l.n < 2 || l.n == 2 && l.rowNames:
		return EdgeList, nil
	}
	return in.smallTable(l)
}

// headsEdges reports whether a header names the ends of edges. V1 and V2 do, but
// with V3 after them they may as well be the first vertices of a matrix.
func (s *sample) headsEdges() bool {
	at := s.knownHeader()
	if at < 0 {
		return false
	}
	_, target, _ := knownEnds(s.rows[at], s.rows[at+1:])
	last, next := heading(s.rows[at].cell(target)), heading(s.rows[at].cell(target+1))
	stem := last[:len(last)-1]
	return next != stem+"3" && next != stem+"c" || stem == ""
}

// smallTable decides on two rows of two numbers, or three of three.
func (in *input) smallTable(l matrixLayout) (Format, error) {
	binary, mirrored, whole := true, true, true
	for i, r := range l.body {
		cells := l.entries(r)
		if len(cells) < l.n || !areEntries(cells) {
			return EdgeList, nil
		}
		for j, cell := range cells[:l.n] {
			x, isPlain := parseFloat([]byte(cell))
			if math.IsNaN(x) || math.IsInf(x, 0) {
				return EdgeList, nil
			}
			binary = binary && (x == 0 || x == 1)
			mirrored = mirrored && cell == get(l.entries(l.body[j]), i, "") && (i != j || x == 0)
			whole = whole && (j == 2 || isPlain && x >= 0 && x == math.Trunc(x))
		}
	}
	switch {
	case l.rowNames || l.columnNames != nil && mirrored || !whole && (l.n == 3 || mirrored):
		return Matrix, nil
	case l.n == 2 && !binary && !mirrored:
		return EdgeList, nil
	}
	return "", in.errorAt(l.body[0].line, "%d rows of %[1]d numbers may be an adjacency matrix or a list of edges: give --format matrix or --format edgelist", l.n)
}
