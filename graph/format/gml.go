package format

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// A GML file is a list of keys, each with a number, a string or a list in
// square brackets as its value.
type gmlParser struct {
	lexer
	depth int
	// undirected lists the edges that say so themselves, as in Gephi's mixed graphs.
	undirected []int
}

type gmlPair struct {
	key, value string
	isList     bool // the value is a list, whose pairs come next
}

func openGML(in *input) decoder {
	p := &gmlParser{lexer: lexer{in: in}}
	return func(bool) (*csr.Data, error) {
		for p.more() {
			pair, err := p.pair()
			if err == nil && pair.isList && strings.EqualFold(pair.key, "graph") {
				return p.graph()
			}
			if err == nil {
				err = p.skip(pair)
			}
			if err != nil {
				return nil, err
			}
		}
		return nil, io.EOF
	}
}

func isGMLWord(c byte) bool { return c > ' ' && c != '[' && c != ']' && c != '"' }

func (p *gmlParser) pair() (pair gmlPair, err error) {
	if c := p.rest[0] | 0x20; (c < 'a' || c > 'z') && p.rest[0] != '_' {
		return pair, p.in.expected("a key", p.rest)
	}
	pair.key = string(p.takeWhile(isGMLWord))
	if !p.more() {
		return pair, p.in.truncated("a value for %s", excerpt(pair.key))
	}
	switch c := p.rest[0]; {
	case c == '[':
		p.take(1)
		pair.isList = true
	case c == '"':
		p.take(1)
		pair.value, err = p.until("a closing quote", func(c byte) bool { return c == '"' })
		if strings.Contains(pair.value, "&") {
			pair.value = gmlEntity.ReplaceAllStringFunc(pair.value, unescapeEntity)
		}
	case isGMLWord(c):
		pair.value = string(p.takeWhile(isGMLWord))
	default:
		err = p.in.expected("a value for "+excerpt(pair.key), p.rest)
	}
	return pair, err
}

var gmlEntity = regexp.MustCompile(`&#?\w+;`)

// unescapeEntity reads a number as a code point, which HTML does not always do.
func unescapeEntity(entity string) string {
	if code, ok := parseCount(entity[2 : len(entity)-1]); ok && entity[1] == '#' && code <= 0x10ffff {
		return string(rune(code))
	}
	return html.UnescapeString(entity)
}

// list visits the pairs up to a closing bracket. visit must use up nested lists.
func (p *gmlParser) list(visit func(gmlPair) error) error {
	opened := p.in.lines.number
	p.depth++
	if err := p.in.checkDepth(p.depth); err != nil {
		return err
	}
	for p.more() {
		if p.rest[0] == ']' {
			p.take(1)
			p.depth--
			return nil
		}
		pair, err := p.pair()
		if err == nil {
			err = visit(pair)
		}
		if err != nil {
			return err
		}
	}
	return p.in.truncated("] to close the list of line %d", opened)
}

func (p *gmlParser) skip(pair gmlPair) error {
	if pair.isList {
		return p.list(p.skip)
	}
	return nil
}

func (p *gmlParser) graph() (*csr.Data, error) {
	g := newNamed(p.in, stated, "weight", "value")
	p.undirected = nil
	err := p.list(func(pair gmlPair) (err error) {
		switch key := strings.ToLower(pair.key); {
		case key == "node" && pair.isList:
			return p.node(g)
		case key == "edge" && pair.isList:
			return p.edge(g)
		case key == "directed":
			g.directed, err = p.direction(pair)
			return err
		}
		return p.skip(pair)
	})
	if err != nil {
		return nil, err
	}
	// The key "directed" may come after the edges.
	if g.directed && g.size() > 0 {
		g.arcs = slices.Repeat([]bool{true}, g.size())
		for _, edge := range p.undirected {
			g.arcs[edge] = false
		}
	}
	return g.finishAttributes("label", "name")
}

func (p *gmlParser) direction(pair gmlPair) (bool, error) {
	directed, err := strconv.ParseBool(pair.value)
	if err != nil {
		return false, p.in.expected("0 or 1 after directed", []byte(pair.value))
	}
	return directed, nil
}

func (p *gmlParser) node(g *named) error {
	var id string
	var attributes []gmlPair
	err := p.list(func(pair gmlPair) error {
		switch {
		case pair.isList:
			p.in.ignoreAttribute(pair.key)
		case strings.EqualFold(pair.key, "id"):
			id = pair.value
		default:
			attributes = append(attributes, pair)
			return p.in.checkRoom(len(attributes), 56, "attributes")
		}
		return p.skip(pair)
	})
	if err != nil {
		return err
	}
	if id == "" {
		return p.in.expected("an id in the node", nil)
	}
	v, err := g.declare(id)
	for _, pair := range attributes {
		g.setVertexAttribute(v, pair.key, pair.value)
	}
	return err
}

func (p *gmlParser) edge(g *named) error {
	e := link{from: -1, to: -1, weight: 1}
	statesDirection := false
	err := p.list(func(pair gmlPair) (err error) {
		switch {
		case pair.isList:
			p.in.ignoreAttribute(pair.key)
		case strings.EqualFold(pair.key, "source"):
			e.from = g.mention(pair.value)
		case strings.EqualFold(pair.key, "target"):
			e.to = g.mention(pair.value)
		case strings.EqualFold(pair.key, "directed"):
			statesDirection = true
			e.arc, err = p.direction(pair)
			return err
		default:
			return g.setEdgeAttribute(&e, pair.key, pair.value)
		}
		return p.skip(pair)
	})
	if err != nil {
		return err
	}
	if e.from < 0 || e.to < 0 {
		return p.in.errorf("expected a source and a target in the edge")
	}
	if statesDirection && !e.arc {
		p.undirected = append(p.undirected, g.size())
	}
	return g.add(e)
}

func writeGML(w *Writer, d *csr.Data) error {
	w.line("graph [")
	if d.Directed {
		w.line("  directed 1")
	}
	if d.Parallel {
		w.line("  multigraph 1") // NetworkX refuses parallel edges without it
	}
	name := w.names(d, gmlString)
	for v := 0; v < d.N && w.err == nil; v++ {
		w.add("  node [ id ", strconv.Itoa(v), " label ", name(v))
		if d.VertexLabels != nil {
			w.add(" ", vertexLabelAttribute, " ", w.label(d.VertexLabel(v), gmlString))
		}
		w.line(" ]")
	}
	for e := range w.edges(d) {
		w.add("  edge [ source ", strconv.Itoa(e.From), " target ", strconv.Itoa(e.To))
		if d.Out.Weights != nil {
			w.add(" weight ")
			w.text = appendGMLReal(w.text, e.Weight)
		}
		if d.Out.Labels != nil {
			w.add(" ", edgeLabelAttribute, " ", w.label(e.Label, gmlString))
		}
		w.line(" ]")
	}
	w.line("]")
	return nil
}

// appendGMLReal always writes a point, without which GML reads an integer.
func appendGMLReal(dst []byte, x float64) []byte {
	digits, exponent, found := bytes.Cut(appendWeight(nil, x), []byte("e"))
	if dst = append(dst, digits...); !bytes.Contains(digits, []byte(".")) {
		dst = append(dst, ".0"...)
	}
	if found {
		dst = append(append(dst, 'E'), exponent...)
	}
	return dst
}

// gmlString quotes text in ASCII, as the format demands.
func gmlString(text string) (string, bool) {
	quoted := []byte{'"'}
	for _, r := range text {
		switch {
		case r == '"':
			quoted = append(quoted, "&quot;"...)
		case r == '&':
			quoted = append(quoted, "&amp;"...)
		case r < ' ' || r > '~':
			quoted = fmt.Appendf(quoted, "&#%d;", r)
		default:
			quoted = append(quoted, byte(r))
		}
	}
	return string(append(quoted, '"')), true
}
