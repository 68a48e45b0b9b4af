package format

import (
	"bytes"
	"io"

	"github.com/qwbench/qwbench/internal/csr"
)

// openTVE reads graphs of "v ID LABEL [DEGREE]" and "e U V [LABEL]" lines. Each
// starts with "t VERTICES EDGES", or as in gSpan with "t # NUMBER".
func openTVE(in *input) decoder {
	var title []byte // the t line that ended the previous graph
	return func(bool) (*csr.Data, error) {
		if title == nil {
			title, _ = in.lines.content("#%")
		}
		words := bytes.Fields(title[:min(len(title), 200)])
		if len(words) == 0 || string(bytes.Join(words, nil)) == "t#-1" {
			return nil, io.EOF
		}
		if !isWord(words[0], "t") {
			return nil, in.expected(`"t VERTICES EDGES"`, title)
		}
		n, counted := parseCount(get(words, 1, nil))
		m, hasSize := parseCount(get(words, 2, nil))
		counted = counted && hasSize
		if err := in.checkOrder(n); counted && err != nil {
			return nil, err
		}
		header := in.lines.number
		g := newNamed(in, listed)
		var err error
		if title, err = readTVEBody(g, counted); err != nil {
			return nil, err
		}
		if counted && (int64(g.n) != n || int64(g.size()) != m) {
			return nil, in.errorf("expected %d vertices and %d edges, as line %d says, found %d and %d", n, m, header, g.n, g.size())
		}
		return g.finish()
	}
}

// readTVEBody reads up to the next t line, which it returns.
func readTVEBody(g *named, counted bool) (title []byte, err error) {
	in := g.in
	for line, ok := in.lines.content("#%"); ok; line, ok = in.lines.content("#%") {
		kind, rest := cutWord(line)
		first, rest := cutWord(rest)
		second, rest := cutWord(rest)
		switch {
		case isWord(kind, "t"):
			return line, nil
		case isWord(kind, "v") && len(second) > 0:
			v, err := g.declare(string(first))
			if err != nil {
				return nil, err
			}
			g.setLabel(v, string(second))
		case isWord(kind, "e") && len(second) > 0:
			// Where the t line has counts, a 0 only fills the label's place.
			label, _ := cutWord(rest)
			if counted && string(label) == "0" {
				label = nil
			}
			if err := g.add(link{from: g.mention(string(first)), to: g.mention(string(second)), weight: 1, label: string(label)}); err != nil {
				return nil, err
			}
		default:
			return nil, in.expected(`"v VERTEX LABEL" or "e VERTEX VERTEX"`, line)
		}
	}
	return nil, nil
}
