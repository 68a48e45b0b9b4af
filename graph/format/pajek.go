package format

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// pajekParser reads sections, each of which starts with a line such as *Arcs.
// A project file holds several networks, with partitions and vectors between.
type pajekParser struct {
	in   *input
	line []byte // the current one; nil at the end of the file

	g         *draft
	firstMode int // the size of a two-mode network's first part, or 0
	shift     int // of the names, if they are just other numbers
	relation  string
	hasEdges  bool // there is a section of undirected edges, if only an empty one
}

func openPajek(in *input) decoder {
	p := &pajekParser{in: in}
	if p.advance(); len(p.line) > 0 && p.line[0] != '*' {
		in.warnAt(in.lines.number, "%s is taken for a title", excerpt(p.line))
		p.advance()
	}
	return p.next
}

func (p *pajekParser) advance() { p.line, _ = p.in.lines.content("%#") }

// rows visits the lines up to the next section.
func (p *pajekParser) rows(visit func(line []byte) error) error {
	for p.advance(); len(p.line) > 0 && p.line[0] != '*'; p.advance() {
		if err := visit(p.line); err != nil {
			return err
		}
	}
	return nil
}

func (p *pajekParser) next(bool) (*csr.Data, error) {
	p.g, p.hasEdges = nil, false
	for len(p.line) > 0 {
		word, rest := cutWord(p.line)
		var err error
		switch section := strings.ToLower(string(word)); {
		case section == "*network" && p.g != nil:
			return p.finish()
		case section == "*network":
			p.advance()
		case slices.Contains([]string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}, section):
			p.skipTable(section[1:])
		case section == "*vertices" && p.g == nil:
			err = p.vertices(rest)
		case p.g == nil:
			err = p.in.expected("*Vertices", p.line)
		default:
			err = p.links(section, rest)
		}
		if err != nil {
			return nil, err
		}
	}
	if p.g == nil {
		return nil, io.EOF
	}
	return p.finish()
}

// skipTable passes over a partition or the like, which has its own *Vertices.
func (p *pajekParser) skipTable(kind string) {
	p.in.report.ignore(kind)
	p.advance()
	if word, _ := cutWord(p.line); isWord(word, "*vertices") {
		p.advance()
	}
	for len(p.line) > 0 && p.line[0] != '*' {
		p.advance()
	}
}

func (p *pajekParser) vertices(counts []byte) error {
	word, rest := cutWord(counts)
	n, err := p.in.count(word, "the number of vertices")
	if err != nil {
		return err
	}
	if p.g, err = newNumbered(p.in, stated, n, 1); err != nil {
		return err
	}
	word, _ = cutWord(rest)
	firstMode, _ := parseCount(word)
	p.firstMode = int(min(firstMode, n))

	names, own := map[int32]string{}, false
	err = p.rows(func(line []byte) error {
		word, rest := cutWord(line)
		v, err := p.g.vertex(word)
		if err != nil {
			return err
		}
		names[v], err = p.name(rest)
		own = own || names[v] != "" && names[v] != string(word)
		return err
	})
	if err == nil && len(p.line) == 0 && len(names) > 0 {
		if len(names) < p.g.n {
			return p.in.truncated("%d vertices and then *Edges or *Arcs", n)
		}
		p.in.warnAt(p.in.lines.number, "the file ends without *Edges or *Arcs, and may be cut short")
	}
	if err == nil && own {
		return p.setNames(names)
	}
	return err
}

func (p *pajekParser) setNames(given map[int32]string) error {
	g := p.g
	if err := g.fits(100); err != nil {
		return err
	}
	names := make([]string, g.n)
	for v := range names {
		names[v] = cmp.Or(given[int32(v)], strconv.Itoa(g.first+v))
	}
	if !areNames(names) {
		p.in.report.ignore("names that are not distinct")
	} else if kept, first := numberedNames(names); kept != nil {
		g.names = kept
	} else {
		p.shift = first - g.first
	}
	return nil
}

// Pajek has no escapes of its own; igraph writes these.
var pajekUnescaper = strings.NewReplacer("&#34;", `"`, `\n`, "\n")

// name reads a word, or text in quotes.
func (p *pajekParser) name(text []byte) (string, error) {
	text = bytes.TrimSpace(text)
	if len(text) == 0 || text[0] != '"' {
		word, _ := cutWord(text)
		return string(word), nil
	}
	name, _, closed := bytes.Cut(text[1:], []byte(`"`))
	if !closed {
		return "", p.in.expected("a closing quote", text)
	}
	return pajekUnescaper.Replace(string(name)), nil
}

// links reads a section of edges. Its heading may name a relation: :1 "Father".
func (p *pajekParser) links(section string, heading []byte) (err error) {
	p.relation = ""
	if number, rest := cutWord(heading); bytes.HasPrefix(number, []byte(":")) {
		if p.relation, err = p.name(rest); err != nil {
			return err
		}
		p.relation = cmp.Or(p.relation, string(number[1:]))
	}
	arc := strings.HasPrefix(section, "*arcs")
	p.g.directed = p.g.directed || arc
	p.hasEdges = p.hasEdges || strings.HasPrefix(section, "*edges")
	switch section {
	case "*arcs", "*edges":
		return p.rows(func(line []byte) error { return p.pair(line, arc) })
	case "*arcslist", "*edgeslist":
		return p.rows(func(line []byte) error { return p.list(line, arc) })
	case "*matrix":
		return p.matrix()
	}
	return p.in.expected("*Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix", p.line)
}

// pair reads "[RELATION:] U V [WEIGHT]" and passes over how it is drawn.
func (p *pajekParser) pair(line []byte, arc bool) error {
	relation := p.relation
	if word, rest := cutWord(line); bytes.HasSuffix(word, []byte(":")) {
		relation, line = string(word[:len(word)-1]), rest
	}
	e, rest, err := p.g.pair(line)
	if err != nil {
		return err
	}
	word, rest := cutWord(rest)
	_, isNumber := parseFloat(word)
	// A word that is no number starts the drawing parameters, which come in pairs.
	if isParameter := len(rest) > 0 && !isNumber && word[0] >= 'A'; len(word) > 0 && !isParameter {
		if e.weight, err = p.in.weight(word); err != nil {
			return err
		}
	}
	e.arc, e.label = arc, relation
	return p.g.add(e)
}

func (p *pajekParser) list(line []byte, arc bool) error {
	word, line := cutWord(line)
	u, err := p.g.vertex(word)
	for word, line = cutWord(line); err == nil && len(word) > 0; word, line = cutWord(line) {
		var v int32
		if v, err = p.g.vertex(word); err == nil {
			err = p.g.add(link{from: u, to: v, weight: 1, label: p.relation, arc: arc})
		}
	}
	return err
}

// matrix reads arcs, or in a two-mode network the edges between the modes.
func (p *pajekParser) matrix() error {
	g := p.g
	rows, columns := cmp.Or(p.firstMode, g.n), g.n-p.firstMode
	if p.firstMode == 0 && g.size() == 0 {
		g.style = entries
	}
	at := 0
	err := p.rows(func(line []byte) error {
		for word, rest := cutWord(line); len(word) > 0; word, rest = cutWord(rest) {
			if at == rows*columns {
				return p.in.expected(fmt.Sprintf("the end of the %d×%d matrix", rows, columns), word)
			}
			x, err := p.in.finite(word, word)
			if err == nil {
				err = g.addEntry(link{from: int32(at / columns), to: int32(p.firstMode + at%columns), weight: x, label: p.relation, arc: p.firstMode == 0})
			}
			if err != nil {
				return err
			}
			at++
		}
		return nil
	})
	if err == nil && at < rows*columns {
		return p.in.errorf("expected a %d×%d matrix, found %d entries", rows, columns, at)
	}
	return err
}

func (p *pajekParser) finish() (*csr.Data, error) {
	g := p.g
	if p.hasEdges {
		// Pajek saves an empty *Arcs section with an undirected network.
		g.style, g.directed = stated, false
	}
	// Relations are labels only if there is more than one.
	if len(g.edgeLabels) == g.size() && len(slices.Compact(slices.Clone(g.edgeLabels))) == 1 {
		g.edgeLabels = nil
	}
	p.in.report.took(edgeLabels, "relations")
	g.first, p.shift = g.first+p.shift, 0
	return g.finish()
}

func writePajek(w *Writer, d *csr.Data) error {
	w.line("*Vertices ", strconv.Itoa(d.N))
	name := w.names(d, func(name string) (string, bool) {
		if strings.Contains(name, `"`) {
			w.lose("pajek has a quote in a name as &#34;, which other programs keep")
		}
		// NetworkX takes a backslash for an escape, and igraph does not.
		return `"` + strings.ReplaceAll(name, `"`, "&#34;") + `"`, !strings.ContainsAny(name, "\\\n") && !strings.Contains(name, "&#34;")
	})
	for v := 0; v < d.N && w.err == nil; v++ {
		w.line(strconv.Itoa(v+1), " ", name(v))
	}
	if d.Directed {
		w.line("*Arcs")
	} else {
		w.line("*Edges")
	}
	for e := range w.edges(d) {
		if w.addPair(e.From, e.To); d.Out.Weights != nil {
			w.addWeight(" ", e.Weight)
		}
		w.endLine()
	}
	return nil
}
