package format

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/qwbench/qwbench/internal/testkit"
)

const graphMLKeys = `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="color"><default>red</default></key>
<key id="d1" for="edge" attr.name="Weight"><default>3</default></key>
<key id="d2" for="node" attr.name="name"/>
`

const colouredGraphML = graphMLKeys + `<graph edgedefault="undirected">
<edge source="a" target="é&amp;"><data key="d1"> 2.5 </data></edge><edge source="a" target="a"/>
<node id="a"><data key="d0">blue</data><data key="d2">A</data></node>
<node id="é&amp;"><data key="d2">B</data></node></graph></graphml>`

var textFiles = []sampleFile{
	// The first and third are the examples in nauty's description of the formats.
	{text: "DQc\n>>graph6<<A_\n", want: "0-2 0-4 1-3 3-4 | 0-1"},
	{text: ">A geng\n# note\n?\n\n@\n>Z 2 graphs\n", want: " | 0"},
	{text: ":Fa@x^\n", want: "0-1 0-2 1-2 3 4 5-6"},
	{text: "Bw\n;f\n", want: "0-1 0-2 1-2 | 0-2 1-2"},
	{text: "&DI?AO?\n", want: "0>2 0>4 3>1 3>4"},
	{text: "+DI?AO?\n", want: "1>3 2>0 4>0 4>3"},
	{text: "&DI?AO?\n", want: "0-2 0-4 1-3 3-4", options: Options{Directed: No}},
	{text: "A_\n", want: "0>1 1>0", options: Options{Directed: Yes}},

	{text: "c note\nP EDGE 3 2\nE 1 2\ne 2 1\n", want: "1-2 3"},
	{text: "p edge 2 1\ne 1 2\ne 2 1\n", want: "1-2"},
	{text: "p edge 2 1\nn 1 7\ne 1 2\n", want: "1-2 1/7 2/0"},
	{text: "p edge 2 1\nn 1 0\ne 1 2\n", want: "1-2"},
	{text: "p edge 2 1\nn 1 7\ne 1 2\n", want: "1-2", options: Options{IgnoreLabels: true}},
	{text: "p sp 2 1\na 2 1 5\n", want: "2>1:5"},
	{text: "p edge 2 1\ne 0 1\n", want: "0-1", options: Options{FromZero: Yes}},

	{text: "%%MatrixMarket matrix coordinate real general\n% note\n3 3 2\n1 2 1.5D+0\n2 1 1.5\n", want: "1-2:1.5 3"},
	{text: "%%matrixmarket MATRIX Coordinate Pattern General\n2 2 1\n1 2\n", want: "1>2"},
	{text: "%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", want: "1>2:-3 2>1:3"},
	{text: "%%MatrixMarket matrix array real general\n2 2\n0\n4\n0\n0\n", want: "2>1:4"},
	{text: "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n2\n5\n3\n0\n", want: "1-3:2 2-2:5 2-3:3"},
	{text: "%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 1 1\n", want: "1-2", options: Options{IgnoreWeights: true}},

	{text: colouredGraphML, want: "a-a:3 a-é&:2.5"},
	{text: colouredGraphML, want: "A-A A-B A/blue B/red", options: Options{VertexLabelAttribute: "color", NameAttribute: "name", IgnoreWeights: true}},
	{text: graphMLKeys + `<graph edgedefault="directed"><node id="n0"><data key="d2">x</data></node></graph><graph/></graphml>`, want: "x | "},
	{text: `<graphml><graph><node id="a"><graph><node id="b"/></graph></node><edge source="a" target="b" directed="true"/></graph></graphml>`, want: "a>b"},

	{text: "Creator \"x\"\nGRAPH [ # note\nnode [ id 7 label \"é &quot;\" graphics [ x 1 ] ] node [ id 9 label \"b\" ]\nedge [ source 7 target 9 value 2 weight 3 ] directed 1 ]", want: `é ">b:3`},
	{text: "graph [ node [ id 1 label \"C\" ] node [ id 2 label \"C\" ] edge [ source 1 target 2 value 2 ] ]", want: "1-2:2"},
	{text: "graph [ node [ id 1 label \"C\" ] node [ id 2 label \"C\" ] ]", want: "1/C 2/C", options: Options{VertexLabelAttribute: "label"}},

	{text: "% note\n*Vertices 3\n1 \"é b\" 0.1 0.2\n2 c\n*Arcs\n*Edges\n1 2 2.5 c Blue\n", want: "3 c-é b:2.5"},
	{text: "My graph\n*Vertices 2\n*Edges\n1 2\n", want: "1-2", warns: "title"},
	{text: "*vertices 3\n*arcslist\n1 2 3\n", want: "1>2 1>3"},
	{text: "*Vertices 2\n*Matrix\n0 2\n2 0\n", want: "1-2:2"},
	{text: "*Vertices 3 1\n*Matrix\n1 2\n", want: "1-2 1-3:2"},
	{text: "*Vertices 3\n*Arcs :1 \"father\"\n1 2\n*Edges :2 \"spouse\"\n1 3\n", want: "1>2/father 1>3/spouse 3>1/spouse"},
	{text: "*Network a\n*Vertices 1\n*Partition p\n*Vertices 1\n5\n*Network b\n*Vertices 2\n*Edges\n1 2\n", want: "1 | 1-2"},

	{text: "/* note */ GRAPH G { // note\n a -- {b c} -- d [color=red]; \"é\" + \"f\"; x=y\n}", want: "a-b a-c b-d c-d éf"},
	{text: "strict digraph { a:n -> b:p:s; a -> b; subgraph s { c } <<b>h</b>> -> subgraph s {} } graph { -1.5 }", want: "<b>h</b>>c a>b | -1.5"},
	{text: "graph { a -- b [weight=5] }", want: "a-b", warns: "--weight-attr"},
	{text: "graph { { edge [len=2] a -- b } b -- c; node [shape=box] d }", want: "a-b:2 b-c d/box", options: Options{WeightAttribute: "len", VertexLabelAttribute: "shape"}},

	{text: "3\n1 1\n2 0 1\n0\n", want: "0-1 1-1 2"},
	{text: "2\n1 1\n0\n", want: "0-1", warns: "--directed"},
	{text: "t 2 1\nv 0 5 1\nv 1 6 1\ne 0 1\n", want: "0-1 0/5 1/6"},
	{text: "t # 0\nv 0 C\nv 1 O\ne 0 1 2\nt # 1\nv 0 N\nt # -1\n", want: "0-1/2 0/C 1/O | 0/N"},
}

func npyFile(header string, values any, order binary.ByteOrder) string {
	data := testkit.Must(binary.Append(nil, order, values))
	return fmt.Sprintf("\x93NUMPY\x01\x00%c\x00%s%s", len(header), header, data)
}

var binaryFiles = []sampleFile{
	{text: "\x03\x00\x02\x00\x01\x00\x02\x00\x00\x00\x00\x00", want: "0>1 0>2"},
	{text: npyFile("{'descr': '|b1', 'fortran_order': False, 'shape': (2, 2), }", []byte{0, 1, 1, 0}, binary.LittleEndian), want: "0-1"},
	{text: npyFile("{'descr': '>i2', 'fortran_order': True, 'shape': (2, 2), }", []int16{0, -3, 0, 0}, binary.BigEndian), want: "1>0:-3"},
	{text: npyFile("{'descr': '<f4', 'fortran_order': False, 'shape': (2, 1, 1), }", []float32{0.5, 0}, binary.LittleEndian), want: "0-0:0.5 | 0"},
}

func allFiles() []sampleFile {
	return slices.Concat(edgeListFiles, matrixFiles, textFiles, binaryFiles, toolFiles)
}

func TestFormats(t *testing.T) { checkFiles(t, slices.Concat(textFiles, binaryFiles)) }

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	testkit.Must(io.WriteString(w, text))
	testkit.Must(0, w.Close())
	return packed.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	in := func(charset encoding.Encoding) func(string) string {
		return func(text string) string { return testkit.Must(charset.NewEncoder().String(text)) }
	}
	for name, save := range map[string]func(string) string{
		"CRLF":         strings.NewReplacer("\n", "\r\n").Replace,
		"CR":           strings.NewReplacer("\n", "\r").Replace,
		"DOS end":      func(text string) string { return text + "\x1a" },
		"blank top":    func(text string) string { return "\n\n" + text },
		"BOM":          in(unicode.UTF8BOM),
		"UTF-16LE":     in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE raw": in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-16LE raw": in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":       in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"gzip":         gzipped,
	} {
		t.Run(name, func(t *testing.T) {
			files := slices.Concat(edgeListFiles, matrixFiles, textFiles)
			for i, f := range files {
				files[i].text = save(f.text)
				if name == "blank top" && strings.HasPrefix(f.warns, "line") {
					files[i].warns = "line"
				}
			}
			checkFiles(t, files)
		})
	}
	checkFiles(t, []sampleFile{
		{text: in(charmap.Windows1252)("Zoë,Šimon\n"), want: "Zoë-Šimon", warns: "--encoding"},
		{text: in(charmap.Windows1251)("Юг,Яр\n"), want: "Юг-Яр", options: Options{Encoding: "cp1251"}},
		{text: in(charmap.ISO8859_2)(`<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="Łódź"/></graph></graphml>`), want: "Łódź"},
	})
}

// Chunks may end anywhere: inside a line, a character or a CR LF.
func TestOneByteAtATime(t *testing.T) {
	for _, f := range slices.Concat(edgeListFiles, matrixFiles, textFiles) {
		source := iotest.OneByteReader(strings.NewReader(strings.ReplaceAll(f.text, "\n", "\r\n")))
		if got := readFrom(source, f.name, f.options); got.err != nil || got.sketch() != f.want {
			t.Errorf("%q: got %q, %v", f.text, got.sketch(), got.err)
		}
	}
}

func TestLongCommentsAndLines(t *testing.T) {
	long := strings.Repeat("x", 3*chunkSize)
	checkFiles(t, []sampleFile{
		{text: strings.Repeat("# a line of a licence\n", 10000) + "source;target\na;b\n", want: "a-b"},
		{text: "a " + long + "\n", want: "a-" + long},
	})
}

func TestACatalogueStreams(t *testing.T) {
	source, sink := io.Pipe()
	go func() { testkit.Must(io.WriteString(sink, "A_\nBw\nB?\n")) }()
	ctx, cancel := context.WithCancel(t.Context())
	r := NewReader(ctx, source, "pipe", Options{})
	if err := r.Skip(); err != nil {
		t.Fatal(err)
	}
	if g, err := r.Next(); err != nil || g.Size() != 3 {
		t.Fatalf("want the triangle while the pipe is open, got %v", err)
	}
	testkit.Must(r.Next())
	go cancel()
	if _, err := r.Next(); !errors.Is(err, context.Canceled) {
		t.Errorf("a blocked read ended with %v", err)
	}
	testkit.Must(0, sink.Close())
}

func TestIncrementAfterSkip(t *testing.T) {
	r := NewReader(t.Context(), strings.NewReader("Bw\n;f\n"), "", Options{})
	testkit.Must(0, r.Skip())
	if got := sketch(testkit.Must(r.Next())); got != "0-2 1-2" {
		t.Errorf("got %q", got)
	}
}

func TestTU(t *testing.T) {
	folder := t.TempDir()
	save := func(name, text string) {
		testkit.Must(0, os.WriteFile(filepath.Join(folder, "DS_"+name+".txt"), []byte(text), 0o600))
	}
	save("A", "1, 2\n2, 1\n4, 3\n3, 4\n")
	save("graph_indicator", "1\n1\n2\n2\n2\n")
	save("node_labels", "0\n1\n0\n0\n2\n")
	save("edge_labels", "7\n7\n8\n8\n")
	for _, path := range []string{folder, filepath.Join(folder, "DS_A.txt")} {
		got := reading{graphs: testkit.Must(ReadFile(path, Options{}))}.sketch()
		if want := "1-2/7 1/0 2/1 | 3-4/8 3/0 4/0 5/2"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	save("edge_labels", "7\n7\n8\n")
	if _, err := ReadFile(folder, Options{}); err == nil || !strings.Contains(err.Error(), "DS_edge_labels.txt: line 3") {
		t.Errorf("a short file of labels gave %v", err)
	}
}
