package vf2pp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/testkit"
)

// The order is held to its definition, read literally in quadratic time.
func TestMatchingOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		source, meter := testkit.RandomGraph(rng, rng.IntN(30), testkit.VertexLabels), refine.NewMeter(t.Context())
		g, _, _ := pairing.Encode(source, source, &meter)
		looks := newState(g, &meter).view
		labels, _ := classify(looks, looks, &meter)
		order := matchingOrder(g, &labels, &meter)
		if distinct := slices.Compact(slices.Sorted(slices.Values(order))); len(order) != g.Order() || len(distinct) != len(order) {
			t.Fatalf("graph %d: %v is no permutation", round, order)
		}

		count := func(among []int32, holds func(int32) bool) int {
			return len(slices.DeleteFunc(slices.Clone(among), func(w int32) bool { return !holds(w) }))
		}
		frequency := func(v int32, among []int32) int {
			return count(among, func(w int32) bool { return looks[w] == looks[v] })
		}
		links := func(v int32, among []int32) int {
			return count(among, func(w int32) bool { return source.HasEdge(int(v), int(w)) })
		}
		for at := 0; at < len(order); {
			start := at
			level := slices.DeleteFunc(slices.Clone(order[at:]), func(v int32) bool { return links(v, order[:at]) == 0 })
			merit := func(v int32) []int { return []int{links(v, order[:at]), len(g.Row(v)), -frequency(v, order[start:])} }
			size := len(level)
			if size == 0 { // a new component
				level, size = slices.Clone(order[at:]), 1
				merit = func(v int32) []int { return []int{-frequency(v, order), len(g.Row(v))} }
			}
			for ; at < start+size; at++ {
				best := slices.MaxFunc(level, func(v, w int32) int { return slices.Compare(merit(v), merit(w)) })
				if !slices.Contains(level, order[at]) || !slices.Equal(merit(order[at]), merit(best)) {
					t.Fatalf("graph %d: place %d of %v should go to a vertex like %d", round, at, order, best)
				}
				level = slices.DeleteFunc(level, func(v int32) bool { return v == order[at] })
			}
		}
	}
}

func TestRootLiesOnAShortCycle(t *testing.T) {
	// Each generalised Petersen graph is cubic, and only the last has triangles.
	source := testkit.Must(graph.Union(testkit.Must(family.Petersen(7, 2)), testkit.Must(family.Petersen(12, 4))))
	meter := refine.NewMeter(t.Context())
	g, _, _ := pairing.Encode(source, source, &meter)
	looks := newState(g, &meter).view
	labels, _ := classify(looks, looks, &meter)
	if root := matchingOrder(g, &labels, &meter)[0]; root < 14+12 {
		t.Errorf("the root is %d, which is on no triangle", root)
	}
}
