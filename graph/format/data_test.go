package format

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/testkit"
)

func totals(t *testing.T, path string, options Options) string {
	t.Helper()
	r := testkit.Must(Open(t.Context(), path, options))
	defer func() { testkit.Must(0, r.Close()) }()
	graphs, vertices, edges, directed := 0, 0, 0, "no"
	for g, err := r.Next(); !errors.Is(err, io.EOF); g, err = r.Next() {
		if err != nil {
			t.Fatal(err)
		}
		graphs, vertices, edges = graphs+1, vertices+g.Order(), edges+g.Size()
		if g.Directed() {
			directed = "yes"
		}
	}
	if r.MixedEdges() > 0 {
		directed = "mixed"
	}
	return fmt.Sprint(graphs, vertices, edges-r.MixedEdges(), " ", directed)
}

func TestPublishedCounts(t *testing.T) {
	table := csv.NewReader(strings.NewReader(string(testkit.Must(os.ReadFile(testkit.Data(t, "formats", "counts.tsv"))))))
	table.Comma = '\t'
	for _, row := range testkit.Must(table.ReadAll())[1:] {
		if testing.Short() && strings.Contains(row[0], "empty") {
			continue
		}
		path, want := testkit.Data(t, "formats", row[0]), strings.Join(row[1:5], " ")
		if got := totals(t, path, Options{}); got != want {
			t.Errorf("%s: got %s, want %s", row[0], got, want)
		}
		// The content alone must do, as on standard input.
		bare := filepath.Join(t.TempDir(), "bare")
		testkit.Must(0, os.WriteFile(bare, testkit.Must(os.ReadFile(path)), 0o600))
		if got := totals(t, bare, Options{}); got != want {
			t.Errorf("%s without its extension: got %s, want %s", row[0], got, want)
		}
	}
	if got := totals(t, testkit.Data(t, "MUTAG"), Options{}); got != "188 3371 3721 no" {
		t.Errorf("MUTAG: got %s", got)
	}
	if got := totals(t, testkit.Data(t, "formats", "edgelist", "as20graph.txt"), Options{Directed: Yes}); got != "1 6474 26467 yes" {
		t.Errorf("as20graph as arcs: got %s", got)
	}
}

func TestBenchmarkCollectionsAreDetected(t *testing.T) {
	for pattern, want := range map[string]Format{
		"mivia/*": MIVIA, "dimacs/pp/pp-9*": DIMACS, "subgraph/hprd/*.graph": TVE, "subgraph/hprd/query_graph/*_1?.graph": TVE,
		"subgraph/lad/*.lad": LAD, "subgraph/lad/small": LAD, "subgraph/lad/large": LAD, "subgraph/lad/*.csv": CSV,
	} {
		paths := testkit.Must(filepath.Glob(testkit.Data(t, pattern)))
		if len(paths) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		for _, path := range paths {
			got := read(string(testkit.Must(os.ReadFile(path))), "", Options{})
			if got.err != nil || got.format != want || got.warnings != "" {
				t.Errorf("%s: read as %s, %v, %s", path, got.format, got.err, got.warnings)
			}
		}
	}
}
