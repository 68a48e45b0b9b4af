package format

import (
	"fmt"
	"slices"
	"strings"
)

// columns says which column of an edge list plays each role, or -1.
type columns struct {
	source, target, weight, label int
	kind                          int // says Directed or Undirected, or holds an arrow
	attributes                    int // holds a Python dict
	width                         int // no row may be wider
}

func noColumns() columns {
	return columns{source: -1, target: -1, weight: -1, label: -1, kind: -1, attributes: -1}
}

func columnsByRole(roles []string) (columns, error) {
	c := noColumns()
	c.width = mostCells
	places := map[string]*int{"source": &c.source, "target": &c.target, "weight": &c.weight, "label": &c.label}
	for i, role := range roles {
		role = strings.ToLower(strings.TrimSpace(role))
		if place := places[role]; place != nil && *place < 0 {
			*place = i
		} else if role != "-" && role != "" {
			return c, fmt.Errorf("--columns has %q: give source, target, weight and label at most once each, and - for any other column", role)
		}
	}
	if c.source < 0 || c.target < 0 {
		return c, fmt.Errorf("--columns needs a source and a target, as in source,target,weight")
	}
	return c, nil
}

// columnsByHeader assigns roles by the headings, or by place if it knows none.
func columnsByHeader(in *input, header row, body []row) (columns, error) {
	cells := header.cells[:extent(header.cells)]
	// R and pandas may head no column for their row numbers.
	if areNumbered(body) && allRows(body, func(r row) bool { return len(r.cells) == len(header.cells)+1 }) {
		cells = append([]string{""}, cells...)
		if allRows(body, func(r row) bool { return allNumbers(r.cells) }) {
			in.warnAt(body[0].line, "the first column has no heading, and is taken for row numbers (--columns names the roles)")
		}
	}
	c := noColumns()
	c.width = max(len(cells), 2)
	var known bool
	if c.source, c.target, known = knownEnds(row{cells: cells}, nil); !known {
		c.source = firstEnd(in, cells, body)
		c.target = c.source + 1
	}
	words := headings(cells)
	find := func(chosen string, usual ...string) int {
		if chosen != "" {
			return slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, chosen) })
		}
		for _, word := range usual {
			if at := slices.Index(words, word); at >= 0 {
				return at
			}
		}
		return -1
	}
	c.weight = find(in.WeightAttribute, weightHeadings...)
	if c.weight == c.source || c.weight == c.target {
		if words[c.weight] == "weight" {
			return c, in.errorAt(header.line, "expected a source and a target column besides the weight (--columns names the roles)")
		}
		c.weight = -1
	}
	c.label = find(in.EdgeLabelAttribute, heading(edgeLabelAttribute))
	if kind := find("", "type"); kind >= 0 && allRows(body, func(r row) bool { _, ok := parseKind(r.cell(kind)); return ok }) {
		c.kind = kind
	}
	for i, cell := range cells {
		if slices.Contains([]int{c.source, c.target, c.weight, c.label, c.kind}, i) || cell == "" {
			continue
		}
		numeric := len(body) > 0 && c.weight < 0 && in.WeightAttribute == "" && i > c.target &&
			allRows(body, func(r row) bool { return allNumbers([]string{r.cell(i)}) }) && isNumber(body[0].cell(i))
		if numeric && !known && len(cells) == c.target+2 {
			c.weight = i
			continue
		}
		if in.ignoreAttribute(cell); numeric && !in.IgnoreWeights && words[i] != "id" {
			in.warnAt(header.line, "the column %s is ignored (--weight-attr makes it the weight)", excerpt(cell))
		}
	}
	if c.weight >= 0 {
		in.noteOrigin(weights, cells[c.weight])
	}
	if c.label >= 0 {
		in.noteOrigin(edgeLabels, cells[c.label])
	}
	return c, in.checkAttributes(false, true)
}

// firstEnd returns the first of the two columns that hold the vertices, under a
// header without the customary words.
func firstEnd(in *input, cells []string, body []row) int {
	if source, _, alike := knownEnds(row{cells: cells}, body); alike {
		return source
	}
	first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
	if first == 0 && len(cells) > 2 && !slices.Contains(weightHeadings, heading(cells[2])) {
		noteRowNumbers(in, body)
	}
	return first
}

// noteRowNumbers speaks up if the sources may only number the rows, which they
// cannot if the third column has fractions where the second has none.
func noteRowNumbers(in *input, body []row) {
	alike := func(r row) bool { return r.cell(2) != "" && (numberID(r.cell(1)) < 0) == (numberID(r.cell(2)) < 0) }
	if len(body) > 3 && areNumbered(body) && allRows(body, alike) {
		in.warnAt(body[0].line, "the first column is read as vertices, though it counts the rows (--columns -,source,target passes over it)")
	}
}

// parseKind reads Gephi's Type column, or an arrow.
func parseKind[T string | []byte](cell T) (arc, ok bool) {
	switch strings.ToLower(string(cell)) {
	case "directed", "->", "-->", "→":
		return true, true
	case "undirected", "mutual", "", "--", "-", "<->":
		return false, true
	}
	return false, false
}

// columnsByContent assigns roles in a table without a header.
func columnsByContent(in *input, body []row) (columns, error) {
	c := noColumns()
	c.source, c.target, c.width = 0, 1, 3
	at := slices.IndexFunc(body, func(r row) bool { return extent(r.cells) > 1 })
	if at < 0 {
		return c, nil
	}
	first, third := body[at], 2
	if _, ok := parseKind(first.cell(1)); ok && first.cell(1) != "" && first.cell(2) != "" {
		c.kind, c.target, c.width, third = 1, 2, 4, 3
	}
	switch cell := first.cell(third); {
	case strings.HasPrefix(cell, "{"):
		c.attributes = third
	case in.IgnoreWeights && extent(first.cells) > third:
		in.report.ignore("columns after the two vertices")
		c.width = mostCells
	case extent(first.cells) > c.width:
		return c, in.errorAt(first.line, "expected two vertices and perhaps a weight, found %d columns: name their roles, as in --columns source,target,weight,-, or give --format matrix", extent(first.cells))
	case cell != "" && !isNumber(cell):
		return c, in.errorAt(first.line, "expected a finite number as the weight, found %s: give --header yes if this row is a header, or name the columns, as in --columns source,target,label", excerpt(cell))
	default:
		c.weight = third
		noteRowNumbers(in, body)
		in.report.took(weights, fmt.Sprintf("column %d", third+1))
	}
	return c, nil
}
