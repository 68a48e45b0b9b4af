package subgraph

import (
	"os"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/testkit"
)

func read(t testing.TB, elements ...string) *graph.Graph {
	return testkit.Must(format.ReadFile(testkit.Data(t, elements...), format.Options{}))[0]
}

func lines(t testing.TB, elements ...string) []string {
	return strings.Split(strings.TrimSpace(string(testkit.Must(os.ReadFile(testkit.Data(t, elements...))))), "\n")
}

func hprdQueries(t testing.TB) (patterns []*graph.Graph, counts []string) {
	for _, line := range lines(t, "subgraph", "hprd", "expected_output.res") {
		name, count, _ := strings.Cut(strings.TrimSpace(line), ":")
		patterns, counts = append(patterns, read(t, "subgraph", "hprd", "query_graph", name+".graph")), append(counts, count)
	}
	if len(patterns) != 200 {
		t.Fatalf("%d queries, want 200", len(patterns))
	}
	return patterns, counts
}

func TestHPRD(t *testing.T) {
	target := indexed(t, read(t, "subgraph", "hprd", "HPRD.graph"))
	patterns, counts := hprdQueries(t)
	for i, options := range append(strategies(), Options{}, Options{ClosedWalks: 4}) {
		options.Threads = 1
		for j, pattern := range patterns {
			// Each pair of filter and order sees each query, with failing sets or without.
			skip := options.Order != "" && (options.FailingSets == On) == (j%2 == 0)
			if !skip && (!testing.Short() || (i+j/2)%10 == 0) {
				wantCount(t, target, pattern, options, counts[j])
			}
		}
	}
}

func TestLAD(t *testing.T) {
	for _, line := range lines(t, "subgraph", "lad", "expected.tsv")[1:] {
		cells := strings.Split(line, "\t")
		t.Run(strings.Join(cells[:3], ","), func(t *testing.T) {
			pattern, target := read(t, "subgraph", "lad", cells[0]), indexed(t, read(t, "subgraph", "lad", cells[1]))
			for _, options := range strategies() {
				options.Induced = cells[2] == "induced"
				wantCount(t, target, pattern, options, cells[3])
			}
		})
	}
}

func TestMIVIA(t *testing.T) {
	pattern, target := read(t, "mivia", "si2_b06_m200.A99"), indexed(t, read(t, "mivia", "si2_b06_m200.B99"))
	for _, options := range strategies() {
		for _, options.Induced = range []bool{false, true} {
			wantCount(t, target, pattern, options, 1)
		}
	}
}

func BenchmarkHPRD(b *testing.B) {
	target := indexed(b, read(b, "subgraph", "hprd", "HPRD.graph"))
	patterns, _ := hprdQueries(b)
	for b.Loop() {
		for _, pattern := range patterns {
			testkit.Must(target.Count(b.Context(), pattern, Options{Threads: 1}))
		}
	}
}
