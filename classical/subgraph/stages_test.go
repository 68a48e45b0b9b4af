package subgraph

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
)

// labelled returns a graph with a letter for each vertex.
func labelled(labels string, edges ...[2]int) *graph.Graph {
	b := testkit.Must(graph.FromEdges(len(labels), edges)).Builder()
	for v, label := range labels {
		b.SetLabel(v, string(label))
	}
	return testkit.Must(b.Build())
}

func TestWhatEachFilterRemoves(t *testing.T) {
	// The pattern is the path abcd. The target has it, and beside it abc, whose
	// c fails LDF, whose b then lacks a neighbour, and whose a then does; and a
	// lone edge ad, which fails NLF.
	pattern := labelled("abcd", [][2]int{{0, 1}, {1, 2}, {2, 3}}...)
	target := indexed(t, labelled("abcdabcad", [][2]int{{0, 1}, {1, 2}, {2, 3}, {4, 5}, {5, 6}, {7, 8}}...))
	for filter, want := range map[Filter]int{FilterLDF: 8, FilterNLF: 6, FilterGraphQL: 4, FilterCFL: 4, FilterCECI: 4, FilterDPiso: 4} {
		if got := testkit.Must(target.Count(t.Context(), pattern, Options{Filter: filter})); got.Candidates != want {
			t.Errorf("%s leaves %d candidates, want %d", filter, got.Candidates, want)
		}
	}

	// The a has two b neighbours, but only one leads on to a c, and two must.
	// Only GraphQL asks for distinct neighbours.
	pattern = labelled("abbcc", [][2]int{{0, 1}, {0, 2}, {1, 3}, {2, 4}}...)
	target = indexed(t, labelled("abbcc", [][2]int{{0, 1}, {0, 2}, {1, 3}, {1, 4}}...))
	for _, filter := range Filters() {
		if got := testkit.Must(target.Count(t.Context(), pattern, Options{Filter: filter})); (got.Candidates == 0) != (filter == FilterGraphQL) {
			t.Errorf("%s leaves %d candidates", filter, got.Candidates)
		}
	}

	// A bipartite graph has no closed walk of odd length.
	for length, want := range map[int]int{0: 80, 4: 80, 5: 0} {
		got := testkit.Must(indexed(t, spec("hypercube:4")).Count(t.Context(), spec("cycle:5"), Options{ClosedWalks: length}))
		if got.Candidates != want {
			t.Errorf("walks to length %d leave %d candidates, want %d", length, got.Candidates, want)
		}
	}
}

func TestOrders(t *testing.T) {
	// A triangle abc, with a tail c-d-e and leaves f and g at b. In the target
	// each vertex is a class of copies, joined in full, so |C(u)| is its size.
	edges := [][2]int{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {1, 5}, {1, 6}}
	const letters, copies = "abcdefg", "aaaabbbbbbbcccddeffffffggggg"
	var joined [][2]int
	for v := range copies {
		for w := range copies {
			if slices.Contains(edges, [2]int{int(copies[v] - 'a'), int(copies[w] - 'a')}) {
				joined = append(joined, [2]int{v, w})
			}
		}
	}
	target := indexed(t, labelled(copies, joined...))
	for order, want := range map[Order]string{
		OrderQuickSI: "edcabgf", // the edges de 2, cd 6, ac 12, bc 21, bg 35, bf 42
		OrderGraphQL: "edcabgf",
		OrderCFL:     "cabdegf", // the core from c, the forest, the leaves
		OrderCECI:    "cabdfge", // c, d and e tie at |C(u)|/d(u) = 1
		OrderDPiso:   "cabdfge",
		OrderRI:      "bcadfge",
		OrderVF2PP:   "edcbagf",
	} {
		q := testkit.Must(newQuery(t.Context(), target, labelled(letters, edges...), Options{Order: order}))
		q.filter()
		var got []byte
		for _, u := range q.newIndex().matchingOrder() {
			got = append(got, letters[u])
		}
		if string(got) != want {
			t.Errorf("%s gives %s, want %s", order, got, want)
		}
	}
}

func TestDefaults(t *testing.T) {
	for _, c := range []struct {
		target, pattern string
		want            Options
	}{
		{"cycle:20", "path:8", Options{Filter: FilterGraphQL, Order: OrderRI}},
		{"complete:20", "path:9", Options{Filter: FilterGraphQL, Order: OrderGraphQL, FailingSets: On}},
	} {
		if q := testkit.Must(newQuery(t.Context(), indexed(t, spec(c.target)), spec(c.pattern), Options{})); q.Options != c.want {
			t.Errorf("%s in %s: got %+v", c.pattern, c.target, q.Options)
		}
	}
}

// Without their pruning, these searches would outlast the context.
func TestPruning(t *testing.T) {
	brief := func() context.Context { return testkit.ExpireAfter(t.Context(), 200) }
	pattern := testkit.Must(graph.Union(spec("path:12"), spec("complete:3")))
	if got := testkit.Must(indexed(t, spec("bipartite:20,20")).Count(brief(), pattern, Options{Threads: 1})); got.Status != Complete {
		t.Errorf("a component without an embedding: got %+v", got)
	}

	// Either edge bb fits, but not both, wherever the path goes.
	pattern = testkit.Must(graph.Union(spec("path:12"), labelled("bbbb", [2]int{0, 1}, [2]int{2, 3})))
	target := indexed(t, testkit.Must(graph.Union(spec("complete:20"), labelled("bbb", [2]int{0, 1}, [2]int{1, 2}))))
	for choice, want := range map[Choice]Status{On: Complete, Off: TimedOut} {
		got := testkit.Must(target.Count(brief(), pattern, Options{FailingSets: choice, Threads: 1}))
		if got.Status != want || got.Count.Sign() != 0 {
			t.Errorf("failing sets %d: got %+v", choice, got)
		}
	}

	pigeons, holes := labelled("aaaaaaaaaaaaaaaa"), indexed(t, labelled("aaaaaaaaaaaaaaabb"))
	if got := testkit.Must(holes.Count(brief(), pigeons, Options{Propagate: true, Threads: 1})); got.Status != Complete {
		t.Errorf("all-different: got %+v", got)
	}
}

func TestClosedWalksSaturate(t *testing.T) {
	target := indexed(t, testkit.Must(family.GNP(12, 0.5, 1)))
	w, m := walker{skeleton: &target.skeleton}, newMeter(t.Context())
	saturated := 0
	for v := range int32(target.order()) {
		walks := make([]big.Int, target.order())
		walks[v].SetInt64(1)
		for k, got := range w.closedWalks(v, longestWalk, &m) {
			want := uint64(math.MaxUint64)
			if walks[v].IsUint64() {
				want = walks[v].Uint64()
			} else {
				saturated++
			}
			if got != want {
				t.Fatalf("vertex %d, length %d: got %d, want %d", v, k, got, want)
			}
			next := make([]big.Int, len(walks))
			for from := range walks {
				for _, to := range target.neighbors(int32(from)) {
					next[to].Add(&next[to], &walks[from])
				}
			}
			walks = next
		}
	}
	if saturated == 0 {
		t.Error("no count overflowed")
	}
}

func TestDenseRowsAgreeWithLists(t *testing.T) {
	q := testkit.Must(newQuery(t.Context(), indexed(t, spec("gnp:140,0.15")), spec("complete:4"), Options{}))
	q.filter()
	p := q.newPlan(1)
	count := func() uint64 {
		q.nextBranch.Store(0)
		tally := q.newTally(nil)
		p.search(tally)
		return tally.count
	}
	dense := count()
	for _, l := range p.links {
		if l.dense == nil {
			t.Fatal("a link has no dense rows")
		}
		l.dense = nil
	}
	if lists := count(); lists != dense || lists == 0 {
		t.Errorf("%d by lists and %d by dense rows", lists, dense)
	}
}

func TestIntersect(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 500 {
		set := func(most int) []int32 {
			share := rng.IntN(most)
			return without(identity(200), func(int32) bool { return rng.IntN(200) >= share })
		}
		short, long := set(20), set(200)
		want := without(short, func(x int32) bool { return !slices.Contains(long, x) })
		if got := intersect(short, short, long); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
