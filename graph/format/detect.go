package format

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/qwbench/qwbench/internal/npy"
)

var miviaExtension = regexp.MustCompile(`^[ab]\d\d$`)

// detectBinary returns the zero Format for text.
func (in *input) detectBinary() (Format, error) {
	head, err := in.head(2)
	if err != nil {
		return "", err
	}
	suffix := extension(in.name)
	switch {
	case bytes.HasPrefix(head, []byte(npy.Magic[:2])) || suffix == string(NPY):
		return NPY, nil
	case suffix == string(MIVIA) || miviaExtension.MatchString(suffix) && bytes.IndexByte(head, 0) >= 0:
		return MIVIA, nil
	}
	if err := in.refuseForeignFile(head); err != nil {
		return "", err
	}
	if bytes.IndexByte(head, 0) >= 0 && unicodeEncoding(head) == nil && in.Encoding == "" && looksMIVIA(head) {
		return MIVIA, nil
	}
	return "", nil
}

// What the start of a file looks like, for the formats that are unmistakable.
var signatures = []struct {
	format Format
	starts *regexp.Regexp
}{
	{MatrixMarket, regexp.MustCompile(`(?i)\A\s*%+MatrixMarket\s`)},
	{GraphML, regexp.MustCompile(`(?i)\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf)`)},
	{Pajek, regexp.MustCompile(`(?i)\A(\s|[%#].*\n)*(.*\n\s*)?\*(vertices|network)\b`)},
	{DIMACS, regexp.MustCompile(`(?i)\A(\s|(c\b|[%#]).*\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s`)},
	{DOT, regexp.MustCompile(`(?i)\A(\s|(#|//).*\n|(?s:/\*.*?\*/))*(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s{,;]*)(\s|//.*\n)*\{`)},
	{GML, regexp.MustCompile(`(?i)\A(\s|#.*\n|[a-z]\w*[ \t]+("[^"]*"|[\d.]+)\s)*graph\s*\[`)},
	{TVE, regexp.MustCompile(`(?i)\A(\s|[%#].*\n)*t[ \t]+(#|\d+)[ \t]+\d+.*\n(\s|[%#].*\n)*v[ \t]+\d+[ \t]`)},
}

// detectText goes by unmistakable content, then by the extension, and then by
// the shape of the lines.
func (in *input) detectText() (Format, error) {
	var byExtension Format
	// These extensions are used for matrices as much as for edges.
	if suffix := extension(in.name); !slices.Contains([]string{"txt", "csv", "tsv", "tab"}, suffix) {
		if c, err := codecOf(Format(suffix)); err == nil && c.format != TU {
			byExtension = c.format
		}
	}
	// One line is enough for a catalogue, which may be slow to come down a pipe.
	first, _ := in.lines.peek(0)
	if byExtension == "" && startsNauty(first, true) {
		return Graph6, nil
	}
	text, _ := in.lines.peek(chunkSize)
	start := string(text[:min(len(text), 2*chunkSize)]) + "\n"
	for _, signature := range signatures {
		if signature.starts.MatchString(start) {
			return signature.format, nil
		}
	}
	switch {
	case byExtension != "" && (byExtension != Pajek || bytes.Contains(text, []byte("*"))):
		return byExtension, nil
	case looksLAD(text):
		return LAD, nil
	case startsNauty(text, false):
		return Graph6, nil
	}
	if err := in.refuseForeignText(text); err != nil {
		return "", err
	}
	return in.matrixOrEdges()
}

// startsNauty reports whether the first lines have only the characters of
// nauty's formats, and if exact is set, the right number of them too.
func startsNauty(text []byte, exact bool) bool {
	l := linesOf(text)
	line, ok := nextNautyLine(l)
	if !ok {
		return bytes.HasPrefix(text, []byte(">"))
	}
	mark, rest := cutMark(line)
	n, body, complete := cutOrder(rest)
	switch {
	case bytes.HasPrefix(text, []byte(">>")):
		return true
	case firstUnbiased(rest) >= 0 || len(rest) == 0:
		return false
	case complete && (mark == markSparse6 || n > 1<<31 || int64(len(body)) == matrixBytes(n, mark != 0)) && !isTitleWord(line):
		return true
	}
	// A word above a table is a title. Above more words, it is a damaged graph.
	for ; ok && !exact; line, ok = nextNautyLine(l) {
		if bytes.ContainsAny(line, " \t,") || isBitRow([]string{string(line)}) {
			return false
		}
	}
	return !exact
}

// isTitleWord reports whether a line could be a word such as "Edge", which is
// valid graph6 too.
func isTitleWord(line []byte) bool {
	return len(line) > 3 && len(bytes.TrimLeft(line[1:], "abcdefghijklmnopqrstuvwxyz")) == 0
}
