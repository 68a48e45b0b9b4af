package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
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

// Headings, as heading returns them.
var (
	endHeadings = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"},
		{"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"start", "end"}, {"tail", "head"},
		{"head", "tail"}, {"parent", "child"}, {"sender", "receiver"}, {"ego", "alter"},
	}
	weightHeadings = []string{"weight", "weights", "edgeweight", "wt", "w", "value", "cost", "strength", "distance"}
)

// heading reduces "Source Node", ":START_ID" and "FromNodeId" to their first words.
func heading(cell string) string {
	word := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
	for _, suffix := range []string{"id", "name", "node", "vertex"} {
		word = cmp.Or(strings.TrimSuffix(word, suffix), word)
	}
	return word
}

func headings(cells []string) []string {
	words := make([]string, len(cells))
	for i, cell := range cells {
		words[i] = heading(cell)
	}
	return words
}

// knownEnds finds the columns of an edge's ends in a row that may be a header.
// A word that turns up again below is a vertex, not a heading, unless the words
// are the customary "source" and "target".
func knownEnds(r row, below []row) (source, target int, ok bool) {
	words := headings(r.cells)
	for _, pair := range endHeadings {
		if source, target = slices.Index(words, pair[0]), slices.Index(words, pair[1]); source >= 0 && target >= 0 {
			return source, target, !recurs(r, below, source, target) || pair == endHeadings[0] && !isNumber(r.cell(2))
		}
	}
	// Otherwise two alike, such as "node1" and "node2", or "Gene A" and "Gene B".
	for i := 0; i+1 < len(words); i++ {
		for _, ends := range []string{"12", "ab"} {
			stem, found := strings.CutSuffix(words[i], ends[:1])
			hasStem := func(other row) bool {
				return !slices.Equal(other.cells, r.cells) && strings.HasPrefix(heading(other.cell(i)), stem)
			}
			if found && stem != "" && !isNumber(stem) && words[i+1] == stem+ends[1:] && len(below) > 0 && len(stem) > 3 &&
				countRows(below, hasStem) == 0 && !recurs(r, below, i, i+1) {
				return i, i + 1, true
			}
		}
	}
	return 0, 0, false
}

// recurs reports whether a row's cell in either column is in those columns of
// another row. A copy of the row, as where files were joined, does not count.
func recurs(r row, others []row, source, target int) bool {
	return slices.ContainsFunc(others, func(other row) bool {
		shares := func(name string) bool {
			return name != "" && (name == other.cell(source) || name == other.cell(target))
		}
		return (shares(r.cell(source)) || shares(r.cell(target))) && !slices.Equal(r.cells, other.cells)
	})
}

// knownHeader returns the index of a row that names the ends of edges, or -1.
func (s *sample) knownHeader() int {
	for i, r := range s.rows[:min(len(s.rows), mostTitles+1)] {
		source, target, ok := knownEnds(r, s.rows[i+1:])
		isEdge := func(above row) bool {
			return len(above.cells) == len(r.cells) && above.cell(target) != "" &&
				(recurs(above, s.rows[:i], source, target) || recurs(above, s.rows[i+1:], source, target) || allNumbers(above.cells))
		}
		if ok && !slices.ContainsFunc(s.rows[:i], isEdge) {
			return i
		}
	}
	return -1
}

// findHeader returns the header, which has no cells if there is none, and the
// rows of data.
func (s *sample) findHeader(in *input, c columns) (header row, body []row) {
	if in.Header == No || len(s.rows) == 0 {
		return row{}, s.rows
	}
	if i := s.knownHeader(); i >= 0 {
		if source, target, _ := knownEnds(s.rows[i], nil); recurs(s.rows[i], s.rows[i+1:], source, target) && in.Header == Auto {
			in.warnAt(s.rows[i].line, "this row is taken for a header (--header no reads it as data)")
		}
		return s.rows[i], s.rows[i+1:]
	}
	skipped := s.countPreamble(c)
	width := edgeWidth(s.rows[skipped:])
	switch {
	case skipped > 0 && extent(s.rows[skipped-1].cells) == width:
		header = s.rows[skipped-1]
	case in.Header == Yes && skipped == 0:
		return s.rows[0], s.rows[1:]
	case in.Header == Yes:
		return s.rows[skipped], s.rows[skipped+1:]
	}
	if body = s.rows[skipped:]; skipped > 0 && in.Header == Auto {
		in.warnAt(s.rows[0].line, "%s is taken for a title or a header (--header no reads it as data)", excerpt(strings.Join(s.rows[0].cells[:extent(s.rows[0].cells)], " ")))
	}
	if s.delimiter != blanks && header.cells == nil && in.Header == Auto && len(body) > 2 &&
		!isNumber(body[0].cell(c.source)) && !recurs(body[0], body[1:], c.source, c.target) {
		in.warnAt(body[0].line, "this row is read as an edge (--header yes passes over it)")
	}
	return header, body
}

// countPreamble counts the first rows that cannot be like those below: they have
// words where those have numbers, or another shape.
func (s *sample) countPreamble(c columns) int {
	width := edgeWidth(s.rows)
	numbered := func(r row) bool { return isNumber(r.cell(c.source)) && allNumbers([]string{r.cell(c.target)}) }
	weighted := func(r row) bool { return isNumber(r.cell(c.weight)) || extent(r.cells) == 1 }
	for i, r := range s.rows[:min(len(s.rows)-1, mostTitles+1)] {
		below := s.rows[i+1:]
		data := below[min(len(below)-1, max(slices.IndexFunc(below, func(r row) bool { return !noNumbers(r.cells) }), 0), mostTitles):]
		var differs bool
		switch used := extent(r.cells); {
		case numbered(r) || recurs(r, below, c.source, c.target) && (used != 1 || !allRows(data, numbered)):
		case used == 1:
			differs = extent(below[0].cells) > 1 || allRows(data, numbered) || s.delimiter != blanks && len(r.cells) == 1
		case used > width && s.delimiter == blanks:
			differs = !isNumber(r.cell(2)) || used > 3
		case allRows(data, numbered):
			differs = noNumbers(r.cells[:2]) || used != width
		default:
			differs = !isNumber(r.cell(c.weight)) && allRows(data, weighted)
		}
		if !differs {
			return i
		}
	}
	return min(len(s.rows)-1, mostTitles+1)
}

// edgeWidth is the common width of the rows that have more than a lone name.
func edgeWidth(rows []row) int {
	return max(commonWidth(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return extent(r.cells) < 2 })), 2)
}

func noNumbers(cells []string) bool { return !slices.ContainsFunc(cells, isNumber) }

// columnsByHeader assigns roles by the headings, or by place if it knows none.
func columnsByHeader(in *input, header row, body []row) (columns, error) {
	cells := header.cells[:extent(header.cells)]
	// R heads no column for its row numbers.
	if len(body) > 0 && body[0].cell(0) == "1" && get(body, 1, row{cells: []string{"2"}}).cell(0) == "2" &&
		allRows(body, func(r row) bool { return len(r.cells) == len(header.cells)+1 }) {
		cells = append([]string{""}, cells...)
	}
	c := noColumns()
	c.width = max(len(cells), 2)
	var known bool
	if c.source, c.target, known = knownEnds(row{cells: cells}, nil); !known {
		c.source = slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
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
		in.report.took(weights, fmt.Sprintf("column %d", third+1))
	}
	return c, nil
}
