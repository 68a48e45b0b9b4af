package format

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/csvcell"
)

// edgeList reads a table with an edge in each row. Until the end, the draft's
// edges hold identifiers from ids rather than vertices.
type edgeList struct {
	*table
	columns
	in       *input
	g        *draft
	ids      vertexIDs
	decimals *decimals
	header   []string
	// glasgow marks the CSV of the Glasgow Subgraph Solver, in which a>b is an
	// arc, a third cell is a label, and "a,,label" labels a vertex.
	glasgow bool
	// dicts picks attributes from the dicts that NetworkX writes.
	dicts *named

	first      row   // of data
	unweighted int   // the line of the first edge that lacks a weight
	lone       []int // for each identifier in loneIDs, its line, or 0 if it may have edges
	loneIDs    []int32
	loneLabels []string
}

func readEdgeList(in *input) (*csr.Data, error) {
	s := in.tableSample()
	r := &edgeList{table: s.table(in), in: in, g: &draft{in: in, style: listed}}
	switch s.delimiter {
	case blanks:
		in.report.format = EdgeList
	case '\t':
		in.report.format = TSV
	default:
		in.report.format = CSV
	}
	in.reviewBanner()
	lastPreamble, err := r.settleLayout(s)
	if err != nil {
		return nil, err
	}
	for r.next() {
		if r.line <= lastPreamble {
			r.commentRow = 0
		} else if err := r.row(); err != nil {
			return nil, err
		}
	}
	if r.err != nil {
		return nil, in.errorAt(r.line, "%w", r.err)
	}
	if r.header == nil && r.g.size()+len(r.lone) == 0 {
		return nil, io.EOF
	}
	return r.finish()
}

// settleLayout finds the header and the columns, and returns the last line that
// is not data.
func (r *edgeList) settleLayout(s *sample) (lastPreamble int, err error) {
	in := r.in
	r.columns = noColumns()
	r.source, r.target, r.weight, r.width = 0, 1, 2, 3
	if r.glasgow = in.Columns == nil && s.isGlasgow(); r.glasgow {
		r.weight, r.label, r.width, r.delimiter = -1, 2, 3, ','
		in.report.remark("as for the Glasgow Subgraph Solver")
		return 0, nil
	}
	if in.Columns != nil {
		if r.columns, err = columnsByRole(in.Columns); err != nil {
			return 0, err
		}
	}
	header, body := s.findHeader(in, r.columns)
	r.header, lastPreamble = header.cells, header.line
	if len(body) > 0 {
		r.first, lastPreamble = body[0], body[0].line-1
	}
	switch {
	case in.Columns != nil:
	case header.cells != nil && (!allNumbers(header.cells) || header.cells[0] == ""):
		r.columns, err = columnsByHeader(in, header, body)
	case len(body) > 0:
		r.columns, err = columnsByContent(in, body)
	}
	var numbers []string
	for _, other := range body {
		numbers = append(numbers, other.cell(r.weight))
	}
	r.decimals = newDecimals(in, s.delimiter, numbers)
	r.dicts = newNamed(in, listed, "weight")
	return lastPreamble, err
}

func (s *sample) isGlasgow() bool {
	isArc := func(r row) bool {
		from, to, found := strings.Cut(r.cell(0), ">")
		return found && from != "" && to != "" && !strings.HasSuffix(from, "-") && !isNumber(r.cell(1)) && len(r.cells) <= 2
	}
	labelsVertex := func(r row) bool {
		return len(r.cells) == 3 && r.cell(1) == "" && r.cell(2) != "" && !isNumber(r.cell(2))
	}
	if s.delimiter == blanks {
		return len(s.rows) > 0 && allRows(s.rows, func(r row) bool { return len(r.cells) == 1 && isArc(r) })
	}
	return s.delimiter == ',' && s.knownHeader() < 0 &&
		(slices.ContainsFunc(s.rows, labelsVertex) || slices.ContainsFunc(s.rows, func(r row) bool { return len(r.cells) == 1 && isArc(r) }) || allRows(s.rows, isArc))
}

func (r *edgeList) cell(column int) []byte {
	if uint(column) < uint(len(r.cells)) {
		return r.cells[column]
	}
	return nil
}

func (r *edgeList) row() (err error) {
	e := link{weight: 1}
	if r.glasgow {
		if from, to, found := bytes.Cut(r.cells[0], []byte(">")); found {
			r.cells, e.arc = append([][]byte{from, to}, r.cells[1:]...), true
		}
	}
	source, target := r.cell(r.source), r.cell(r.target)
	switch {
	case len(r.cells) > r.width && extent(r.cells) > r.width:
		return r.in.errorf("expected at most %d columns, found %d (--columns names their roles)", r.width, extent(r.cells))
	case len(source) == 0 || len(target) == 0:
		return r.loneVertex(source)
	case r.header != nil && string(source) == get(r.header, r.source, "") && slices.Equal(strs(r.cells), r.header):
		return nil // two files were joined
	}
	if err := r.details(&e); err != nil {
		return err
	}
	if len(r.ids.waiting)+2 > internBatch {
		r.ids.settle(r.g.ends)
		if err := r.in.checkOrder(int64(len(r.ids.texts))); err != nil {
			return err
		}
	}
	e.from, e.to = r.ids.ofLater(source, len(r.g.ends)), r.ids.ofLater(target, len(r.g.ends)+1)
	return r.g.add(e)
}

// details reads what a row has besides its two vertices.
func (r *edgeList) details(e *link) (err error) {
	in := r.in
	switch cell := r.cell(r.weight); {
	case len(cell) == 0:
		r.unweighted = cmp.Or(r.unweighted, r.line)
	case in.IgnoreWeights:
		in.report.ignore("weights")
	default:
		if e.weight, err = r.decimals.parse(cell); err != nil {
			return err
		}
	}
	if r.label >= 0 {
		e.label = csvcell.Original(string(r.cell(r.label)))
	}
	if r.kind >= 0 {
		var ok bool
		if e.arc, ok = parseKind(r.cell(r.kind)); !ok {
			return in.expected("Directed, Undirected, -> or --", r.cell(r.kind))
		}
	}
	if cell := r.cell(r.attributes); len(cell) > 0 && string(cell) != "{}" {
		return r.readDict(e, cell)
	}
	return nil
}

// loneVertex reads a row with one name: a vertex without edges. It could as well
// be a broken edge, so finish holds it to that, unless no edge has come yet.
func (r *edgeList) loneVertex(name []byte) error {
	label := ""
	if r.glasgow {
		label = string(r.cell(r.label))
	}
	hasMore := len(r.cell(r.weight))+len(r.cell(r.attributes)) > 0 || r.kind == 1 && len(r.cells) > 1
	if len(name) == 0 || label == "" && (hasMore || r.in.lines.cut || r.delimiter != blanks && len(r.cells) == 1) {
		return r.in.expected("two vertices", bytes.Join(r.cells, []byte{r.delimiter}))
	}
	line := r.line
	if r.g.size() == 0 || label != "" {
		line = 0
	} else {
		r.in.warnAt(line, "a row with one name is read as a vertex without edges")
	}
	r.lone, r.loneIDs, r.loneLabels = append(r.lone, line), append(r.loneIDs, r.ids.of(name)), append(r.loneLabels, label)
	return r.in.checkRoom(len(r.lone), 32, "rows with one name")
}

func (r *edgeList) finish() (*csr.Data, error) {
	in, g := r.in, r.g
	r.ids.settle(g.ends)
	if err := cmp.Or(in.lines.failure, r.review()); err != nil {
		return nil, err
	}
	var err error
	if r.loneIDs, err = r.addCountedVertices(); err != nil {
		return nil, err
	}
	if merged := r.ids.lookalikes(in); merged != nil {
		replaceAll([][]int32{g.ends, r.loneIDs}, func(id int32) int32 { return cmp.Or(merged[id], id) })
	}
	_, err = await.CallIf(in.ctx, g.size() > 1e5, func() (struct{}, error) {
		g.n, g.names, g.first = r.ids.resolve(g.ends, r.loneIDs)
		return struct{}{}, nil
	})
	if err != nil {
		return nil, err
	}
	for i, label := range r.loneLabels {
		g.setLabel(r.loneIDs[i], label)
	}
	d, err := g.finish()
	for i, line := range r.lone {
		if v := int(r.loneIDs[i]); err == nil && line > 0 && d.Out.Degree(v)+d.In.Degree(v) > 0 {
			return nil, in.errorAt(line, "expected two vertices, found only %s", excerpt(seal(d).Name(v)))
		}
	}
	return d, err
}
