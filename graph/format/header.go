package format

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// Headings, as heading returns them.
var (
	endHeadings = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"},
		{"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"start", "end"}, {"tail", "head"},
		{"head", "tail"}, {"parent", "child"}, {"sender", "receiver"}, {"ego", "alter"}, {"u", "v"}, {"i", "j"},
	}
	// R, Matlab and others head columns V1, V2 or Var1, Var2 if nobody names them.
	madeUpStems    = []string{"v", "x", "var", "col"}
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
			madeUp := ends == "12" && slices.Contains(madeUpStems, stem)
			hasStem := func(other row) bool {
				return !slices.Equal(other.cells, r.cells) && slices.ContainsFunc([]int{i, i + 1}, func(column int) bool {
					rest, found := strings.CutPrefix(heading(other.cell(column)), stem)
					return found && (!madeUp || isNumber(rest))
				})
			}
			if found && !isNumber(stem) && words[i+1] == stem+ends[1:] && len(below) > 0 && (len(stem) > 3 || madeUp) &&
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

// hasPandasHeader reports whether the first row is the 0,1 or 0,1,2 that pandas
// puts above columns without names. It shows by the empty cell above the row
// numbers, or else by the vertices below being spelled in another way.
func (s *sample) hasPandasHeader() bool {
	if len(s.rows) < 2 {
		return false
	}
	top, below := s.rows[0], s.rows[1:]
	switch strings.Join(top.cells, " ") {
	case " 0 1", " 0 1 2":
		return true
	case "0 1", "0 1 2":
		return allRows(below, func(r row) bool { return numberID(r.cell(0)) < 0 && numberID(r.cell(1)) < 0 })
	}
	return false
}

// areNumbered reports whether the first cells count the rows, from 0 or 1.
func areNumbered(rows []row) bool {
	numbers := make([]string, len(rows))
	for i, r := range rows {
		numbers[i] = r.cell(0)
	}
	names, first := numberedNames(numbers)
	return len(rows) > 0 && names == nil && first <= 1
}

// findHeader returns the header, which has no cells if there is none, and the
// rows of data.
func (s *sample) findHeader(in *input, c columns) (header row, body []row) {
	if in.Header == No || len(s.rows) == 0 {
		return row{}, s.rows
	}
	if s.hasPandasHeader() {
		if in.Header == Auto && s.rows[0].cells[0] != "" {
			in.warnAt(s.rows[0].line, "this row is taken for a header (--header no reads it as data)")
		}
		return s.rows[0], s.rows[1:]
	}
	if i := s.knownHeader(); i >= 0 {
		source, target, _ := knownEnds(s.rows[i], s.rows[i+1:])
		if in.Header == Auto && (len(s.rows[i].cells[source]) <= 2 || recurs(s.rows[i], s.rows[i+1:], source, target)) {
			in.warnAt(s.rows[i].line, "this row is taken for a header (--header no reads it as data)")
		}
		return s.rows[i], s.rows[i+1:]
	}
	if top := s.rows[0]; slices.Contains(headings(top.cells)[1:], "weight") && len(s.rows) > 1 &&
		extent(top.cells) == edgeWidth(s.rows[1:]) && !recurs(top, s.rows[1:], c.source, c.target) && isNumber(s.rows[1].cell(extent(top.cells)-1)) {
		return top, s.rows[1:]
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
