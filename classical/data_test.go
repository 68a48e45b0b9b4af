package classical_test

import (
	"fmt"
	"path/filepath"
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
