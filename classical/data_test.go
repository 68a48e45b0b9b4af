package classical_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/walkmatch"
)

// withWalkmatch holds walkmatch to the same known answers.
var withWalkmatch = append([]iso.Method{walkmatch.Method{}}, methods...)

func readAll(path string) []*graph.Graph {
	return testkit.Must(format.ReadFile(path, format.Options{}))
}

func TestCorpus(t *testing.T) {
	pairs := 0
	for _, path := range testkit.Must(filepath.Glob(testkit.Data(t, "corpus", "*.g6"))) {
		for graphs := readAll(path); len(graphs) > 0; graphs = graphs[2:] {
			expect(t, fmt.Sprint(filepath.Base(path), ", pair ", pairs), withWalkmatch, graphs[0], graphs[1], true)
			pairs++
		}
	}
	if pairs != 1585 {
		t.Errorf("matched %d pairs, want 1585", pairs)
	}
}

func TestMIVIA(t *testing.T) {
	paths := testkit.Must(filepath.Glob(testkit.Data(t, "mivia", "iso_*.A*")))
	if len(paths) != 13 {
		t.Fatalf("found %d pairs, want 13", len(paths))
	}
	for _, path := range paths {
		folder, name := filepath.Split(path)
		twin := folder + strings.Replace(name, ".A", ".B", 1)
		expect(t, name, withWalkmatch, readAll(path)[0], readAll(twin)[0], true)
	}
}

// withoutBonds returns g without its edge labels.
func withoutBonds(g *graph.Graph) *graph.Graph {
	b := graph.NewBuilder(g.Order())
	for e := range g.Edges() {
		b.AddEdge(e.From, e.To)
	}
	for v := range g.Order() {
		b.SetLabel(v, g.Label(v))
	}
	return testkit.Must(b.Build())
}

// The expected classes are those of is_isomorphic in NetworkX 3.6.1.
func TestMUTAG(t *testing.T) {
	path := testkit.Data(t, "MUTAG", "MUTAG_A.txt")
	molecules := readAll(path)
	var atoms []*graph.Graph
	for i, g := range molecules {
		atoms = append(atoms, withoutBonds(g))
		expect(t, fmt.Sprint("a copy of molecule ", i), withWalkmatch, g, copyOf(g), true)
	}
	for _, c := range []struct {
		labels  string
		graphs  []*graph.Graph
		classes int
		shared  string // the classes of several molecules; "" is not checked
	}{
		{"atoms and bonds", molecules, 188, "[]"},
		{"atoms", atoms, 175, "[[0 43] [26 45] [46 133 162] [50 160] [67 117] [89 103] [91 102 124] [92 100] [111 147] [114 175] [127 152]]"},
		{"none", testkit.Must(format.ReadFile(path, format.Options{IgnoreLabels: true})), 139, ""},
	} {
		for _, m := range withWalkmatch {
			classes := classesOf(t, m, c.graphs)
			count := len(classes)
			shared := fmt.Sprint(slices.DeleteFunc(classes, func(class []int) bool { return len(class) == 1 }))
			if count != c.classes || c.shared != "" && shared != c.shared {
				t.Errorf("%s, with labels on %s: %d classes, with %s; want %d, with %s", m.Name(), c.labels, count, shared, c.classes, c.shared)
			}
		}
	}
}

func classesOf(t *testing.T, m iso.Method, graphs []*graph.Graph) (classes [][]int) {
	t.Helper()
	for i, g := range graphs {
		at := slices.IndexFunc(classes, func(class []int) bool {
			result := testkit.Must(m.Match(t.Context(), graphs[class[0]], g))
			if result.Verdict == iso.Undecided {
				t.Fatalf("%s leaves %d and %d undecided: %s", m.Name(), class[0], i, result.Reason)
			}
			return result.Verdict == iso.Isomorphic
		})
		if at < 0 {
			at, classes = len(classes), append(classes, nil)
		}
		classes[at] = append(classes[at], i)
	}
	return classes
}
