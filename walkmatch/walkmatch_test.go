package walkmatch_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/walkmatch"
)

var _ iso.Method = walkmatch.Method{}

// expect fails unless the method gives the proven verdict, with a mapping that
// meets the literal definition.
func expect(t *testing.T, name string, m walkmatch.Method, g, h *graph.Graph, isomorphic bool) iso.Result {
	t.Helper()
	result, err := m.Match(t.Context(), g, h)
	want := iso.NotIsomorphic
	if isomorphic {
		want = iso.Isomorphic
	}
	if err != nil || result.Verdict != want || !result.Proven || result.Reason == "" {
		t.Fatalf("%s with %+v: got %v (%s), error %v; want %v", name, m, result.Verdict, result.Reason, err, want)
	}
	if isomorphic && !testkit.Preserves(g, h, result.Mapping) {
		t.Fatalf("%s with %+v: the mapping is no isomorphism", name, m)
	}
	return result
}

func shuffled(g *graph.Graph, seed uint64) *graph.Graph {
	h, _ := g.Shuffle(seed)
	return h
}

// switched swaps the heads of two edges, which keeps every degree.
func switched(rng *rand.Rand, g *graph.Graph) *graph.Graph {
	edges := slices.Collect(g.Edges())
	if len(edges) > 0 {
		a, b := &edges[rng.IntN(len(edges))], &edges[rng.IntN(len(edges))]
		a.To, b.To = b.To, a.To
	}
	b := graph.NewBuilder(g.Order())
	b.SetDirected(g.Directed())
	for v := range g.Order() {
		b.SetLabel(v, g.Label(v))
	}
	for _, e := range edges {
		b.Add(e)
	}
	return testkit.Must(b.Build())
}

func TestAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	rounds, count := 12000, map[bool]int{}
	if testing.Short() {
		rounds = 1000
	}
	for round := range uint64(rounds) {
		kind := testkit.Kind(rng.Uint32()&rng.Uint32()) & testkit.AllKinds
		g := testkit.RandomGraph(rng, rng.IntN(7), kind)
		h := shuffled(switched(rng, g), round)
		truth := testkit.Isomorphic(g, h)
		count[truth]++
		expect(t, "a random pair", walkmatch.Method{Seed: round}, g, h, truth)
	}
	if min(count[true], count[false]) < rounds/10 {
		t.Errorf("the pairs are too one-sided: %v", count)
	}
}

func TestTellsAttributesApart(t *testing.T) {
	build := func(label string, edges ...graph.Edge) *graph.Graph {
		b := graph.NewBuilder(2)
		b.SetLabel(0, label)
		for _, e := range edges {
			b.Add(e)
		}
		return testkit.Must(b.Build())
	}
	edge := func(weight float64, label string) graph.Edge { return graph.Edge{To: 1, Weight: weight, Label: label} }
	distinct := []*graph.Graph{
		build("", edge(1, ""), edge(1, "")),
		build("x", edge(1, ""), edge(1, "")),
		build("y", edge(1, ""), edge(1, "")),
		build("", edge(1, "x"), edge(1, "")),
		build("", edge(1, "y"), edge(1, "")),
		build("", edge(2, ""), edge(0, "")),
		build("", edge(1+0x1p-52, ""), edge(1, "")),
		build("", edge(0x1p61, ""), edge(1, "")), // 1 modulo 2⁶¹ − 1
		build("", edge(1, ""), graph.Edge{Weight: 1}),
		build("", edge(1, "x"), edge(2, "y")),
		build("", edge(2, "x"), edge(1, "y")),
	}
	for i, g := range distinct {
		for j, h := range distinct {
			expect(t, "two edges", walkmatch.Method{}, g, shuffled(h, uint64(i)), i == j)
		}
	}
}

func TestReasons(t *testing.T) {
	parse := func(spec string, seed uint64) *graph.Graph { return testkit.Must(family.Parse(spec, seed)) }
	cycles := func(a, b int) *graph.Graph {
		return testkit.Must(graph.Union(testkit.Must(family.Cycle(a)), testkit.Must(family.Cycle(b))))
	}
	base := parse("regular:20,3", 1)
	for _, c := range []struct {
		g, h *graph.Graph
		want string
	}{
		{parse("cycle:5", 0), parse("cycle:6", 0), "5 and 6 vertices"},
		{parse("path:30", 0), testkit.Must(family.Tree(30, 1)), "colour refinement tells"},
		{cycles(200, 200), cycles(199, 201), "components differ"},
		{parse("regular:2000,3", 1), parse("regular:2000,3", 2), "walks"},
		{testkit.Must(family.CFI(base, false)), testkit.Must(family.CFI(base, true)), ""},
	} {
		if got := expect(t, c.want, walkmatch.Method{}, c.g, c.h, false).Reason; !strings.Contains(got, c.want) {
			t.Errorf("the reason is %q; want it to say %q", got, c.want)
		}
		if got := expect(t, c.want, walkmatch.Method{NoWalks: true}, c.g, c.h, false).Reason; strings.Contains(got, "walks") {
			t.Errorf("without walks the reason is %q", got)
		}
	}
}

func TestEndedContextIsUndecided(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := testkit.Must(family.Paley(29))
	result, err := walkmatch.Method{}.Match(ctx, g, shuffled(g, 1))
	if err != nil || result.Verdict != iso.Undecided || result.Proven {
		t.Errorf("got %+v, %v; want undecided", result, err)
	}
}

// The workspaces are recycled, and what they held before must not show.
func TestSeedFixesTheMapping(t *testing.T) {
	g := testkit.Must(family.RandomLatin(8, 1))
	g = testkit.Must(graph.Union(g, g, testkit.Must(family.Latin(8))))
	h, m := shuffled(g, 2), walkmatch.Method{Seed: 3}
	want := expect(t, "Latin squares", m, g, h, true).Mapping
	var wait sync.WaitGroup
	for i := range uint64(4) {
		wait.Go(func() {
			other := testkit.Must(family.Regular(50, 4, i))
			for range 3 {
				testkit.Must(m.Match(t.Context(), other, shuffled(other, i)))
				if got := testkit.Must(m.Match(t.Context(), g, h)); !slices.Equal(got.Mapping, want) {
					t.Error("the same seed gave another mapping")
				}
			}
		})
	}
	wait.Wait()
}
