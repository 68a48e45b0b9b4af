package format

import (
	"encoding/binary"
	"math"
	"runtime"
	"strings"
	"testing"
)

// A badFile is a file with the parts of its message, separated by |.
type badFile struct {
	name, text, want string
	options          Options
}

var badFiles = []badFile{
	{name: "g.g6", text: "", want: "holds none"},
	{name: "g.txt", text: "# only this\n", want: "holds none"},
	{name: "g.g6", text: "A_\nDQ\n", want: "line 2|expected 2 characters"},
	{name: "g", text: "DQ\n", want: "line 1|expected 2 characters"},
	{name: "g.g6", text: "A_\nD!c\n", want: "line 2|? to ~"},
	{name: "g.s6", text: ";f\n", want: "line 1|incremental"},

	{name: "g.txt", text: "0 1 1\n1 0 1\n1 1 0\n", want: "--format matrix|--format edgelist"},
	{name: "g.csv", text: "0,1\n1,0\n", want: "--format matrix"},
	{name: "g.txt", text: "0 1 1\n1 2 NaN\n0 2 1\n", want: "line 2|NaN|finite"},
	{name: "g.txt", text: "0 1 inf\n", want: "line 1|finite"},
	{name: "g.txt", text: "0 1 1e999\n", want: "line 1|finite"},
	{name: "g.txt", text: "0 1 1\n1 2 1_0\n", want: "line 2|1_0"},
	{name: "g.txt", text: "a b x\nb c 1\n", want: "line 1|--columns"},
	{name: "g.txt", text: "0 1\n1 2\n2\n", want: "line 3|two vertices"},
	{name: "g.txt", text: "0 1\n1 2\n7", want: "line 3|two vertices"},
	{name: "g.txt", text: "0 1\n1 2\nbanana\n", want: "line 3|two vertices"},
	{name: "g.txt", text: "a b 2\nb c", want: "line 2|a weight"},
	{name: "g.txt", text: "0 1\n1 2 3 4\n2 3\n", want: "line 2|columns"},
	{name: "g.txt", text: "1 2;\n2 3;\n", want: "line 1|--delimiter"},
	{name: "g.txt", text: "a b 1\nb a 2\n", want: "--directed|--undirected"},
	{name: "g.txt", text: "5\n0 1\n2 3\n", want: "line 1|--header"},
	{name: "g.txt", text: "3 3 2\n1 2\n2 3\n", want: "line 1|--header"},
	{name: "g.csv", text: "source,target\na,b\nc\n", want: "line 3|two vertices"},
	{name: "g.csv", text: "source,target\n,b\n", want: "line 2|two vertices"},
	{name: "g.csv", text: "source,target,weight\na,b,1,5\n", want: "line 2|columns"},
	{name: "g.csv", text: "source,target\na,\"b\nc,d\n", want: "line 2|closing quote"},
	{name: "g.tsv", text: "a\tb\t1,234\n", want: "line 1|--decimal"},
	{name: "g.csv", text: "a;b;1,5\nb;c;2.5\n", want: "line 2|--decimal"},
	{name: "g.csv", text: "source,target,km\na,b,1\n", options: Options{WeightAttribute: "miles"}, want: "--weight-attr|km"},
	{name: "g.txt", text: "a b\nb c\n\x00\x00", want: "line 3|zero byte"},

	{name: "g.txt", text: "0 1 0 0\n1 0 0 0\n0 0 0 1\n", want: "line 3|4 rows"},
	{name: "g.txt", text: "0 1 0 0\n1 0 0\n0 0 0 1\n0 0 1 0\n", want: "line 2|4 entries"},
	{name: "g.csv", text: "name,a,b,c\na,0,n/a,0\nb,1,0,0\nc,0,0,0\n", want: "line 2|n/a"},
	{name: "g.csv", text: "Target,Weight\na,1\nb,2\n", want: "line 1|a source and a target"},
	{name: "g.adj", text: "0 1\n1 0\n1 1\n", want: "line 3|after 2 rows"},
	{name: "g.csv", text: ",x,y,z\na,0,1,0\nb,1,0,0\nc,0,0,0\n", want: "line 1|same names"},

	{name: "g.col", text: "p edge 3 2\ne 1 2\n", want: "line 2|2 edges"},
	{name: "g.col", text: "p edge 3 1\ne 1 2\ne 2 3\n", want: "line 1|found 2"},
	{name: "g.col", text: "p edge 3 1\ne 1 4\n", want: "line 2|from 1 to 3"},
	{name: "g.col", text: "p edge 3 1\ne 0 1\n", want: "line 2|--count-from 0"},
	{name: "g.col", text: "e 1 2\n", want: "line 1|p edge"},
	{name: "g.mtx", text: "%%MatrixMarket matrix coordinate real general\n2 3 0\n", want: "line 2|square"},
	{name: "g.mtx", text: "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", want: "line 3|2 entries"},
	{name: "g.mtx", text: "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 nan\n", want: "line 3|finite"},
	{name: "g.mtx", text: "%%MatrixMarket matrix coordinate complex general\n", want: "--ignore-weights"},
	{name: "g.graphml", text: "<graphml>\n<graph>\n<node id='a'/>", want: "line 3|ends inside"},
	{name: "g.graphml", text: "<graphml><graph>\n<edge source='a' target='b'/>\n</graph></graphml>", want: "line 2|declared"},
	{name: "g.graphml", text: "<!DOCTYPE g [<!ENTITY x 'y'>]>\n<graphml><graph><node id='&x;'/></graph></graphml>", want: "line 2|&x;"},
	{name: "g.graphml", text: colouredGraphML, options: Options{VertexLabelAttribute: "colour"}, want: "--vertex-label|\"color\""},
	{name: "g.gml", text: "graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", want: "line 3|again"},
	{name: "g.gml", text: "graph [\nnode [ id 1 ]\n", want: "line 2|] to close"},
	{name: "g.gml", text: "graph [ node [ id 1 ]\nedge [ source 1 target 1 weight NAN ] ]", want: "line 2|finite"},
	{name: "g.net", text: "*Vertices 3\n1 \"a\"\n", want: "line 2|3 vertices"},
	{name: "g.net", text: "*Vertices 2\n*Edges\n1 2 NaN\n", want: "line 3|finite"},
	{name: "g.dot", text: "graph {\na -> b }", want: "line 2|expected --"},
	{name: "g.dot", text: "graph {\na -- b\n", want: "line 2|} to close"},
	{name: "g.lad", text: "2\n2 1\n1 0\n", want: "line 2|2 neighbours"},
	{name: "g", text: "t 2 1\nv 0 1\nv 1 1\n", want: "line 3|1 edges"},
	{name: "g.A00", text: "\x02\x00\x01\x00", want: "byte 4|end of the file"},
	{name: "g.npy", text: npyFile("{'descr': '<f8', 'shape': (1, 1)}", []float64{math.NaN()}, binary.LittleEndian), want: "[0, 0]|finite"},
	{name: "g.npy", text: npyFile("{'descr': '|O', 'shape': (1, 1)}", []byte{}, binary.LittleEndian), want: "booleans"},
	{name: "g.npy", text: npyFile("{'descr': '|u1', 'shape': (2, 2)}", []byte{0}, binary.LittleEndian), want: "end of the file"},
	{name: "g.gz", text: gzipped("0 1\n1 2\n")[:25], want: "compressed data"},
	{name: "g.xlsx", text: "PK\x03\x04", want: "CSV"},
	{name: "g.json", text: `{"nodes": []}`, want: "JSON"},

	{name: "g", text: "A_\nBw\n", options: Options{Limits: Limits{Vertices: 2}}, want: "line 2|--max-vertices"},
	{name: "g", text: "a b\nb c\n", options: Options{Limits: Limits{Vertices: 2}}, want: "--max-vertices"},
	{name: "g", text: "a b\nb ccccccccc\n", options: Options{Limits: Limits{Line: 8}}, want: "line 2|--max-line"},
	{name: "g", text: "<graphml><!--" + strings.Repeat("x\n", 50), options: Options{Limits: Limits{Line: 50}}, want: "--max-line"},
	{name: "g", text: gzipped(strings.Repeat("0 1\n", 100)), options: Options{Limits: Limits{Unpacked: 99}}, want: "--max-unpacked"},
	{name: "g", text: "graph " + strings.Repeat("{", 2000), want: "--max-depth"},
	{name: "g", text: strings.Repeat("graph [ ", 2000), want: "--max-depth"},
	{name: "g", text: "<graphml>" + strings.Repeat("<a>", 2000), want: "--max-depth"},
}

func TestBadFiles(t *testing.T) {
	for _, f := range badFiles {
		got := read(f.text, f.name, f.options)
		if got.err == nil {
			t.Errorf("%.60q was read as %s: %q", f.text, got.format, got.sketch())
			continue
		}
		for part := range strings.SplitSeq(f.name+": |"+f.want, "|") {
			if !strings.Contains(got.err.Error(), part) {
				t.Errorf("%.60q: the message %q lacks %q", f.text, got.err, part)
			}
		}
	}
}

func TestHugeCountsAllocateNothing(t *testing.T) {
	const n = "34359738368" // 2³⁵
	for _, text := range []string{
		"~~_?????\n", ":~~_?????\n", "&~~_?????\n", "p edge " + n + " 0\n", "p edge 2 " + n + "\n", "*Vertices " + n + "\n", n + "\n",
		"%%MatrixMarket matrix coordinate pattern general\n" + n + " " + n + " 0\n",
		"%%MatrixMarket matrix array real general\n99999 99999\n", "t " + n + " 0\nv 0 0\n", "99999999\n0\n",
		npyFile("{'descr': '<f8', 'shape': ("+n+", "+n+")}", []byte{}, binary.LittleEndian),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := read(text, "", Options{})
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; got.err == nil || spent > 10e6 {
			t.Errorf("%q: got %v after allocating %d bytes", text, got.err, spent)
		}
	}
}
