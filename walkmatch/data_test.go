package walkmatch_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/walkmatch"
)

func read(path string, colours bool) []*graph.Graph {
	return testkit.Must(format.ReadFile(path, format.Options{IgnoreLabels: !colours}))
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths := testkit.Must(filepath.Glob(filepath.Join(testkit.Data(t), pattern)))
	if len(paths) == 0 {
		t.Fatalf("no data matches %s", pattern)
	}
	return paths
}

// expectPairs matches consecutive graphs, and returns the number of pairs.
func expectPairs(t *testing.T, path string, isomorphic bool) int {
	t.Helper()
	graphs := read(path, true)
	for i := 0; i < len(graphs); i += 2 {
		for _, m := range []walkmatch.Method{{}, {Seed: 1, NoWalks: true}} {
			expect(t, fmt.Sprintf("%s, pair %d", filepath.Base(path), i/2), m, graphs[i], graphs[i+1], isomorphic)
		}
	}
	return len(graphs) / 2
}

func TestCorpus(t *testing.T) {
	pairs := 0
	for _, path := range glob(t, "corpus/*.g6") {
		pairs += expectPairs(t, path, true)
	}
	if pairs != 1585 {
		t.Errorf("matched %d pairs, want 1585", pairs)
	}
}

func TestBREC(t *testing.T) {
	path := testkit.Data(t, "brec", "brec.g6")
	if pairs := expectPairs(t, path, false); pairs != 400 {
		t.Errorf("separated %d pairs, want 400", pairs)
	}
	for i, g := range read(path, true) {
		expect(t, fmt.Sprintf("a copy of graph %d", i), walkmatch.Method{}, g, shuffled(g, uint64(i)), true)
	}
}

// tooSlow leaves the larger of the hard graphs out of a short run.
func tooSlow(g *graph.Graph) bool { return testing.Short() && g.Order() > 150 }

func TestDIMACSPairs(t *testing.T) {
	table := testkit.Must(os.ReadFile(testkit.Data(t, "dimacs", "pairs.tsv")))
	load := func(name string, colours bool) *graph.Graph { return read(testkit.Data(t, "dimacs", name), colours)[0] }
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		if g := load(row[0], false); !tooSlow(g) {
			expect(t, line, walkmatch.Method{}, g, load(row[1], false), row[3] == "yes")
		}
	}
	expect(t, "dual planes, with colours", walkmatch.Method{}, load("pp/pp-9-2.dimacs", true), load("pp/pp-9-3.dimacs", true), false)
}

func TestDIMACSCopies(t *testing.T) {
	for i, path := range glob(t, "dimacs/*/*.dimacs") {
		if g := read(path, true)[0]; !tooSlow(g) {
			expect(t, filepath.Base(path), walkmatch.Method{}, g, shuffled(g, uint64(i)), true)
		}
	}
}

func TestMIVIA(t *testing.T) {
	for _, path := range glob(t, "mivia/iso_*.A*") {
		twin := strings.TrimSuffix(path, filepath.Ext(path)) + strings.Replace(filepath.Ext(path), "A", "B", 1)
		expect(t, filepath.Base(path), walkmatch.Method{}, read(path, true)[0], read(twin, true)[0], true)
	}
}

func TestStronglyRegularCatalogues(t *testing.T) {
	for _, path := range glob(t, "srg/*.g6") {
		graphs := read(path, true)
		for i, g := range graphs[:min(len(graphs), 40)] {
			if testing.Short() && i > 3 {
				break
			}
			name, m := fmt.Sprintf("%s, graph %d", filepath.Base(path), i), walkmatch.Method{NoWalks: i%2 == 1}
			expect(t, name, m, g, shuffled(g, 1), true)
			expect(t, name, m, g, shuffled(graphs[(i+1)%len(graphs)], 1), false)
		}
	}
}
