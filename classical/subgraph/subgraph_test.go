package subgraph

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
)

func spec(text string) *graph.Graph { return testkit.Must(family.Parse(text, 1)) }

func indexed(t testing.TB, g *graph.Graph) *Target { return testkit.Must(NewTarget(t.Context(), g)) }

// strategies returns every filter with every order, and with propagation.
func strategies() (all []Options) {
	for _, filter := range Filters() {
		for _, order := range Orders() {
			all = append(all, Options{Filter: filter, Order: order, FailingSets: On}, Options{Filter: filter, Order: order, FailingSets: Off})
		}
		all = append(all, Options{Filter: filter, Propagate: true})
	}
	return all
}

func wantCount(t *testing.T, target *Target, pattern *graph.Graph, options Options, want any) {
	t.Helper()
	got, err := target.Count(t.Context(), pattern, options)
	if err != nil || got.Status != Complete || got.Count.String() != fmt.Sprint(want) {
		t.Fatalf("%+v: got %+v, %v; want %v", options, got, err, want)
	}
}

// bruteForce is the definition: it tries each one-to-one map, and counts edges.
func bruteForce(pattern, target *graph.Graph, induced bool) (embeddings [][]int) {
	between := func(g *graph.Graph) map[[2]int]map[graph.Edge]int {
		edges := map[[2]int]map[graph.Edge]int{}
		for e := range g.Edges() {
			ends := [2]int{e.From, e.To}
			if edges[ends] == nil {
				edges[ends] = map[graph.Edge]int{}
			}
			edges[ends][graph.Edge{Label: e.Label, Weight: e.Weight}]++
			if !g.Directed() {
				edges[[2]int{e.To, e.From}] = edges[ends]
			}
		}
		return edges
	}
	includes := func(whole, part map[graph.Edge]int) bool {
		for e, count := range part {
			if whole[e] < count {
				return false
			}
		}
		return true
	}
	ours, theirs := between(pattern), between(target)
	var extend func(f []int)
	extend = func(f []int) {
		for w, u := 0, len(f)-1; w <= u; w++ {
			for _, ends := range [][2]int{{u, w}, {w, u}} {
				a, b := ours[ends], theirs[[2]int{f[ends[0]], f[ends[1]]}]
				if !includes(b, a) || induced && !includes(a, b) {
					return
				}
			}
		}
		if len(f) == pattern.Order() {
			embeddings = append(embeddings, slices.Clone(f))
			return
		}
		for v := range target.Order() {
			if !slices.Contains(f, v) && target.Label(v) == pattern.Label(len(f)) {
				extend(append(f, v))
			}
		}
	}
	extend(nil)
	return embeddings
}

// sample returns a random part of g on k vertices, with a share of their edges.
func sample(rng *rand.Rand, g *graph.Graph, k int, share float64) *graph.Graph {
	place := rng.Perm(g.Order())
	b := graph.NewBuilder(k)
	b.SetDirected(g.Directed())
	for v, u := range place {
		if u < k {
			b.SetLabel(u, g.Label(v))
		}
	}
	for e := range g.Edges() {
		if e.From, e.To = place[e.From], place[e.To]; max(e.From, e.To) < k && rng.Float64() < share {
			b.Add(e)
		}
	}
	return testkit.Must(b.Build())
}

func TestAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	all, rounds, positive := strategies(), 1536, 0
	if testing.Short() {
		rounds = 256
	}
	for round := range rounds {
		kind := testkit.Kind(round) & testkit.AllKinds
		if round%3 == 0 {
			kind &= testkit.Directed | testkit.VertexLabels
		}
		g := testkit.RandomGraph(rng, rng.IntN(9), kind)
		pattern := sample(rng, g, min(g.Order(), rng.IntN(6)), []float64{0.6, 1}[rng.IntN(2)])
		if rng.IntN(4) == 0 {
			pattern = testkit.RandomGraph(rng, rng.IntN(5), kind)
		}
		target := indexed(t, g)
		for _, induced := range []bool{false, true} {
			want := bruteForce(pattern, g, induced)
			positive += min(1, len(want))
			for i := round % 5; i < len(all); i += 5 {
				options := all[i]
				options.Induced, options.Threads, options.ClosedWalks = induced, 1+rng.IntN(2), []int{0, 5, 64}[rng.IntN(3)]
				wantCount(t, target, pattern, options, len(want))
				if rng.IntN(4) > 0 {
					continue
				}
				var got [][]int
				testkit.Must(target.Each(t.Context(), pattern, options, func(f []int) bool {
					got = append(got, slices.Clone(f))
					return true
				}))
				if slices.SortFunc(got, slices.Compare); !slices.EqualFunc(got, want, slices.Equal) {
					t.Fatalf("round %d, %+v: listed %v, want %v", round, options, got, want)
				}
			}
		}
	}
	if positive < rounds {
		t.Errorf("only %d cases have an embedding", positive)
	}
}

// Sparse patterns of this size fail deep in the search, where failing sets jump.
func TestDeepSearchesAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	rounds := uint64(16)
	if testing.Short() {
		rounds = 3
	}
	for seed := range rounds {
		g := testkit.Must(family.GNP(13, 0.27, seed))
		pattern, target := sample(rng, g, 8, 0.95), indexed(t, g)
		if pattern.Size() < 7 {
			pattern = testkit.Must(family.Tree(8, seed))
		}
		induced := seed%2 == 0
		want := len(bruteForce(pattern, g, induced))
		for _, options := range strategies() {
			options.Induced = induced
			wantCount(t, target, pattern, options, want)
		}
	}
}

func TestClosedForms(t *testing.T) {
	twoCycles := testkit.Must(graph.Union(spec("cycle:70"), spec("cycle:3")))
	for _, c := range []struct {
		target, pattern *graph.Graph
		want            int
	}{
		{spec("cycle:80"), spec("path:70"), 160},
		{spec("cycle:300"), spec("path:3"), 600},
		{twoCycles, twoCycles, 140 * 6},
		{spec("torus:17x17"), spec("cycle:4"), 17 * 17 * 8},
		{spec("bipartite:2,300"), spec("cycle:4"), 300 * 299 / 2 * 8},
		{spec("complete:3"), spec("complete:4"), 0},
		{spec("complete:3"), new(graph.Graph), 1},
		{new(graph.Graph), new(graph.Graph), 1},
	} {
		target := indexed(t, c.target)
		for i, options := range strategies() {
			if i%7 == 0 || !testing.Short() && (i%2 == 0 || options.Propagate) {
				wantCount(t, target, c.pattern, options, c.want)
			}
		}
	}
}

func TestCountsBeyond64Bits(t *testing.T) {
	target := indexed(t, spec("bipartite:1,100"))
	wantCount(t, target, spec("bipartite:1,40"), Options{}, new(big.Int).MulRange(61, 100))
	// Each centre gives 20! < 2⁶⁴, and only the sum overflows.
	want := new(big.Int).MulRange(1, 20)
	wantCount(t, indexed(t, spec("bipartite:20,20")), spec("bipartite:1,20"), Options{Threads: 1}, want.Mul(want, big.NewInt(40)))
	if got := testkit.Must(target.Count(t.Context(), spec("empty:40"), Options{Limit: 7})); got.Count.Int64() != 7 || got.Status != Limited {
		t.Errorf("got %+v, want 7 at the limit", got)
	}
}

func TestLimit(t *testing.T) {
	target, pattern := indexed(t, spec("complete:6")), spec("path:3")
	for _, options := range strategies() {
		for limit, status := range map[uint64]Status{1: Limited, 7: Limited, 120: Limited, 121: Complete} {
			options.Limit = limit
			visits := uint64(0)
			for _, visit := range []func([]int) bool{nil, func([]int) bool { visits++; return true }} {
				got := testkit.Must(target.Each(t.Context(), pattern, options, visit))
				if want := min(limit, 120); got.Count.Uint64() != want || got.Status != status || visit != nil && visits != want {
					t.Fatalf("%+v: got %+v after %d visits", options, got, visits)
				}
			}
		}
		if got := testkit.Must(target.Each(t.Context(), pattern, options, func([]int) bool { return false })); got.Count.Int64() != 1 || got.Status != Limited {
			t.Fatalf("%+v: got %+v from a visitor that stops", options, got)
		}
	}
}

func TestDeadlineAtAnyStageGivesALowerBound(t *testing.T) {
	g, pattern := spec("torus:24x24"), spec("grid:2x3")
	const want = 24 * 24 * 2 * 4
	for i, options := range strategies() {
		if i%2 == 1 && !options.Propagate || testing.Short() && i%5 != 0 {
			continue
		}
		options.Threads, options.ClosedWalks, options.Induced = 1, 4, i%4 == 0
		target := indexed(t, g)
		for checks := 0; ; checks += 1 + checks/8 {
			got := testkit.Must(target.Count(testkit.ExpireAfter(t.Context(), checks), pattern, options))
			if count := got.Count.Int64(); count > want || got.Status == Complete && (count != want || checks < 2) {
				t.Fatalf("%+v, %d checks: got %+v", options, checks, got)
			}
			if got.Status == Complete {
				break
			}
		}
	}
}

func TestEndlessSearchStops(t *testing.T) {
	target := indexed(t, spec("complete:60"))
	for _, options := range []Options{{}, {Propagate: true}, {Order: OrderDPiso}} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		got, err := target.Count(ctx, spec("cycle:30"), options)
		if cancel(); err != nil || got.Status != TimedOut {
			t.Errorf("%+v: got %+v, %v", options, got, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := target.Each(ctx, spec("cycle:30"), Options{}, func([]int) bool { cancel(); return true })
	if cancel(); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestBadInput(t *testing.T) {
	target, edge := indexed(t, spec("cycle:5")), spec("path:2")
	for part, options := range map[string]Options{
		"no filter": {Filter: "x"}, "no order": {Order: "x"}, "length 2": {ClosedWalks: 2}, "threads": {Threads: -1},
		"smallest domain": {Propagate: true, Order: OrderRI}, "no failing sets": {Propagate: true, FailingSets: On},
	} {
		if _, err := target.Count(t.Context(), edge, options); err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
	arc := edge.Builder()
	arc.SetDirected(true)
	for _, pattern := range []*graph.Graph{nil, testkit.Must(arc.Build())} {
		if _, err := target.Count(t.Context(), pattern, Options{}); err == nil {
			t.Errorf("pattern %v was accepted", pattern)
		}
	}
	target = indexed(t, spec("cycle:2000"))
	t.Setenv(memory.LimitVariable, "100M")
	if _, err := target.Count(t.Context(), spec("path:1500"), Options{Filter: FilterLDF, Propagate: true}); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got %v, want too large", err)
	}
}
