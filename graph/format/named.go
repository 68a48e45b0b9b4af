package format

import (
	"cmp"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// named is a draft whose file declares its vertices by identifier and describes
// vertices and edges by attributes. Vertices come in order of first mention.
type named struct {
	draft
	index map[string]int32
	// undeclared holds the line on which an edge first used a vertex that is
	// still to be declared.
	undeclared map[int32]int
	// aliases are attributes that could name the vertices, by attribute.
	aliases map[string][]string

	// The attributes that count as weights, best first.
	weightAttributes []string
	weightRank       int // of the best that has been seen, from 1
}

// Labels are structure, and most attributes are decoration, "label" among them.
// So by default only these, which the writers use, are taken as labels.
const (
	vertexLabelAttribute = "vertex_label"
	edgeLabelAttribute   = "edge_label"
)

func newNamed(in *input, s style, weightAttributes ...string) *named {
	if in.WeightAttribute != "" {
		weightAttributes = []string{in.WeightAttribute}
	}
	return &named{
		draft: draft{in: in, style: s}, weightAttributes: weightAttributes,
		index: map[string]int32{}, undeclared: map[int32]int{}, aliases: map[string][]string{},
	}
}

// intern returns the vertex with an identifier, and whether it is new.
func (g *named) intern(id string) (v int32, isNew bool) {
	v, known := g.index[id]
	if !known {
		v = int32(g.n)
		g.index[id] = v
		g.names = append(g.names, id)
		g.n++
	}
	return v, !known
}

// mention returns the vertex at an end of an edge.
func (g *named) mention(id string) int32 {
	v, isNew := g.intern(id)
	if isNew {
		g.undeclared[v] = max(g.in.lines.number, 1)
	}
	return v
}

func (g *named) declare(id string) (int32, error) {
	v, isNew := g.intern(id)
	if !isNew && g.undeclared[v] == 0 {
		return 0, g.in.errorf("expected a new vertex, found %s again", excerpt(id))
	}
	delete(g.undeclared, v)
	return v, g.checkGrowth()
}

// checkGrowth is called for each new vertex.
func (g *named) checkGrowth() error {
	return cmp.Or(g.in.checkOrder(int64(g.n)), g.in.checkRoom(g.n, 48, "named vertices"))
}

// is reports whether an attribute is the chosen one, or failing a choice the usual one.
func is(attribute, chosen, usual string) bool {
	if chosen == "" {
		chosen = usual
	}
	return strings.EqualFold(attribute, chosen)
}

func (g *named) setVertexAttribute(v int32, attribute, value string) {
	in, used := g.in, false
	if is(attribute, in.VertexLabelAttribute, vertexLabelAttribute) {
		in.noteOrigin(vertexLabels, attribute)
		g.labels = put(g.labels, int(v), "", "")
		g.setLabel(v, value)
		used = true
	}
	if is(attribute, in.NameAttribute, "name") || is(attribute, in.NameAttribute, "label") {
		key := strings.ToLower(attribute)
		g.aliases[key] = put(g.aliases[key], int(v), value, "")
	} else if !used {
		in.ignoreAttribute(attribute)
	}
}

func (g *named) setEdgeAttribute(e *link, attribute, value string) (err error) {
	in, used := g.in, false
	if is(attribute, in.EdgeLabelAttribute, edgeLabelAttribute) {
		in.noteOrigin(edgeLabels, attribute)
		e.label, used = value, true
	}
	for i, candidate := range g.weightAttributes {
		if strings.EqualFold(attribute, candidate) && (g.weightRank == 0 || i < g.weightRank) {
			if g.weightRank != i+1 && g.weightRank != 0 {
				in.ignoreAttribute(g.weightAttributes[g.weightRank-1])
				g.weights = nil
			}
			g.weightRank, used = i+1, true
			in.noteOrigin(weights, attribute)
			e.weight, err = in.weight([]byte(strings.TrimSpace(value)))
		}
	}
	if !used {
		in.ignoreAttribute(attribute)
	}
	return err
}

func (in *input) noteOrigin(f feature, attribute string) {
	if in.report.origins[f] == "" || !strings.Contains(in.report.origins[f], attribute) {
		in.report.took(f, excerpt(attribute))
	}
}

func (in *input) ignoreAttribute(attribute string) {
	if in.unused[attribute] || len(in.unused) > 100 {
		return
	}
	if in.unused == nil {
		in.unused = map[string]bool{}
	}
	in.unused[attribute] = true
	in.report.ignore(excerpt(attribute))
}

// checkAttributes refuses a choice of attribute that nothing in the file has.
func (in *input) checkAttributes(hasVertices, hasEdges bool) error {
	for _, choice := range []struct {
		flag, attribute string
		of              feature
		due             bool
	}{
		{"--weight-attr", in.WeightAttribute, weights, hasEdges},
		{"--edge-label", in.EdgeLabelAttribute, edgeLabels, hasEdges},
		{"--vertex-label", in.VertexLabelAttribute, vertexLabels, hasVertices},
	} {
		if choice.due && choice.attribute != "" && in.report.origins[choice.of] == "" {
			return in.missingAttribute(choice.flag, choice.attribute)
		}
	}
	return nil
}

func (in *input) missingAttribute(flag, attribute string) error {
	others := "it has no others"
	if in.report.ignored != nil {
		others = "it has " + strings.Join(in.report.ignored, ", ")
	}
	return in.errorAt(0, "%s names %q, which the file does not have there; %s", flag, attribute, others)
}

// finishAttributes is finish for a format with attributes. The vertices take
// their names from the first of the given attributes that names them all apart.
func (g *named) finishAttributes(nameAttributes ...string) (*csr.Data, error) {
	in := g.in
	if err := g.checkDeclared(); err != nil {
		return nil, err
	}
	if in.NameAttribute != "" {
		nameAttributes = []string{strings.ToLower(in.NameAttribute)}
	}
	chosen := ""
	for _, attribute := range nameAttributes {
		if names := g.aliases[attribute]; chosen == "" && len(names) == g.n && areNames(names) {
			g.names, chosen = names, attribute
			in.noteOrigin(vertexNames, attribute)
		}
	}
	for _, attribute := range []string{"name", "label"} {
		if g.aliases[attribute] != nil && attribute != chosen && !strings.EqualFold(attribute, in.VertexLabelAttribute) {
			in.ignoreAttribute(attribute)
		}
	}
	if chosen == "" && !is("id", in.NameAttribute, "id") {
		return nil, in.errorAt(0, "--name-attr names %q, which does not give every vertex a name of its own", in.NameAttribute)
	}
	if err := in.checkAttributes(g.n > 0, g.size() > 0); err != nil {
		return nil, err
	}
	return g.finish()
}

func (g *named) finish() (*csr.Data, error) {
	if err := g.checkDeclared(); err != nil {
		return nil, err
	}
	g.names, g.first = numberedNames(g.names)
	return g.draft.finish()
}

func (g *named) checkDeclared() error {
	for v := 0; len(g.undeclared) > 0; v++ {
		if line := g.undeclared[int32(v)]; line > 0 {
			return g.in.errorAt(line, "expected an edge between declared vertices, found %s, which is not one", excerpt(g.names[v]))
		}
	}
	return nil
}

// areNames reports whether the strings are distinct and none is empty.
func areNames(names []string) bool {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if name == "" || seen[name] {
			return false
		}
		seen[name] = true
	}
	return true
}

// numberedNames drops names that merely count upwards, and returns the first.
func numberedNames(names []string) (kept []string, first int) {
	for v, name := range names {
		number := int(numberID(name))
		if v == 0 {
			first = number
		}
		if number < 0 || number != first+v {
			return names, 0
		}
	}
	return nil, first
}
