package format

import (
	"slices"
	"strings"
	"unicode"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/csvcell"
)

// writeEdgeList writes nothing but rows, since igraph knows no comments.
func writeEdgeList(w *Writer, d *csr.Data) error {
	if d.Directed {
		w.lose("edgelist does not record direction: read it with --directed, or lose it (csv records it)")
	}
	if d.N == 0 {
		w.line("source target")
	}
	name := w.tableNames(d, blanks)
	first := true
	for e := range w.edges(d) {
		if first && isHeading(name(e.From), name(e.To)) {
			w.lose("the first edge looks like a header: read it with --header no, or lose it")
		}
		first = false
		if w.add(name(e.From), " ", name(e.To)); d.Out.Weights != nil {
			w.addWeight(" ", e.Weight)
		}
		w.endLine()
	}
	w.finishTable(d, name, "")
	return nil
}

func isHeading(cells ...string) bool {
	_, _, ok := knownEnds(row{cells: cells}, nil)
	return ok
}

func writeCSV(w *Writer, d *csr.Data) error { return w.delimited(d, ",") }
func writeTSV(w *Writer, d *csr.Data) error { return w.delimited(d, "\t") }

// delimited writes the edge table that Gephi imports.
func (w *Writer) delimited(d *csr.Data, delimiter string) error {
	header := []string{"source", "target"}
	if d.Out.Weights != nil {
		header = append(header, "weight")
	}
	if d.Out.Labels != nil {
		header = append(header, edgeLabelAttribute)
	}
	if d.Directed {
		header = append(header, "type")
		if d.M == 0 {
			w.lose("%s records direction on each edge, and without edges the output loses it", w.codec.format)
		}
	}
	w.line(strings.Join(header, delimiter))
	name, spell := w.tableNames(d, delimiter[0]), w.cellSpeller(delimiter[0])
	for e := range w.edges(d) {
		if w.add(name(e.From), delimiter, name(e.To)); d.Out.Weights != nil {
			w.addWeight(delimiter, e.Weight)
		}
		if d.Out.Labels != nil {
			w.add(delimiter, w.label(e.Label, spell))
		}
		if d.Directed {
			w.add(delimiter, "Directed")
		}
		w.endLine()
	}
	w.finishTable(d, name, strings.Repeat(delimiter, len(header)-1))
	return nil
}

// finishTable gives each vertex without edges a row of its own.
func (w *Writer) finishTable(d *csr.Data, name func(int) string, padding string) {
	w.noteParallelEdges(d)
	isolated := false
	for v := 0; v < d.N && w.err == nil; v++ {
		if d.Out.Degree(v)+d.In.Degree(v) == 0 {
			w.line(name(v), padding)
			isolated = true
		}
	}
	if isolated {
		w.lose("%s has isolated vertices as rows with one name, which other programs lose or refuse", w.codec.format)
	}
}

// tableNames spells names so that none is read back as another.
func (w *Writer) tableNames(d *csr.Data, delimiter byte) func(int) string {
	spell := w.cellSpeller(delimiter)
	if sorted, _ := sortNumbers(d.Names); sorted != nil && len(sorted) < d.N {
		spell = func(name string) (string, bool) { return name, !strings.Contains(name, ".") }
	}
	return w.names(d, spell)
}

// cellSpeller quotes text that a reader could split, trim or take for a comment.
func (w *Writer) cellSpeller(delimiter byte) func(string) (string, bool) {
	return func(text string) (string, bool) {
		if guarded := csvcell.Text(text); guarded != text && (delimiter != blanks || csvcell.Original(text) != text) {
			w.lose("text that a spreadsheet would run as a formula gains an apostrophe, which other programs keep")
			text = guarded
		}
		needsQuotes := strings.ContainsAny(text, "\",;|\t\n#%({") || strings.HasPrefix(text, "//") || text != strings.TrimSpace(text)
		if delimiter == blanks {
			if needsQuotes = needsQuotes || strings.ContainsFunc(text, unicode.IsSpace); needsQuotes {
				w.lose("edgelist has names with spaces or punctuation in quotes, which other programs misread (csv and graphml hold them)")
			}
		}
		if needsQuotes {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		return text, delimiter != blanks || !slices.Contains([]string{"-", "--", "->", "-->", "<->", "→"}, text)
	}
}
