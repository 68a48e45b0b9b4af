package format

import (
	"io"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// In DOT, "weight" steers the layout. It counts only in a graph that has this
// attribute, as those that we write do, or when the options name it.
const dotWeighted = "weighted"

type dotAttribute struct{ name, value string }

// A dotScope is a graph or a subgraph.
type dotScope struct {
	nodeDefaults, edgeDefaults []dotAttribute
	depth                      int
}

// dotParser is a recursive descent over Graphviz's grammar.
type dotParser struct {
	dotLexer
	g *named
	// strict holds each edge's index by its ends, in a graph without repeats.
	strict map[[2]int32]int
	// mentions lists the vertices that the open subgraphs have named, and
	// subgraphs those that each closed one named.
	mentions  []int32
	subgraphs map[string][]int32
}

func openDOT(in *input) decoder {
	p := &dotParser{dotLexer: dotLexer{lexer: lexer{in: in}}}
	return func(bool) (*csr.Data, error) {
		p.advance()
		for p.token.is(";") {
			p.advance()
		}
		if p.err == nil && p.token.is("") {
			return nil, io.EOF
		}
		if p.graph(); p.err != nil {
			return nil, p.err
		}
		if in.unused["weight"] && in.WeightAttribute == "" && !in.IgnoreWeights {
			in.warnAt(0, "weight is a layout hint in DOT, and is ignored (--weight-attr weight makes it count)")
		}
		// igraph numbers the vertices, and has their names in an attribute.
		if names, _ := numberedNames(p.g.names); names == nil {
			return p.g.finishAttributes("name")
		}
		return p.g.finishAttributes()
	}
}

// graph stops on the closing brace, so that a pipe is not read ahead.
func (p *dotParser) graph() {
	p.g, p.strict, p.subgraphs = newNamed(p.in, stated), nil, map[string][]int32{}
	if p.accept("strict") {
		p.strict = map[[2]int32]int{}
	}
	if p.g.directed = p.accept("digraph"); !p.g.directed && !p.accept("graph") {
		p.unexpected("graph or digraph")
	}
	if p.token.isID {
		p.advance()
	}
	p.block(dotScope{})
}

// block reads statements from an opening brace up to the closing one.
func (p *dotParser) block(scope dotScope) {
	opened := p.in.lines.number
	scope.depth++
	p.fail(p.in.checkDepth(scope.depth))
	if !p.accept("{") {
		p.unexpected("{")
	}
	for p.err == nil && !p.token.is("}") {
		if p.token.is("") {
			p.fail(p.in.truncated("} to close the { of line %d", opened))
		}
		p.statement(&scope)
		if scope.depth == 1 {
			p.mentions = p.mentions[:0]
		}
	}
}

func (p *dotParser) statement(scope *dotScope) {
	switch {
	case p.accept(";"):
	case p.accept("node"):
		scope.nodeDefaults = p.withDefaults(scope.nodeDefaults)
	case p.accept("edge"):
		scope.edgeDefaults = p.withDefaults(scope.edgeDefaults)
	case p.accept("graph"):
		for _, attribute := range p.attributes() {
			p.setGraphAttribute(attribute)
		}
	case p.token.isID:
		id := p.advance().text
		if p.accept("=") {
			p.setGraphAttribute(dotAttribute{id, p.identifier("a value")})
			return
		}
		p.nodesOrEdges(scope, p.nodeList(scope, id), true)
	default:
		p.nodesOrEdges(scope, p.operand(scope), false)
	}
}

func (p *dotParser) setGraphAttribute(a dotAttribute) {
	if a.name == dotWeighted && a.value == "true" && p.g.weightAttributes == nil {
		p.g.weightAttributes = []string{"weight"}
	}
}

// withDefaults returns a scope's defaults after an attribute list. It keeps only
// those that can matter, as each costs time on every vertex or edge.
func (p *dotParser) withDefaults(defaults []dotAttribute) []dotAttribute {
	in := p.in
	for _, a := range p.attributes() {
		if !is(a.name, in.WeightAttribute, "weight") && !is(a.name, in.VertexLabelAttribute, vertexLabelAttribute) &&
			!is(a.name, in.EdgeLabelAttribute, edgeLabelAttribute) {
			in.ignoreAttribute(a.name)
			continue
		}
		same := func(old dotAttribute) bool { return strings.EqualFold(old.name, a.name) }
		defaults = append(slices.DeleteFunc(slices.Clone(defaults), same), a)
	}
	return defaults
}

// attributes reads any number of lists in square brackets.
func (p *dotParser) attributes() []dotAttribute {
	var list []dotAttribute
	for p.accept("[") {
		for p.err == nil && !p.accept("]") {
			attribute := dotAttribute{p.identifier("an attribute or ]"), "true"}
			if p.accept("=") {
				attribute.value = p.identifier("a value")
			}
			list = append(list, attribute)
			p.fail(p.in.checkRoom(len(list), 48, "attributes"))
			if !p.accept(",") {
				p.accept(";")
			}
		}
	}
	return list
}

// nodeList reads vertices with commas between, from the one with the given id.
func (p *dotParser) nodeList(scope *dotScope, id string) []int32 {
	var vertices []int32
	for p.err == nil {
		v, isNew := p.g.intern(id)
		if isNew {
			p.fail(p.g.checkGrowth())
			for _, a := range scope.nodeDefaults {
				p.g.setVertexAttribute(v, a.name, a.value)
			}
		}
		vertices, p.mentions = append(vertices, v), append(p.mentions, v)
		p.fail(p.in.checkRoom(len(p.mentions), 8, "vertices in one statement"))
		for p.accept(":") {
			p.identifier("a port")
		}
		if !p.accept(",") {
			break
		}
		id = p.identifier("a vertex")
	}
	return vertices
}

// operand reads what may stand on one side of an edge, and returns its vertices.
func (p *dotParser) operand(scope *dotScope) []int32 {
	if !p.token.is("subgraph") && !p.token.is("{") {
		return p.nodeList(scope, p.identifier("a vertex or a subgraph"))
	}
	name := ""
	if p.accept("subgraph") && p.token.isID {
		name = p.advance().text
	}
	start := len(p.mentions)
	p.mentions = append(p.mentions, p.subgraphs[name]...)
	if name == "" || p.token.is("{") {
		p.block(*scope)
		p.advance()
	}
	slices.Sort(p.mentions[start:])
	vertices := slices.Clone(slices.Compact(p.mentions[start:]))
	p.mentions = p.mentions[:start+len(vertices)]
	if name != "" {
		p.subgraphs[name] = vertices
	}
	p.fail(p.in.ctx.Err())
	return vertices
}

// nodesOrEdges reads the rest of a statement that starts with an operand.
func (p *dotParser) nodesOrEdges(scope *dotScope, first []int32, isNodeList bool) {
	operator, other := "--", "->"
	if p.g.directed {
		operator, other = other, operator
	}
	chain := [][]int32{first}
	for p.accept(operator) {
		chain = append(chain, p.operand(scope))
		p.fail(p.in.checkRoom(len(chain), 32, "edges in one statement"))
	}
	if p.token.is(other) {
		p.unexpected(operator + " in this kind of graph")
	}
	attributes := p.attributes()
	if len(chain) == 1 && isNodeList {
		for _, v := range first {
			for _, a := range attributes {
				p.g.setVertexAttribute(v, a.name, a.value)
			}
		}
	}
	for i := 1; i < len(chain); i++ {
		for _, u := range chain[i-1] {
			p.fail(p.in.ctx.Err())
			for _, v := range chain[i] {
				if p.err != nil {
					return
				}
				p.addEdge(u, v, scope.edgeDefaults, attributes)
			}
		}
	}
}

func (p *dotParser) addEdge(u, v int32, defaults, attributes []dotAttribute) {
	g := p.g
	e := link{from: u, to: v, weight: 1, arc: g.directed}
	apply := func(list []dotAttribute) {
		for _, a := range list {
			p.fail(g.setEdgeAttribute(&e, a.name, a.value))
		}
	}
	if p.strict != nil {
		if !g.directed {
			u, v = min(u, v), max(u, v)
		}
		// In a strict graph, naming an edge again changes its attributes.
		if at, ok := p.strict[[2]int32{u, v}]; ok {
			e.weight, e.label = get(g.weights, at, 1), get(g.edgeLabels, at, "")
			apply(attributes)
			g.weights = put(g.weights, at, e.weight, 1)
			if !p.in.IgnoreLabels {
				g.edgeLabels = put(g.edgeLabels, at, e.label, "")
			}
			return
		}
		p.strict[[2]int32{u, v}] = g.size()
	}
	apply(defaults)
	apply(attributes)
	p.fail(g.add(e))
}

var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// dotString always quotes, so that no name is a keyword or an HTML string.
func dotString(text string) (string, bool) { return `"` + dotEscaper.Replace(text) + `"`, true }

func writeDOT(w *Writer, d *csr.Data) error {
	operator := " -- "
	if d.Directed {
		operator = " -> "
		w.add("di")
	}
	w.line("graph {")
	if d.Out.Weights != nil {
		w.line("  ", dotWeighted, "=true;")
	}
	if slices.ContainsFunc(d.Names, func(name string) bool { return strings.HasPrefix(name, "%") }) {
		w.lose("Graphviz takes a name that starts with %% for one of its own, and renames the vertex")
	}
	name := w.names(d, dotString)
	addLabel := func(attribute, label string) {
		if label != "" {
			w.add(" [", attribute, "=", w.label(label, dotString), "]")
		}
	}
	for v := 0; v < d.N && w.err == nil; v++ {
		w.add("  ", name(v))
		addLabel(vertexLabelAttribute, d.VertexLabel(v))
		w.line(";")
	}
	for e := range w.edges(d) {
		w.add("  ", name(e.From), operator, name(e.To))
		if d.Out.Weights != nil {
			w.addWeight(` [weight="`, e.Weight)
			w.add(`"]`)
		}
		addLabel(edgeLabelAttribute, e.Label)
		w.line(";")
	}
	w.line("}")
	return nil
}
