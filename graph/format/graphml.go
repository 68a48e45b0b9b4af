package format

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// graphMLParser walks the elements in one pass. encoding/xml fetches nothing
// and expands no entity that a document declares.
type graphMLParser struct {
	in      *input
	decoder *xml.Decoder
	depth   int
	budget  int64 // bytes left for the current token

	attributeOf map[string]string // by key id
	// The defaults of the keys, by the element that they are for.
	defaults map[string][]graphMLDatum
}

type graphMLDatum struct{ attribute, value string }

func openGraphML(in *input) decoder {
	p := &graphMLParser{in: in, attributeOf: map[string]string{}, defaults: map[string][]graphMLDatum{}}
	p.decoder = xml.NewDecoder(p)
	p.decoder.Entity = xml.HTMLEntity
	p.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	in.lines.number = 1 // nextByte counts line ends, and the first line has none before it
	return p.next
}

// ReadByte feeds the decoder, which would gather a token of any length.
func (p *graphMLParser) ReadByte() (byte, error) {
	if p.budget--; p.budget < 0 {
		return 0, p.in.lines.tooLong()
	}
	return p.in.lines.nextByte()
}

// Read completes io.Reader; the decoder prefers ReadByte.
func (p *graphMLParser) Read(dst []byte) (int, error) {
	if len(dst) == 0 {
		return 0, nil
	}
	c, err := p.ReadByte()
	if err != nil {
		return 0, err
	}
	dst[0] = c
	return 1, nil
}

func (p *graphMLParser) token() (xml.Token, error) {
	p.budget = p.in.Limits.Line
	token, err := p.decoder.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return nil, p.in.errorf("expected well-formed XML: %s", strings.Replace(syntax.Msg, "unexpected EOF", "the file ends inside an element", 1))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, p.in.errorf("%w", err)
	}
	switch token.(type) {
	case xml.StartElement:
		p.depth++
		err = p.in.checkDepth(p.depth)
	case xml.EndElement:
		p.depth--
	}
	return token, err
}

// children visits the elements inside the current one, and returns the text
// between them. Whatever visit leaves of an element is passed over.
func (p *graphMLParser) children(visit func(name string, element xml.StartElement) error) (string, error) {
	var text []byte
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.CharData:
			if p.depth == depth && visit == nil {
				if text = append(text, token...); int64(len(text)) > p.in.Limits.Line {
					return "", p.in.errorf("%w", p.in.lines.tooLong())
				}
			}
		case xml.StartElement:
			if p.depth == depth+1 && visit != nil {
				if err := visit(strings.ToLower(token.Name.Local), token); err != nil {
					return "", err
				}
			}
		}
	}
	return strings.TrimSpace(string(text)), nil
}

func xmlAttribute(element xml.StartElement, name string) string {
	for _, attribute := range element.Attr {
		if strings.EqualFold(attribute.Name.Local, name) {
			return attribute.Value
		}
	}
	return ""
}

func (p *graphMLParser) next(bool) (*csr.Data, error) {
	for {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		element, ok := token.(xml.StartElement)
		switch name := strings.ToLower(element.Name.Local); {
		case !ok:
		case p.depth == 1 && name != "graphml":
			return nil, p.in.expected("the element graphml", []byte(element.Name.Local))
		case p.depth == 2 && name == "key":
			if err := p.key(element); err != nil {
				return nil, err
			}
		case p.depth == 2 && name == "graph":
			g := newNamed(p.in, stated, "weight")
			g.directed = strings.EqualFold(xmlAttribute(element, "edgedefault"), "directed")
			if err := p.graph(g, element); err != nil {
				return nil, err
			}
			return finishGraphML(g)
		}
	}
}

// finishGraphML prefers an attribute to identifiers that igraph or yEd made up.
func finishGraphML(g *named) (*csr.Data, error) {
	for v, id := range g.names {
		if id != "n"+strconv.Itoa(v) {
			return g.finishAttributes()
		}
	}
	return g.finishAttributes("name", "label")
}

func (p *graphMLParser) key(element xml.StartElement) error {
	id, domain := xmlAttribute(element, "id"), cmp.Or(strings.ToLower(xmlAttribute(element, "for")), "all")
	attribute := cmp.Or(xmlAttribute(element, "attr.name"), xmlAttribute(element, "yfiles.type"), id)
	for _, owner := range []string{"node", "edge"} {
		if domain == owner || domain == "all" {
			p.attributeOf[owner+id] = attribute
		}
	}
	_, err := p.children(func(name string, _ xml.StartElement) error {
		value, err := p.children(nil)
		for _, owner := range []string{"node", "edge"} {
			if name == "default" && (domain == owner || domain == "all") {
				p.addDefault(owner, graphMLDatum{attribute, value})
			}
		}
		return err
	})
	return err
}

// addDefault keeps only the defaults that can matter, as each costs time on
// every element.
func (p *graphMLParser) addDefault(owner string, d graphMLDatum) {
	in := p.in
	if is(d.attribute, in.WeightAttribute, "weight") || is(d.attribute, in.VertexLabelAttribute, vertexLabelAttribute) ||
		is(d.attribute, in.EdgeLabelAttribute, edgeLabelAttribute) {
		same := func(old graphMLDatum) bool { return strings.EqualFold(old.attribute, d.attribute) }
		p.defaults[owner] = append(slices.DeleteFunc(p.defaults[owner], same), d)
	}
}

// graph reads a graph element. Nested ones add to the same graph.
func (p *graphMLParser) graph(g *named, element xml.StartElement) error {
	edgeDefault := strings.ToLower(xmlAttribute(element, "edgedefault"))
	if edgeDefault != "" && edgeDefault != "directed" && edgeDefault != "undirected" {
		return p.in.expected("directed or undirected as the edgedefault", []byte(edgeDefault))
	}
	_, err := p.children(func(name string, child xml.StartElement) error {
		switch name {
		case "node":
			return p.node(g, child)
		case "edge":
			return p.edge(g, child, edgeDefault == "directed")
		case "hyperedge":
			return p.in.errorf("expected edges with two ends, found a hyperedge")
		}
		return nil
	})
	return err
}

func (p *graphMLParser) node(g *named, element xml.StartElement) error {
	id := xmlAttribute(element, "id")
	if id == "" {
		return p.in.expected("an id on the node", nil)
	}
	v, err := g.declare(id)
	if err != nil {
		return err
	}
	return p.data(g, "node", func(attribute, value string) error {
		g.setVertexAttribute(v, attribute, value)
		return nil
	})
}

func (p *graphMLParser) edge(g *named, element xml.StartElement, arc bool) (err error) {
	source, target := xmlAttribute(element, "source"), xmlAttribute(element, "target")
	if source == "" || target == "" {
		return p.in.errorf("expected a source and a target on the edge")
	}
	if directed := xmlAttribute(element, "directed"); directed != "" {
		if arc, err = strconv.ParseBool(directed); err != nil {
			return p.in.expected("true or false for directed", []byte(directed))
		}
	}
	e := link{from: g.mention(source), to: g.mention(target), weight: 1, arc: arc}
	if err := p.data(g, "edge", func(attribute, value string) error { return g.setEdgeAttribute(&e, attribute, value) }); err != nil {
		return err
	}
	return g.add(e)
}

// data reads the inside of a node or an edge, and then applies the defaults of
// the attributes that it lacks.
func (p *graphMLParser) data(g *named, owner string, set func(attribute, value string) error) error {
	defaults := slices.Clone(p.defaults[owner])
	_, err := p.children(func(name string, child xml.StartElement) error {
		switch name {
		case "graph":
			p.in.report.remark("nested graphs flattened")
			return p.graph(g, child)
		case "data":
			key := xmlAttribute(child, "key")
			attribute := cmp.Or(p.attributeOf[owner+key], key)
			if attribute == "nodegraphics" {
				p.in.ignoreAttribute(attribute)
				return p.yEdLabel(set)
			}
			value, err := p.children(nil)
			if err != nil {
				return err
			}
			defaults = slices.DeleteFunc(defaults, func(d graphMLDatum) bool { return d.attribute == attribute })
			return set(attribute, value)
		}
		return nil
	})
	for _, d := range defaults {
		if err == nil {
			err = set(d.attribute, d.value)
		}
	}
	return err
}

// yEdLabel finds the text that yEd shows on a node, deep in how it is drawn, and
// sets it as the attribute "label". Of several, the first counts.
func (p *graphMLParser) yEdLabel(set func(attribute, value string) error) error {
	var label string
	var search func(name string, _ xml.StartElement) error
	search = func(name string, _ xml.StartElement) (err error) {
		if name == "nodelabel" && label == "" {
			label, err = p.children(nil)
		} else {
			_, err = p.children(search)
		}
		return err
	}
	if _, err := p.children(search); err != nil || label == "" {
		return err
	}
	return set("label", label)
}

func writeGraphML(w *Writer, d *csr.Data) error {
	if w.graphs == 1 {
		w.line(`<?xml version="1.0" encoding="UTF-8"?>`)
		w.line(`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`)
		w.trailer = "</graphml>\n"
	}
	declare := func(f feature, attribute, owner, kind string) {
		if featuresOf(d)&f&^w.keys != 0 {
			w.line(`  <key id="`, attribute, `" for="`, owner, `" attr.name="`, attribute, `" attr.type="`, kind, `"/>`)
			w.keys |= f
		}
	}
	declare(vertexLabels, vertexLabelAttribute, "node", "string")
	declare(edgeLabels, edgeLabelAttribute, "edge", "string")
	declare(weights, "weight", "edge", "double")

	if d.Directed {
		w.line(`  <graph edgedefault="directed">`)
	} else {
		w.line(`  <graph edgedefault="undirected">`)
	}
	name := w.names(d, func(name string) (string, bool) { return xmlEscaper.Replace(name), true })
	addLabel := func(attribute, label string) {
		if label != "" {
			w.add(`<data key="`, attribute, `">`, w.label(label, xmlContent), `</data>`)
		}
	}
	for v := 0; v < d.N && w.err == nil; v++ {
		w.add(`    <node id="`, name(v), `">`)
		addLabel(vertexLabelAttribute, d.VertexLabel(v))
		w.line(`</node>`)
	}
	for e := range w.edges(d) {
		w.add(`    <edge source="`, name(e.From), `" target="`, name(e.To), `">`)
		if d.Out.Weights != nil {
			w.addWeight(`<data key="weight">`, e.Weight)
			w.add(`</data>`)
		}
		addLabel(edgeLabelAttribute, e.Label)
		w.line(`</edge>`)
	}
	w.line(`  </graph>`)
	return nil
}

var xmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\n", "&#10;", "\t", "&#9;")

// xmlContent spells the text of an element, which readers trim.
func xmlContent(text string) (string, bool) {
	return xmlEscaper.Replace(text), text == strings.TrimSpace(text)
}
