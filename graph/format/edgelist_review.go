package format

import (
	"regexp"
	"slices"
)

// The comments with which SNAP and KONECT start their files.
var (
	saysDirected  = regexp.MustCompile(`\A(# Directed graph|% ?asym\b)`)
	saysBipartite = regexp.MustCompile(`\A% ?bip\b`)
)

// reviewBanner speaks up if the first line says what the rows cannot.
func (in *input) reviewBanner() {
	switch first, _ := in.lines.peek(0); {
	case in.Directed == Auto && saysDirected.Match(first):
		in.warnAt(1, "the comment says that the graph is directed, but it is read as undirected (--directed reads arcs)")
	case saysBipartite.Match(first):
		in.warnAt(1, "the comment says that the graph is bipartite, but a number in both columns is read as one vertex (give each side its own names)")
	}
}

// review looks, once all rows are in, for signs that they were misread.
func (r *edgeList) review() error {
	in := r.in
	if err := r.reviewCounts(); err != nil {
		return err
	}
	if r.unweighted > 0 && r.weight >= 0 && r.g.weights != nil {
		if in.lines.cut && r.unweighted == in.lines.number {
			return in.truncated("a weight")
		}
		in.warnAt(r.unweighted, "an edge without a weight has weight 1")
	}
	if r.commentRow > 0 && len(r.ids.texts) > 0 {
		in.warnAt(r.commentRow, "this line is taken for a comment (put a name that starts with # in quotes)")
	}
	if texts := r.ids.texts; len(texts) > 0 && len(texts) <= 2 && r.g.size() > len(texts) && r.ids.largest > 0 && noNumbers(texts) {
		if at := slices.IndexFunc(r.loneIDs, func(id int32) bool { return id < 0 }); at >= 0 && r.lone[at] > 0 {
			return in.errorAt(r.lone[at], "expected two vertices, found %s", excerpt(texts[^r.loneIDs[at]]))
		}
		in.warnAt(0, "%s is read as a vertex, though the others are numbers", excerpt(texts[0]))
	}
	switch {
	case r.g.size() > 0 || r.glasgow:
	case r.header == nil && r.delimiter != blanks:
		return in.errorAt(r.first.line, "expected two vertices, but no row has them (--delimiter names what separates them)")
	default:
		in.warnAt(0, "the list has no edges")
	}
	if r.attributes >= 0 {
		return in.checkAttributes(false, true)
	}
	return nil
}

// parseCounts reads a row "N", "N M" or "N N M", with M = -1 if it is absent.
func parseCounts(cells []string) (n, m int64, ok bool) {
	cells = cells[:extent(cells)]
	n, ok = parseCount(get(cells, 0, ""))
	if len(cells) <= 1 {
		return n, -1, ok
	}
	m, isCount := parseCount(cells[len(cells)-1])
	return n, m, ok && isCount && (len(cells) == 2 || len(cells) == 3 && cells[0] == cells[1])
}

// reviewCounts catches a first row that gives the numbers of vertices and edges.
func (r *edgeList) reviewCounts() error {
	n, m, ok := parseCounts(r.first.cells)
	if !ok || r.header != nil || r.in.Header != Auto || len(r.ids.texts) > 0 {
		return nil
	}
	others := r.g.ends
	if m >= 0 {
		others = others[min(2, len(others)):]
	}
	if len(others) == 0 || m >= 0 && m != int64(len(others)/2) || m < 0 && len(r.lone) > 1 || int64(slices.Max(others)) > n {
		return nil
	}
	if m < 0 || m > n || len(r.first.cells) == 3 {
		return r.in.errorAt(r.first.line, "this row may count the vertices and edges, or be data: give --header yes or --header no")
	}
	r.in.warnAt(r.first.line, "this row is read as an edge (--header yes reads it as the numbers of vertices and edges)")
	return nil
}

// addCountedVertices declares the vertices that a header of counts promises.
func (r *edgeList) addCountedVertices() ([]int32, error) {
	n, _, ok := parseCounts(r.header)
	if !ok || n == 0 || len(r.ids.texts) > 0 {
		return r.loneIDs, nil
	}
	first := 1
	if slices.Contains(r.g.ends, 0) {
		first = 0
	}
	counted, err := newNumbered(r.in, listed, n, first)
	if err != nil {
		return nil, err
	}
	if err := counted.fits(48); err != nil {
		return nil, err
	}
	ids := r.loneIDs
	for v := range int32(counted.n) {
		ids = append(ids, v+int32(counted.first))
		r.ids.largest = max(r.ids.largest, ids[len(ids)-1])
	}
	return ids, nil
}
