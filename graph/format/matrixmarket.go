package format

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// marketBanner is the first line of a Matrix Market file.
type marketBanner struct{ layout, field, symmetry string }

func (in *input) marketBanner() (b marketBanner, err error) {
	line, _ := in.lines.content("#")
	words := strings.Fields(strings.ToLower(string(line[:min(len(line), 200)])))
	if len(words) < 5 || strings.TrimLeft(words[0], "%") != "matrixmarket" || words[1] != "matrix" ||
		!slices.Contains([]string{"coordinate", "array"}, words[2]) ||
		!slices.Contains([]string{"pattern", "integer", "unsigned-integer", "real", "double", "complex"}, words[3]) ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, words[4]) {
		return b, in.expected(`a banner such as "%%MatrixMarket matrix coordinate real general"`, line)
	}
	b = marketBanner{words[2], words[3], words[4]}
	if b.field == "complex" && (!in.IgnoreWeights || b.layout == "array") {
		return b, in.errorf("expected real weights, found a complex matrix (--ignore-weights reads the pattern of a sparse one)")
	}
	return b, nil
}

func readMatrixMarket(in *input) (*csr.Data, error) {
	banner, err := in.marketBanner()
	if err != nil {
		return nil, err
	}
	n, count, err := banner.size(in)
	if err != nil {
		return nil, err
	}
	g, err := newNumbered(in, entries, n, 1)
	if err != nil {
		return nil, err
	}
	if banner.symmetry == "symmetric" || banner.symmetry == "hermitian" {
		g.style = stated
	}
	header := in.lines.number
	// An array runs down the columns, from the first row that its symmetry stores.
	at := link{from: banner.firstRow(0)}
	for done := range count {
		line, ok := in.lines.content("%#")
		if !ok {
			return nil, in.truncated("%d entries, as line %d says, and after %d", count, header, done)
		}
		e := at
		if banner.layout == "array" {
			e.weight, err = in.finite(line, line)
			if at.from++; int64(at.from) == n {
				at = link{from: banner.firstRow(at.to + 1), to: at.to + 1}
			}
		} else {
			e, err = banner.coordinate(g, line)
		}
		if err == nil {
			err = banner.add(g, e)
		}
		if err != nil {
			return nil, err
		}
	}
	if line, ok := in.lines.content("%#"); ok {
		return nil, in.expected(fmt.Sprintf("the end of the file after %d entries", count), line)
	}
	d, err := g.finish()
	if err == nil && d.Parallel && in.MergeRepeats == Auto && in.Directed != No {
		in.warnAt(0, "repeated entries are read as parallel edges (--repeats merge joins equal ones)")
	}
	return d, err
}

// size reads the line that gives the order and the number of stored entries.
func (b marketBanner) size(in *input) (n, count int64, err error) {
	line, _ := in.lines.content("%#")
	words := bytes.Fields(line[:min(len(line), 200)])
	n, hasRows := parseCount(get(words, 0, nil))
	columns, hasColumns := parseCount(get(words, 1, nil))
	count, hasCount := parseCount(get(words, 2, nil))
	if !hasRows || !hasColumns || hasCount != (b.layout == "coordinate") {
		return 0, 0, in.expected("the numbers of rows, of columns and, unless it is an array, of entries", line)
	}
	if n != columns {
		return 0, 0, in.errorf("expected a square matrix, found %d rows and %d columns", n, columns)
	}
	switch {
	case hasCount:
	case b.symmetry == "general":
		count = n * n
	default:
		count = n*(n+1)/2 - n*int64(b.firstRow(0))
	}
	return n, count, nil
}

func (b marketBanner) firstRow(column int32) int32 {
	switch b.symmetry {
	case "general":
		return 0
	case "skew-symmetric":
		return column + 1
	}
	return column
}

func (b marketBanner) coordinate(g *draft, line []byte) (link, error) {
	in := g.in
	e, rest, err := g.pair(line)
	if err == nil && b.field != "pattern" {
		var word []byte
		word, rest = cutWord(rest)
		e.weight, err = in.weight(word)
	}
	if err == nil && len(rest) > 0 && b.field != "complex" {
		err = in.expected("the end of an entry of a "+b.field+" matrix", bytes.TrimSpace(rest))
	}
	if err == nil && e.weight == 0 {
		in.warnAt(in.lines.number, "a stored zero is read as an edge of weight 0")
	}
	return e, err
}

func (b marketBanner) add(g *draft, e link) error {
	add := g.add
	if b.layout == "array" {
		add = g.addEntry
	}
	if err := add(e); err != nil || b.symmetry != "skew-symmetric" {
		return err
	}
	if e.from, e.to = e.to, e.from; !g.in.IgnoreWeights {
		e.weight = -e.weight
	}
	return add(e)
}

func writeMatrixMarket(w *Writer, d *csr.Data) error {
	field, symmetry := "pattern", "symmetric"
	if d.Out.Weights != nil {
		field = "real"
	}
	if d.Directed {
		symmetry = "general"
	}
	w.noteSymmetricArcs(d)
	if d.Parallel {
		w.lose("mtx has parallel edges as repeated entries, which other programs add up")
	}
	w.line("%%MatrixMarket matrix coordinate ", field, " ", symmetry)
	w.line(strconv.Itoa(d.N), " ", strconv.Itoa(d.N), " ", strconv.Itoa(d.M))
	for e := range w.edges(d) {
		if !d.Directed {
			e.From, e.To = e.To, e.From // the lower triangle
		}
		if w.addPair(e.From, e.To); d.Out.Weights != nil {
			w.addWeight(" ", e.Weight)
		}
		w.endLine()
	}
	return nil
}
