package format

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/testkit"
)

// fuzzOptions spends the bits of a byte on the options that change a parser's path.
func fuzzOptions(format Format, bits uint8) Options {
	return Options{
		Format: format, Limits: Limits{Vertices: 300, Depth: 20, Line: 1e4, Unpacked: 1e5},
		Directed: Choice(bits & 3 % 3), Header: Choice(bits >> 2 & 3 % 3), MergeRepeats: Choice(bits >> 4 & 3 % 3),
		IgnoreWeights: bits&64 != 0, IgnoreLabels: bits&128 != 0,
	}
}

// fuzzParser seeds a parser with the files of the other tests that are its own.
// Any input must give an error that names the file, or sound graphs.
func fuzzParser(f *testing.F, formats ...Format) {
	seeds := allFiles()
	for _, bad := range badFiles {
		seeds = append(seeds, sampleFile{text: bad.text, name: bad.name, options: bad.options})
	}
	for _, seed := range seeds {
		if len(seed.text) < 1000 && (formats[0] == "" || slices.Contains(formats, read(seed.text, seed.name, seed.options).format)) {
			f.Add(seed.text, uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, text string, bits uint8) {
		got := read(text, "file", fuzzOptions(formats[0], bits))
		if got.err != nil && !strings.Contains(got.err.Error(), "file: ") {
			t.Errorf("the message %q does not name the file", got.err)
		}
		for _, g := range got.graphs[:min(len(got.graphs), 3)] {
			checkSound(t, g)
		}
	})
}

// checkSound compares a graph with what a Builder makes of its edges, and with
// what comes back from its own format for everything.
func checkSound(t *testing.T, g *graph.Graph) {
	t.Helper()
	identity := make([]int, g.Order())
	for v := range identity {
		identity[v] = v
	}
	d, want := csr.Of(g), csr.Of(testkit.Must(g.Permute(identity)))
	if d.M != want.M || d.Loops != want.Loops || d.Parallel != want.Parallel ||
		!slices.Equal(d.Out.Heads, want.Out.Heads) || !slices.Equal(d.In.Heads, want.In.Heads) || !slices.Equal(d.In.Offsets, want.In.Offsets) {
		t.Fatalf("the rows or totals of %q are inconsistent", sketch(g))
	}
	if d.Names != nil && (len(d.Names) != d.N || len(slices.Compact(slices.Sorted(slices.Values(d.Names)))) != d.N) {
		t.Fatalf("the names %q do not tell %d vertices apart", d.Names, d.N)
	}
	if text, losses, err := write(DOT, g); err == nil && losses == nil {
		if back := read(text, "", Options{Format: DOT}); back.sketch() != sketch(g) {
			t.Fatalf("%q came back as %q, %v", sketch(g), back.sketch(), back.err)
		}
	}
}

func FuzzDetection(f *testing.F)    { fuzzParser(f, "") }
func FuzzNauty(f *testing.F)        { fuzzParser(f, Graph6, Sparse6, Digraph6) }
func FuzzDIMACS(f *testing.F)       { fuzzParser(f, DIMACS) }
func FuzzEdgeList(f *testing.F)     { fuzzParser(f, EdgeList, CSV, TSV) }
func FuzzMatrix(f *testing.F)       { fuzzParser(f, Matrix) }
func FuzzNPY(f *testing.F)          { fuzzParser(f, NPY) }
func FuzzMatrixMarket(f *testing.F) { fuzzParser(f, MatrixMarket) }
func FuzzGraphML(f *testing.F)      { fuzzParser(f, GraphML) }
func FuzzGML(f *testing.F)          { fuzzParser(f, GML) }
func FuzzPajek(f *testing.F)        { fuzzParser(f, Pajek) }
func FuzzDOT(f *testing.F)          { fuzzParser(f, DOT) }
func FuzzMIVIA(f *testing.F)        { fuzzParser(f, MIVIA) }
func FuzzLAD(f *testing.F)          { fuzzParser(f, LAD) }
func FuzzTVE(f *testing.F)          { fuzzParser(f, TVE) }

func FuzzTU(f *testing.F) {
	f.Add("1, 2\n2, 1\n", "1\n1\n2\n", "0\n1\n0\n", "7\n7\n", uint8(0))
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, edges, indicator, vertexLabels, edgeLabels string, bits uint8) {
		for name, text := range map[string]string{tuEdges: edges, tuIndicator: indicator, "node_labels": vertexLabels, "edge_labels": edgeLabels} {
			testkit.Must(0, os.WriteFile(filepath.Join(folder, "DS_"+name+".txt"), []byte(text), 0o600))
		}
		graphs, _ := ReadFile(folder, fuzzOptions(TU, bits))
		for _, g := range graphs {
			checkSound(t, g)
		}
	})
}

// A file may be cut anywhere, and be given to any parser.
func TestEveryPrefix(t *testing.T) {
	step := 1
	if testing.Short() {
		step = 7
	}
	for i, f := range allFiles() {
		other := Options{Format: codecs[i%len(codecs)].format}
		for end := 0; end <= len(f.text); end += step {
			for _, options := range []Options{f.options, other} {
				got := read(f.text[:end], "file", options)
				if got.err != nil && !strings.Contains(got.err.Error(), "file: ") {
					t.Errorf("%q: the message %q does not name the file", f.text[:end], got.err)
				}
				if got.err == nil && got.graphs == nil {
					t.Errorf("%q gave neither a graph nor an error", f.text[:end])
				}
			}
		}
	}
}
