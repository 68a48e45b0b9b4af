package canon

import (
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/testkit"
)

// overdue returns the plan of a match whose search has been endlessly costly.
func overdue(t *testing.T, g, h *graph.Graph) *plan {
	t.Helper()
	w := new(Workspace)
	if err := w.begin(t.Context(), Options{}, g, h); err != nil {
		t.Fatal(err)
	}
	for i, g := range []*graph.Graph{g, h} {
		w.trees[i].plant(w.encoders[i].Encode(csr.Of(g), &w.shared.meter))
	}
	p := new(plan)
	p.begin(&w.trees[0], &w.trees[1])
	w.shared.meter.Work += 1 << 50
	return p
}

func TestEachInvariantSeparatesItsPair(t *testing.T) {
	cycles := func(a, b int) *graph.Graph {
		return union(testkit.Must(family.Cycle(a)), testkit.Must(family.Cycle(b)))
	}
	for want, pair := range map[Reason][2]*graph.Graph{
		NeighbourhoodWalks: cospectral(),
		ClosedWalks:        {cycles(8, 12), cycles(10, 10)},
		Meetings:           {hadamard(false), hadamard(true)},
		GreensFunction:     {cycles(50, 52), cycles(51, 51)},
	} {
		p := overdue(t, pair[0], pair[1])
		if p.search() != split || p.split != want || p.splitRoots() {
			t.Errorf("invariant %d did not separate its pair; the last to split was %d", want, p.split)
		}
		both := union(pair[0], pair[1])
		p = overdue(t, both, shuffled(both, 1))
		if p.search() != split || p.split != want || !p.splitRoots() {
			t.Errorf("invariant %d did not split a graph and its copy alike", want)
		}
	}
}

func TestRolesAreSwappedOnlyForTheMoreSymmetricGraph(t *testing.T) {
	var w Workspace
	regular, irregular := testkit.Must(family.Latin(11)), testkit.Must(family.RandomLatin(11, 1))
	for _, pair := range [][2]*graph.Graph{{regular, irregular}, {irregular, regular}} {
		if testkit.Must(w.Match(t.Context(), pair[0], pair[1], Options{NoWalks: true})).Reason != Search {
			t.Error("the search should have separated the Latin squares")
		}
		if got, want := w.trees[0].plan.didSwap, pair[0] == regular; got != want {
			t.Errorf("swapped: %v, want %v", got, want)
		}
	}
}
