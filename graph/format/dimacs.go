package format

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/qwbench/qwbench/internal/csr"
)

// readDIMACS reads "p edge N M", then "n VERTEX COLOUR" and "e U V [WEIGHT]".
// It also takes the arcs "a U V [WEIGHT]" of the flow and path problems, and
// the bare pairs of the PACE challenges.
func readDIMACS(in *input) (*csr.Data, error) {
	const comments = "cC#%"
	line, ok := in.lines.content(comments)
	if !ok {
		return nil, in.truncated(`the line "p edge VERTICES EDGES"`)
	}
	n, m, ok := parseProblemLine(line)
	if !ok {
		return nil, in.expected(`"p edge VERTICES EDGES"`, line)
	}
	g, err := newNumbered(in, listed, n, 1)
	if err != nil {
		return nil, err
	}
	header := in.lines.number
	for line, ok = in.lines.content(comments); ok; line, ok = in.lines.content(comments) {
		switch kind, rest := cutWord(line); {
		case isWord(kind, "e") || isWord(kind, "a"):
			err = g.addNumberedEdge(rest, isWord(kind, "a"))
		case kind[0]-'0' <= 9:
			err = g.addNumberedEdge(line, false)
		case isWord(kind, "n"):
			err = g.setColour(rest)
		case len(kind) == 1 && bytes.ContainsAny(kind, "dvx"):
			in.report.ignore("geometry")
		default:
			err = in.expected("a line that starts with e, n, a or c", line)
		}
		if err != nil {
			return nil, err
		}
	}
	if int64(g.size()) < m {
		return nil, in.truncated("%d edges, as line %d says, and after %d", m, header, g.size())
	}
	g.fillColours()
	d, err := g.finish()
	// Some files count each edge once and list it twice.
	if listed := int64(g.size()); err == nil && listed > m && int64(d.M) != m && in.Directed == Auto && in.MergeRepeats == Auto {
		return nil, in.errorAt(header, "expected %d edges, as this line says, found %d", m, listed)
	}
	return d, err
}

func parseProblemLine(line []byte) (n, m int64, ok bool) {
	words := bytes.Fields(line[:min(len(line), 200)])
	if len(words) != 4 || !isWord(words[0], "p") || words[1][0] < 'A' {
		return 0, 0, false
	}
	n, nOK := parseCount(words[2])
	m, mOK := parseCount(words[3])
	return n, m, nOK && mOK
}

// addNumberedEdge reads "U V [WEIGHT]".
func (g *draft) addNumberedEdge(line []byte, arc bool) error {
	e, rest, err := g.pair(line)
	if err != nil {
		return err
	}
	if word, rest := cutWord(rest); len(word) > 0 {
		if e.weight, err = g.in.weight(word); err != nil {
			return err
		}
		if len(rest) > 0 {
			return g.in.expected("the end of the line after the weight", bytes.TrimSpace(rest))
		}
	}
	e.arc = arc
	return g.add(e)
}

func (g *draft) setColour(line []byte) error {
	word, rest := cutWord(line)
	v, err := g.vertex(word)
	if err == nil && g.labels == nil && !g.in.IgnoreLabels {
		err = g.fits(64)
	}
	if err != nil {
		return err
	}
	colour, _ := cutWord(rest)
	if len(colour) == 0 {
		return g.in.expected("a colour after the vertex", nil)
	}
	if old := get(g.labels, int(v), ""); old != "" && old != string(colour) {
		return g.in.expected("one colour for vertex "+string(word), colour)
	}
	g.setLabel(v, string(colour))
	return nil
}

// fillColours gives colour 0 to the vertices without one, as bliss does. If
// that leaves no other colour, the graph is not coloured at all.
func (g *draft) fillColours() {
	if !slices.ContainsFunc(g.labels, func(colour string) bool { return colour != "" && colour != "0" }) {
		g.labels = nil
		return
	}
	g.in.report.took(vertexLabels, "colours")
	for v := range g.n {
		if get(g.labels, v, "") == "" {
			g.setLabel(int32(v), "0")
		}
	}
}

func writeDIMACS(w *Writer, d *csr.Data) error {
	w.line("p edge ", strconv.Itoa(d.N), " ", strconv.Itoa(d.M))
	colours := w.colours(d)
	for v, label := range d.VertexLabels {
		w.line("n ", strconv.Itoa(v+1), " ", colours[label])
	}
	w.noteParallelEdges(d)
	for e := range w.edges(d) {
		w.add("e ")
		w.addPair(e.From, e.To)
		w.endLine()
	}
	return nil
}

// colours returns a number for each vertex label: the label itself if they are
// all numbers, and otherwise its rank.
func (w *Writer) colours(d *csr.Data) []string {
	if d.VertexLabels == nil {
		return nil
	}
	names := d.VertexLabelNames
	isOther := func(label string) bool { return numberID(label) < 0 }
	if !slices.Contains(d.VertexLabels, 0) && !slices.ContainsFunc(names[1:], isOther) && names[len(names)-1] != "0" {
		return names
	}
	w.lose("dimacs has colour numbers for vertex labels: the output loses their text")
	ranks := make([]string, len(names))
	for i := range ranks {
		ranks[i] = strconv.Itoa(i)
	}
	return ranks
}

// noteParallelEdges is for the formats whose repeats are merged by default.
func (w *Writer) noteParallelEdges(d *csr.Data) {
	if d.Parallel {
		w.lose("%s does not mark parallel edges as meant: read it with --repeats keep, or lose them", w.codec.format)
	}
}
