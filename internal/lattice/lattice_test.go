package lattice

import (
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/testkit"
)

func TestDetect(t *testing.T) {
	for spec, want := range map[string]Lattice{
		"path:5":       {{5, 1, false}},
		"cycle:3":      {{3, 1, true}},
		"grid:3x4":     {{3, 4, false}, {4, 1, false}},
		"torus:3x2x5":  {{3, 10, true}, {2, 5, false}, {5, 1, true}},
		"hypercube:3":  {{2, 1, false}, {2, 2, false}, {2, 4, false}},
		"complete:4":   nil,
		"empty:4":      nil,
		"shrikhande":   nil,
		"petersen:5,2": nil,
	} {
		if got := Detect(csr.Of(testkit.Must(family.Parse(spec, 1)))); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", spec, got, want)
		}
	}
}

func TestDetectAllowsLoopsButNotParallelEdges(t *testing.T) {
	for extra, want := range map[[2]int]Lattice{{1, 1}: {{3, 1, false}}, {1, 2}: nil} {
		g := testkit.Must(graph.FromEdges(3, [][2]int{{0, 1}, {1, 2}, extra}))
		if got := Detect(csr.Of(g)); !slices.Equal(got, want) {
			t.Errorf("with edge %v: got %v, want %v", extra, got, want)
		}
	}
}
