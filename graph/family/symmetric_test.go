package family_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
)

func TestJohnsonAndRookNumberTheirVerticesAsDocumented(t *testing.T) {
	check := func(g *graph.Graph, adjacent func(u, v int) bool) {
		t.Helper()
		for v := range g.Order() {
			for u := range v {
				if g.HasEdge(u, v) != adjacent(u, v) || g.HasParallelEdges() {
					t.Fatalf("%d and %d are joined wrongly among %d vertices", u, v, g.Order())
				}
			}
		}
	}
	for k := 1; k < 7; k++ {
		subsets := combin.Combinations(7, k)
		check(testkit.Must(family.Johnson(7, k)), func(u, v int) bool {
			return len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(subsets[u], subsets[v]))))) == k+1
		})
		check(testkit.Must(family.Rook(4, k)), func(u, v int) bool { return u/k == v/k || u%k == v%k })
	}
}
