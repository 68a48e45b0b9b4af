package format

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/csvcell"
	"github.com/qwbench/qwbench/internal/memory"
)

// addEntry adds the edge, if any, that an entry of a dense matrix stands for.
func (g *draft) addEntry(e link) error {
	if e.weight == 0 {
		return nil
	}
	if g.in.IgnoreWeights && e.weight != 1 {
		g.in.report.ignore("weights")
		e.weight = 1
	}
	return g.add(e)
}

// matrixReader reads adjacency matrices as text. After the first, more may
// follow, each after a blank line or a title, and without names.
type matrixReader struct {
	*table
	in       *input
	layout   matrixLayout
	decimals *decimals
	started  bool
}

func openMatrix(in *input) decoder {
	s := in.tableSample()
	r := &matrixReader{table: s.table(in), in: in, layout: s.matrixLayout(in.Header)}
	var numbers []string
	for _, row := range r.layout.body {
		numbers = append(numbers, r.layout.entries(row)...)
	}
	r.decimals = newDecimals(in, s.delimiter, numbers)
	return func(bool) (*csr.Data, error) {
		d, err := r.matrix()
		if r.err != nil {
			return nil, in.errorAt(r.line, "%w", r.err)
		}
		return d, err
	}
}

// toFirstRow moves to the first row of a matrix, or returns io.EOF.
func (r *matrixReader) toFirstRow() error {
	if !r.started {
		r.started = true
		for r.next() {
			if len(r.layout.body) == 0 {
				return r.in.errorf("expected the rows of a matrix")
			}
			if r.line >= r.layout.body[0].line {
				return nil
			}
		}
		return io.EOF
	}
	last := r.in.lines.number
	if !r.next() {
		return io.EOF
	}
	surplus := r.in.errorf("expected the end of the matrix after %d rows, found %s", r.layout.n, excerpt(bytes.Join(r.cells, []byte(" "))))
	for !areEntries(strs(r.cells)) {
		if !r.next() {
			return surplus
		}
	}
	if r.line == last+1 || r.layout.rowNames {
		return surplus
	}
	r.layout = matrixLayout{n: extent(r.cells)}
	if isBitRow(strs(r.cells)) {
		r.layout.n = len(r.cells[0])
	}
	return nil
}

func (r *matrixReader) matrix() (*csr.Data, error) {
	if err := r.toFirstRow(); err != nil {
		return nil, err
	}
	n := r.layout.n
	g, err := newNumbered(r.in, entries, int64(n), 0)
	if err != nil {
		return nil, err
	}
	var rowNames []string
	for u := range n {
		if u > 0 && !r.next() {
			return nil, r.in.truncated("%d rows, as there are %[1]d columns, and after %d", n, u)
		}
		cells := r.cells
		if r.layout.rowNames {
			rowNames, cells = append(rowNames, csvcell.Original(string(cells[0]))), cells[1:]
		} else if len(cells) == 1 && len(cells[0]) == n && n > 1 {
			cells = bytes.Split(cells[0], nil)
		}
		if err := r.row(g, u, cells); err != nil {
			return nil, err
		}
	}
	if err := r.name(g, rowNames); err != nil {
		return nil, err
	}
	return g.finish()
}

func (r *matrixReader) row(g *draft, u int, cells [][]byte) error {
	if len(cells) < g.n || extent(cells) > g.n {
		return r.in.errorf("expected %d entries in the row, found %d", g.n, extent(cells))
	}
	for v, cell := range cells[:g.n] {
		e, err := link{from: int32(u), to: int32(v), weight: 1}, error(nil)
		switch {
		case len(cell) == 0 || string(cell) == "0" || isWord(cell, "false"):
			continue
		case !isWord(cell, "true"):
			e.weight, err = r.decimals.parse(cell)
		}
		if err == nil {
			err = g.addEntry(e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// name names the vertices, and lines the columns up with the rows.
func (r *matrixReader) name(g *draft, rows []string) error {
	var columns []string
	for _, name := range r.layout.columnNames {
		columns = append(columns, csvcell.Original(name))
	}
	names := rows
	if rows == nil || columns != nil && areSerial(rows) && !areSerial(columns) && !allNumbers(columns) {
		names = columns
	}
	if !areNames(names) {
		return r.in.errorAt(r.layout.headerLine, "expected a name of its own for each row and column (--header no reads a matrix without names)")
	}
	g.names, g.first = numberedNames(names)
	if rows == nil || columns == nil {
		return nil
	}
	rowOf := make(map[string]int32, len(rows))
	for v, name := range rows {
		rowOf[name] = int32(v)
	}
	byLooks := make(map[string]string, len(rows))
	for _, name := range rows {
		byLooks[looksOf(name)] = name
	}
	for i, name := range columns {
		if _, exact := rowOf[name]; !exact {
			columns[i] = cmp.Or(byLooks[looksOf(name)], name)
		}
	}
	stray := slices.IndexFunc(columns, func(name string) bool { _, ok := rowOf[name]; return !ok })
	switch {
	case stray < 0 && areNames(columns):
		for i := 1; i < len(g.ends); i += 2 {
			g.ends[i] = rowOf[columns[g.ends[i]]]
		}
	case !areSerial(rows) && !areSerial(columns) && !slices.EqualFunc(rows, columns, headsSameVertex):
		return r.in.errorAt(r.layout.headerLine, "expected the same names on the rows and the columns, found the column %s", excerpt(columns[max(stray, 0)]))
	}
	return nil
}

// headsSameVertex allows for letter case, and for R, which turns the heading
// "a b" into a.b and "1st" into X1st.
func headsSameVertex(row, column string) bool {
	dotted := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return '.'
	}, row)
	return strings.EqualFold(looksOf(row), looksOf(column)) || column == dotted || column == "X"+dotted
}

// areSerial reports whether names only count, like 0, 1, 2 or R's V1, V2, V3.
func areSerial(names []string) bool {
	numbers := make([]string, len(names))
	for i, name := range names {
		numbers[i] = strings.TrimLeft(name, "VX")
	}
	kept, first := numberedNames(numbers)
	return kept == nil && first <= 1
}

func writeMatrix(w *Writer, d *csr.Data) error {
	if d.N == 0 {
		return fmt.Errorf("%s cannot hold a graph without vertices", w.codec.format)
	}
	delimiter := " "
	if w.commas {
		delimiter = ","
	} else if d.Names != nil {
		delimiter = "\t"
	}
	name := w.names(d, w.cellSpeller(delimiter[0]))
	if d.Names != nil {
		for v := range d.N {
			w.add(delimiter, name(v))
		}
		w.endLine()
	}
	return w.denseRows(d, func(u int, row []float64) {
		prefix := ""
		if d.Names != nil {
			prefix = name(u) + delimiter
		}
		for _, x := range row {
			w.addWeight(prefix, x)
			prefix = delimiter
		}
		w.endLine()
	})
}

// denseRows visits the rows of the weighted adjacency matrix.
func (w *Writer) denseRows(d *csr.Data, visit func(u int, row []float64)) error {
	// Nothing this size is allocated here, but whatever reads the file will.
	if err := memory.Fits(8*float64(d.N)*float64(d.N), "the dense matrix of %d vertices", d.N); err != nil {
		return fmt.Errorf("%w; mtx holds a sparse matrix", err)
	}
	w.noteSymmetricArcs(d)
	if d.Parallel {
		w.lose("%s cannot hold parallel edges: the output adds up their weights", w.codec.format)
	}
	if slices.Contains(d.Out.Weights, 0) {
		w.lose("%s cannot hold edges of weight 0: the output loses them", w.codec.format)
	}
	row := make([]float64, d.N)
	for u := 0; u < d.N && w.err == nil; u++ {
		clear(row)
		for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
			row[d.Out.Heads[arc]] += d.Out.Weight(arc)
		}
		visit(u, row)
	}
	return nil
}

// noteSymmetricArcs is for matrices, which show direction only by asymmetry.
func (w *Writer) noteSymmetricArcs(d *csr.Data) {
	if !d.Directed {
		return
	}
	g := seal(d)
	for e := range g.Edges() {
		if g.Weight(e.From, e.To) != g.Weight(e.To, e.From) {
			return
		}
	}
	w.lose("a symmetric matrix does not show direction: read it with --directed, or lose it")
}
