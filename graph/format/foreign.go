package format

import (
	"bytes"
	"regexp"
)

const adjacencyList = "an adjacency list: export an edge list"

// Files that people have and that cannot be read: what they are, and the mend.
var (
	foreignMagic = map[string]string{
		"PK\x03\x04":       "a ZIP archive, such as .xlsx, .npz or .gephi: unpack it, or export CSV, GraphML or Matrix Market",
		"\xd0\xcf\x11\xe0": "an Excel workbook: save it as CSV",
		"MATLAB 5.0 MAT":   "a MAT-file: save the matrix with writematrix or mmwrite",
		"MATLAB 7.3 MAT":   "a MAT-file: save the matrix with writematrix or mmwrite",
		"\xfd7zXZ":         "xz: pipe it through xzcat",
		"\x28\xb5\x2f\xfd": "zstd: pipe it through zstdcat",
	}
	// Most of these would otherwise pass for edge lists.
	foreignExtensions = map[string]string{
		"gexf":    "GEXF: export GraphML",
		"gdf":     "GDF: export GraphML",
		"tgf":     "the Trivial Graph Format: export GraphML",
		"sif":     "SIF: export GraphML or, with one edge on each line, give --format edgelist --columns source,label,target",
		"adjlist": adjacencyList,
		"metis":   adjacencyList,
		"lgl":     adjacencyList,
	}
	foreignStarts = []struct {
		what   string
		starts *regexp.Regexp
	}{
		{"JSON or a nested list: export GraphML or an edge list", regexp.MustCompile(`\A\s*(\{\s*"|\[\s*[\[{\d])`)},
		{"LEDA: export GraphML", regexp.MustCompile(`\A(\s|#.*\n)*LEDA\.GRAPH`)},
		{"NetworkX's adjacency list: save it with write_edgelist or write_graphml", regexp.MustCompile(`\A#.*\n# GMT .*\n# .*\n`)},
		{"nauty's adjacency lists: give the graph6 itself", regexp.MustCompile(`\A\s*(!?Graph \d+.*\n)?(n=\d+ .*\n)? *[01] :[ \d]*;\n`)},
	}
)

// refuseForeignFile goes by the first bytes and the extension.
func (in *input) refuseForeignFile(head []byte) error {
	foreign := foreignExtensions[extension(in.name)]
	for magic, what := range foreignMagic {
		if bytes.HasPrefix(head, []byte(magic)) {
			foreign = what
		}
	}
	if foreign == "" {
		return nil
	}
	return in.errorAt(0, "cannot read %s", foreign)
}

// refuseForeignText is for text that would otherwise be read as a table.
func (in *input) refuseForeignText(text []byte) error {
	for _, foreign := range foreignStarts {
		if foreign.starts.Match(text) {
			return in.errorAt(0, "cannot read %s", foreign.what)
		}
	}
	if extension(in.name) == "graph" && in.tableSample().looksMETIS() {
		return in.errorAt(0, "cannot read METIS, which is %s (--format edgelist reads each row as an edge)", adjacencyList)
	}
	return nil
}

// looksMETIS reports whether the numbers of vertices and edges stand above a row
// for each vertex, or above rows of several lengths.
func (s *sample) looksMETIS() bool {
	if len(s.rows) < 2 || len(s.rows[0].cells) < 2 {
		return false
	}
	n, _, counts := parseCounts(s.rows[0].cells[:2])
	body := s.rows[1:]
	even := allRows(body, func(r row) bool { return len(r.cells) == len(body[0].cells) })
	return counts && (!even || s.all && int64(len(body)) == n)
}
