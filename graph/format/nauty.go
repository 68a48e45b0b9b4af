package format

import (
	"bytes"
	"io"
	"math/bits"

	"github.com/qwbench/qwbench/internal/csr"
)

// nauty's formats put a graph on a line, six bits to a byte, highest first, and
// add this bias to make the byte printable.
const bias = 63

// The first byte of a line says how the rest is coded; graph6 has no such mark.
const (
	markSparse6     = ':'
	markIncremental = ';' // the edges that differ from the previous graph
	markDigraph6    = '&'
	markOldDigraph6 = '+' // early GAP Digraphs: the matrix runs down its columns
)

// A nautyLine is a graph that has been checked but not yet built.
type nautyLine struct {
	mark byte // 0 for graph6
	n    int
	body []byte
}

// nautyDecoder reads all three formats, since a file may mix them.
type nautyDecoder struct {
	in *input
	// What an incremental line builds on: the last full line, which may have
	// been skipped, or the edges that later increments have left.
	base  *nautyLine
	edges map[[2]int32]bool
}

func openNauty(in *input) decoder { return (&nautyDecoder{in: in}).next }

func (r *nautyDecoder) next(skip bool) (*csr.Data, error) {
	in := r.in
	text, ok := nextNautyLine(&in.lines)
	if !ok {
		return nil, io.EOF
	}
	line, err := in.parseNautyLine(text)
	if err != nil {
		return nil, err
	}
	if line.mark == markIncremental {
		return r.applyIncrement(line.body)
	}
	if r.base == nil {
		r.base = new(nautyLine)
		in.report.format = line.format()
	}
	*r.base, r.edges = nautyLine{line.mark, line.n, append(r.base.body[:0], line.body...)}, nil
	if line.mark == markSparse6 && in.lines.cut {
		in.warnAt(in.lines.number, "the line has no line end, and sparse6 cannot show whether it is complete")
	}
	if skip {
		return nil, nil
	}
	return line.build(in)
}

// nextNautyLine passes over headers, comments, and the lines that nauty's
// programs write to standard error.
func nextNautyLine(l *lines) ([]byte, bool) {
	for {
		line, ok := l.content("#%")
		if !ok || line[0] != '>' {
			return line, ok
		}
		for _, header := range []string{">>graph6<<", ">>sparse6<<", ">>digraph6<<"} {
			if len(line) >= len(header) && isWord(line[:len(header)], header) {
				line = bytes.TrimSpace(line[len(header):])
			}
		}
		if len(line) > 0 && !bytes.HasPrefix(line, []byte(">A ")) && !bytes.HasPrefix(line, []byte(">Z ")) {
			return line, true
		}
	}
}

// cutMark splits a line into its mark and the rest.
func cutMark(text []byte) (mark byte, rest []byte) {
	switch text[0] {
	case markSparse6, markIncremental, markDigraph6, markOldDigraph6:
		return text[0], text[1:]
	}
	return 0, text
}

// firstUnbiased returns the index of the first byte that holds no six bits, or -1.
func firstUnbiased(text []byte) int {
	for i, c := range text {
		if c-bias > 63 {
			return i
		}
	}
	return -1
}

func (in *input) parseNautyLine(text []byte) (line nautyLine, err error) {
	line.mark, text = cutMark(text)
	if at := firstUnbiased(text); at >= 0 {
		return line, in.expected(string(line.format())+", whose characters run from ? to ~", text[at:])
	}
	if line.mark == markIncremental {
		line.body = text
		return line, nil
	}
	n, body, ok := cutOrder(text)
	if !ok {
		return line, in.errorf("expected the number of vertices, found the end of the line")
	}
	if err := in.checkOrder(n); err != nil {
		return line, err
	}
	line.n, line.body = int(n), body
	if want := matrixBytes(n, line.mark != 0); line.mark != markSparse6 && int64(len(body)) != want {
		return line, in.errorf("expected %d characters of %s for the edges among %d vertices, found %d", want, line.format(), n, len(body))
	}
	return line, nil
}

// cutOrder splits the number of vertices, in 1, 4 or 8 bytes, from a line.
func cutOrder(text []byte) (n int64, rest []byte, ok bool) {
	start, end := 0, 1
	if bytes.HasPrefix(text, []byte("~~")) {
		start, end = 2, 8
	} else if bytes.HasPrefix(text, []byte("~")) {
		start, end = 1, 4
	}
	if len(text) < end {
		return 0, nil, false
	}
	for _, c := range text[start:end] {
		n = n<<6 | int64(c-bias)
	}
	return n, text[end:], true
}

// matrixBytes is the length of the upper triangle, or of the square.
func matrixBytes(n int64, square bool) int64 {
	if square {
		return (n*n + 5) / 6
	}
	return (n*(n-1)/2 + 5) / 6
}

func (l *nautyLine) format() Format {
	switch l.mark {
	case 0:
		return Graph6
	case markSparse6, markIncremental:
		return Sparse6
	}
	return Digraph6
}

func (l *nautyLine) build(in *input) (*csr.Data, error) {
	if l.mark == 0 && len(l.body) <= chunkSize {
		return in.applyDirection(decodeGraph6(l.n, l.body)), nil
	}
	g := &draft{in: in, style: stated, n: l.n, directed: l.format() == Digraph6}
	var err error
	l.eachEdge(func(u, v int) {
		if err == nil {
			err = g.add(link{from: int32(u), to: int32(v), weight: 1, arc: g.directed})
		}
	})
	if err != nil {
		return nil, err
	}
	return g.finish()
}

func (l *nautyLine) eachEdge(visit func(u, v int)) {
	switch l.mark {
	case 0:
		eachGraph6Edge(l.n, l.body, visit)
	case markSparse6:
		eachSparse6Edge(l.n, l.body, visit)
	case markDigraph6:
		eachDigraph6Arc(l.n, l.body, visit)
	case markOldDigraph6:
		eachDigraph6Arc(l.n, l.body, func(u, v int) { visit(v, u) })
	}
}

func (r *nautyDecoder) applyIncrement(body []byte) (*csr.Data, error) {
	if r.base == nil || r.base.format() == Digraph6 {
		return nil, r.in.errorf("expected an undirected graph before this line of incremental sparse6")
	}
	toggle := func(u, v int) {
		if e := [2]int32{int32(u), int32(v)}; r.edges[e] {
			delete(r.edges, e)
		} else {
			r.edges[e] = true
		}
	}
	if r.edges == nil {
		r.edges = map[[2]int32]bool{}
		r.base.eachEdge(toggle)
	}
	eachSparse6Edge(r.base.n, body, toggle)
	g := &draft{in: r.in, style: stated, n: r.base.n}
	for e := range r.edges {
		if err := g.add(link{from: e[0], to: e[1], weight: 1}); err != nil {
			return nil, err
		}
	}
	return g.finish()
}

// decodeGraph6 is the short way for the small graphs of a catalogue: the order
// of graph6 fills every row in ascending order, so nothing needs sorting.
func decodeGraph6(n int, body []byte) *csr.Data {
	// next[v+1] starts as the first slot of row v and ends as that of row v+1.
	next := make([]int, n+2)
	eachGraph6Edge(n, body, func(u, v int) {
		next[u+2]++
		next[v+2]++
	})
	for v := 2; v < len(next); v++ {
		next[v] += next[v-1]
	}
	heads := make([]int32, next[n+1])
	eachGraph6Edge(n, body, func(u, v int) {
		heads[next[u+1]], heads[next[v+1]] = int32(v), int32(u)
		next[u+1]++
		next[v+1]++
	})
	rows := csr.Rows{Offsets: next[:n+1], Heads: heads}
	return &csr.Data{N: n, M: len(heads) / 2, Out: rows, In: rows}
}

// lowFirst returns the six bits of a byte with the first as the lowest.
func lowFirst(c byte) uint8 { return bits.Reverse8(c-bias) >> 2 }

// eachGraph6Edge reads the upper triangle, column by column.
func eachGraph6Edge(n int, body []byte, visit func(u, v int)) {
	v, columnStart := 1, 0
	for i, c := range body {
		for set := lowFirst(c); set != 0; set &= set - 1 {
			at := 6*i + bits.TrailingZeros8(set)
			for at >= columnStart+v {
				columnStart += v
				v++
			}
			if v < n {
				visit(at-columnStart, v)
			}
		}
	}
}

// eachDigraph6Arc reads the whole matrix, row by row.
func eachDigraph6Arc(n int, body []byte, visit func(u, v int)) {
	for i, c := range body {
		for set := lowFirst(c); set != 0; set &= set - 1 {
			if at := 6*i + bits.TrailingZeros8(set); at/n < n {
				visit(at/n, at%n)
			}
		}
	}
}

// sparse6Width is the number of bits in a vertex number.
func sparse6Width(n int) int { return bits.Len(uint(max(n-1, 0))) }

// eachSparse6Edge reads pairs of a bit and a vertex x. The bit steps the
// current vertex v; then x either moves v forward or is joined to it.
func eachSparse6Edge(n int, body []byte, visit func(u, v int)) {
	width := sparse6Width(n)
	var pending uint64
	held, v := 0, 0
	for _, c := range body {
		pending, held = pending<<6|uint64(c-bias), held+6
		for held > width {
			held -= width + 1
			v += int(pending >> (held + width) & 1)
			if x := int(pending >> held & (1<<width - 1)); x > v {
				v = x
			} else if v < n {
				visit(x, v)
			}
		}
	}
}
