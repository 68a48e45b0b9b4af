package format

import (
	"fmt"

	"github.com/qwbench/qwbench/internal/csr"
)

// readLAD reads the number of vertices, and then a line for each with its
// degree and its neighbours.
func readLAD(in *input) (*csr.Data, error) {
	line, ok := in.lines.content("#%")
	if !ok {
		return nil, in.truncated("the number of vertices")
	}
	n, err := in.count(line, "the number of vertices")
	if err != nil {
		return nil, err
	}
	g, err := newNumbered(in, listed, n, 0)
	if err != nil {
		return nil, err
	}
	for u := range int32(n) {
		if line, ok = in.lines.content("#%"); !ok {
			return nil, in.truncated("the LAD line of vertex %d of %d", u+1, n)
		}
		if err := g.addNeighbours(u, line); err != nil {
			return nil, err
		}
	}
	if line, ok = in.lines.content("#%"); ok {
		return nil, in.expected(fmt.Sprintf("the end of the file after %d vertices", n), line)
	}
	d, err := g.finish()
	if err == nil && in.Directed == Auto && g.size() < len(d.Out.Heads) {
		in.warnAt(0, "some edges are listed at one end only, and are read as undirected (--directed reads arcs)")
	}
	return d, err
}

func (g *draft) addNeighbours(u int32, line []byte) error {
	word, line := cutWord(line)
	degree, err := g.in.count(word, "the number of neighbours")
	if err != nil {
		return err
	}
	found := int64(0)
	for word, line = cutWord(line); len(word) > 0; word, line = cutWord(line) {
		v, err := g.vertex(word)
		if err != nil {
			return err
		}
		if err := g.add(link{from: u, to: v, weight: 1}); err != nil {
			return err
		}
		found++
	}
	if found != degree {
		return g.in.errorf("expected %d neighbours, found %d", degree, found)
	}
	return nil
}

// looksLAD reports whether text starts with a lone number n, followed by at most
// n lines that each start with the count of their other words.
func looksLAD(text []byte) bool {
	l := linesOf(text)
	line, _ := l.content("#%")
	n, ok := parseCount(line)
	if !ok {
		return false
	}
	for line, ok = l.content("#%"); ok; line, ok = l.content("#%") {
		word, rest := cutWord(line)
		degree, isCount := parseCount(word)
		for word, rest = cutWord(rest); len(word) > 0; word, rest = cutWord(rest) {
			degree--
		}
		if n--; !isCount || degree != 0 || n < 0 {
			return false
		}
	}
	return true
}
