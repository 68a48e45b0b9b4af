package format

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/memory"
)

// toolFiles are laid out as other programs save them.
var toolFiles = []sampleFile{
	// R and Matlab.
	{text: "\"V1\" \"V2\"\n\"a\" \"b\"\n\"vic\" \"b\"\n", want: "a-b b-vic", warns: "--header no"},
	{text: "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n", want: "5-6 6-7", warns: "row numbers"},
	{text: "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n\"3\",\"c\",\"d\"\n", want: "a-b b-c c-d", warns: "--header no"},
	{text: "v1 v2\nv3 v4\n", want: "v1-v2 v3-v4"},
	{text: "v1 v2\nhub v3\n", want: "hub-v3 v1-v2"},
	{text: "Var1,Var2,Var3\na,b,2\n", want: "a-b:2"},
	{text: "1e+05 1\n100000 2\n", want: "1-100000 100000-2"},
	{text: "V1 V2 V3 V4\n1 0 1 0 0\n2 1 0 0 0\n3 0 0 0 1\n4 0 0 1 0\n", want: "1-2 3-4"},
	{text: ",a.b,X1c\na b,0,1\n1c,1,0\n", want: "1c-a b"},

	// Spreadsheets.
	{text: "1E+00,2\n1,3\n3,4\n", want: "1-2 1-3 3-4"},
	{text: ",x\u00a0y,Zoe\u0308\nZo\u00eb,2,0\nx y,0,0\n", want: "Zoë>x y:2"},

	// pandas.
	{text: "node1,node2,node3,node4\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", want: "node1-node2 node3-node4"},
	{text: "0,1,2\na,b,1.5\nb,c,2\n", want: "a-b:1.5 b-c:2", warns: "--header no"},
	{text: "0,1,2\n0.0,1.0,1.5\n1.0,2.0,2.5\n0.0,2.0,1.0\n", want: "0-1:1.5 0-2 1-2:2.5", warns: "--header no"},
	{text: ",0,1\n0,5,6\n1,6,7\n2,7,8\n", want: "5-6 6-7 7-8"},
	{text: ",0,1,2\n0,a,b,2\n1,b,c,3\n", want: "a-b:2 b-c:3"},
	{text: " source target\n0 a b\n1 b c\n", want: "a-b b-c"},
	{text: "0,5,6\n1,6,7\n2,7,8\n3,8,9\n", want: "0-5:6 1-6:7 2-7:8 3-8:9", warns: "--columns -,source,target"},
	{text: "id,node1,node2\n7,1,2\n9,2,3\n", want: "1-2 2-3"},

	// nauty's listg -A, and a title one word short of a header.
	{text: "\nGraph 1, order 4.\n0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n\nGraph 2, order 2.\n0 1\n1 0\n", want: "0-1 2-3 | 0-1"},
	{text: "My first matrix\n0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n", want: "0-1 2-3"},

	// SNAP, KONECT and Matrix Market.
	{text: "# Directed graph: g.txt\n1\t2\n2\t3\n", want: "1-2 2-3", warns: "--directed"},
	{text: "% asym unweighted\n1 2\n2 3\n", want: "1>2 2>3", options: Options{Directed: Yes}},
	{text: "% bip unweighted\n1 1\n2 3\n", want: "1-1 2-3", warns: "bipartite"},
	{text: "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 2\n2 1\n", want: "1-2 1-2", warns: "--repeats merge"},

	// igraph, Gephi, yEd and NumPy.
	{text: "graph { 0 [name=a]; 1 [name=b]; 1 -- 0 }", want: "a-b"},
	{text: "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 directed 0 ] edge [ source 2 target 2 directed 1 ] ]", want: "1>2 2>1 2>2"},
	{text: "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 directed 1 ] ]", want: "1>2"},
	{text: `<graphml><key for="node" id="d6" yfiles.type="nodegraphics"/><graph><node id="n0"><data key="d6"><y:ShapeNode><y:Fill/>` +
		`<y:NodeLabel>Ada<y:LabelModel/></y:NodeLabel><y:NodeLabel>more</y:NodeLabel></y:ShapeNode></data></node></graph></graphml>`, want: "Ada"},
	{text: npyFile("{'descr': '<f2', 'shape': (1, 1)}", []uint16{0x3800}, binary.LittleEndian), want: "0-0:0.5"},
	{text: npyFile("{'descr': '<c16', 'shape': (1, 1)}", []float64{2, 0}, binary.LittleEndian), want: "0-0:2"},
}

func TestFilesOfOtherTools(t *testing.T) { checkFiles(t, toolFiles) }

// In a matrix that is longer than the sample, the rows cannot be counted ahead.
func TestLongMatrixUnderColumnNumbers(t *testing.T) {
	const n = sampleRows + 10
	numbers := make([]string, n)
	for v := range numbers {
		numbers[v] = strconv.Itoa(v)
	}
	got := read(strings.Join(numbers, ",")+"\n"+strings.Repeat(strings.Repeat("0,", n-1)+"1\n", n), "", Options{})
	if got.err != nil || got.graphs[0].Order() != n || got.graphs[0].Size() != n {
		t.Errorf("got %.80q, %v", got.sketch(), got.err)
	}
}

func TestForeignFilesAreNamed(t *testing.T) {
	for _, f := range []sampleFile{
		{name: "g.tgf", text: "1 a\n2 b\n#\n1 2\n", want: "Trivial Graph Format"},
		{name: "g.sif", text: "1 pp 2\n", want: "--columns"},
		{name: "g.graph", text: "3 2\n2\n1 3\n2\n", want: "METIS"},
		{name: "g.graph", text: "3 3\n2 3\n1 3\n1 2\n", want: "METIS"},
		{text: "#save.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1 2\n1 2\n", want: "adjacency list"},
		{text: "\nGraph 1, order 2.\n  0 : 1;\n  1 : 0;\n", want: "graph6"},
		{text: "LEDA.GRAPH\nvoid\n", want: "LEDA"},
		{text: npyFile("{'descr': '<c16', 'shape': (1, 1)}", []float64{2, 1}, binary.LittleEndian), want: "real number"},
	} {
		if got := read(f.text, f.name, Options{}); got.err == nil || !strings.Contains(got.err.Error(), f.want) {
			t.Errorf("%q: got %q, %v, want an error with %q", f.text, got.sketch(), got.err, f.want)
		}
	}
}

func TestNamesThatGraphvizChanges(t *testing.T) {
	_, losses, err := write(DOT, read(`graph { "%a" -- b }`, "", Options{}).graphs...)
	if err != nil || len(losses) != 1 || !strings.Contains(losses[0], "starts with % ") {
		t.Errorf("got %q, %v", losses, err)
	}
}

func TestRepetitionStopsAtTheMemoryLimit(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1M")
	for start, repeated := range map[string]string{
		"a b\n": "c\n", "0 1\n": "1 2\n", "graph { a [": "x\n", "graph { a": ",a\n", "graph { {}": "--{}\n", "graph [ node [\n": "x 1\n",
	} {
		if got := read(start+strings.Repeat(repeated, 70_000), "", Options{}); !errors.Is(got.err, memory.ErrTooLarge) {
			t.Errorf("%q and then %q: got %v", start, repeated, got.err)
		}
	}
}

func TestSmallFilesAreCheap(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.g6")
	if err := os.WriteFile(path, []byte("Bw\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	const runs = 50
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		if _, err := ReadFile(path, Options{Format: Graph6}); err != nil {
			t.Fatal(err)
		}
	}
	runtime.ReadMemStats(&after)
	if spent := (after.TotalAlloc - before.TotalAlloc) / runs; spent > 20_000 {
		t.Errorf("a file of 3 bytes took %d to read", spent)
	}
}
