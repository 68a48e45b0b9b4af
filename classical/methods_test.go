// These tests hold the three isomorphism methods to the same answers.
package classical_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/classical/pathcount"
	"github.com/qwbench/qwbench/classical/star"
	"github.com/qwbench/qwbench/classical/vf2pp"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/walkmatch"
)

var (
	methods  = []iso.Method{vf2pp.Method{}, pathcount.Method{}, star.Method{}}
	variants = append(slices.Clip(methods),
		pathcount.Method{Invariant: pathcount.Invariant{Kind: pathcount.Neighbours}},
		pathcount.Method{Invariant: pathcount.Invariant{Kind: pathcount.Distances, Delta: 3}},
		pathcount.Method{Invariant: pathcount.Invariant{Delta: 4, Shortest: 3}},
	)
)

// expect fails unless each method gives the true verdict, or rightly refuses.
func expect(t *testing.T, name string, methods []iso.Method, g, h *graph.Graph, isomorphic bool) {
	t.Helper()
	for _, m := range methods {
		result, err := m.Match(t.Context(), g, h)
		_, floats := m.(star.Method)
		var right bool
		switch {
		case floats && g.Directed():
			right = errors.Is(err, iso.ErrUnsupported)
		case isomorphic:
			right = result.Verdict == iso.Isomorphic && result.Proven && testkit.Preserves(g, h, result.Mapping)
		default:
			right = result.Verdict == iso.NotIsomorphic && (result.Proven || floats) && result.Reason != ""
		}
		if !right {
			t.Fatalf("%s with %s%+v: got %v (%s), error %v; isomorphic is %v", name, m.Name(), m, result.Verdict, result.Reason, err, isomorphic)
		}
	}
}

func parse(spec string) *graph.Graph { return testkit.Must(family.Parse(spec, 1)) }

func copyOf(g *graph.Graph) *graph.Graph {
	h, _ := g.Shuffle(uint64(g.Size()))
	return h
}

// rewired returns a shuffled copy of g in which two edges have traded heads.
func rewired(rng *rand.Rand, g *graph.Graph) *graph.Graph {
	b := graph.NewBuilder(g.Order())
	b.SetDirected(g.Directed())
	for v := range g.Order() {
		b.SetLabel(v, g.Label(v))
	}
	edges := slices.Collect(g.Edges())
	rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	for i, e := range edges {
		if i < 2 && len(edges) > 1 {
			e.To = edges[1-i].To
		}
		b.Add(e)
	}
	return copyOf(testkit.Must(b.Build()))
}

// agreeWith draws pairs until it has that many, and wants both answers among them.
func agreeWith(t *testing.T, truth func(g, h *graph.Graph) bool, pairs int, draw func(*rand.Rand) (g, h *graph.Graph)) {
	t.Helper()
	if testing.Short() {
		pairs /= 10
	}
	rng, count := rand.New(rand.NewPCG(1, uint64(pairs))), map[bool]int{}
	for i := range pairs {
		g, h := draw(rng)
		isomorphic := truth(g, h)
		count[isomorphic]++
		expect(t, fmt.Sprint("pair ", i), variants, g, h, isomorphic)
		expect(t, fmt.Sprint("copy ", i), variants, g, copyOf(g), true)
	}
	if min(count[true], count[false]) < pairs/20 {
		t.Errorf("the pairs are too one-sided: %v", count)
	}
}

func ofAnyKind(orders int) func(*rand.Rand) (g, h *graph.Graph) {
	return func(rng *rand.Rand) (g, h *graph.Graph) {
		g = testkit.RandomGraph(rng, rng.IntN(orders), testkit.Kind(rng.Uint32()&rng.Uint32())&testkit.AllKinds)
		return g, rewired(rng, g)
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	agreeWith(t, testkit.Isomorphic, 4000, ofAnyKind(7))
}

func TestAgreesWithWalkmatch(t *testing.T) {
	truth := func(g, h *graph.Graph) bool {
		return testkit.Must(walkmatch.Method{}.Match(t.Context(), g, h)).Verdict == iso.Isomorphic
	}
	agreeWith(t, truth, 500, ofAnyKind(20))

	// Regular graphs make the searches backtrack, and their unions have components
	// that look alike and are not.
	agreeWith(t, truth, 500, func(rng *rand.Rand) (g, h *graph.Graph) {
		n, degree, parts := 6+2*rng.IntN(3), 2+rng.IntN(3), 1+rng.IntN(3)
		draw := func() *graph.Graph {
			pieces := make([]*graph.Graph, parts)
			for i := range pieces {
				pieces[i] = testkit.Must(family.Regular(n, degree, rng.Uint64()))
			}
			return testkit.Must(graph.Union(pieces...))
		}
		return draw(), copyOf(draw())
	})
}

// Both graphs have the same resistances and path counts, so only a search can
// tell them apart, and it must not try the orders of the other components.
func TestStronglyRegularComponents(t *testing.T) {
	rook, shrikhande := testkit.Must(family.Rook(4, 4)), testkit.Must(family.Shrikhande())
	mixture := func(rooks int) *graph.Graph {
		parts := append(slices.Repeat([]*graph.Graph{rook}, rooks), slices.Repeat([]*graph.Graph{shrikhande}, 20-rooks)...)
		return testkit.Must(graph.Union(parts...))
	}
	expect(t, "the same mixture", variants, mixture(10), copyOf(mixture(10)), true)
	expect(t, "another mixture", variants, mixture(10), copyOf(mixture(11)), false)
}

func TestDeepSearches(t *testing.T) {
	n := 200000
	if testing.Short() {
		n = 5000
	}
	for _, g := range []*graph.Graph{testkit.Must(family.Path(n)), testkit.Must(family.Cycle(n))} {
		expect(t, "a long graph", methods[:2], g, copyOf(g), true)
	}
	hub, dust := testkit.Must(family.Bipartite(1, n)), testkit.Must(family.Empty(n))
	expect(t, "a hub", methods[:1], hub, copyOf(hub), true)
	expect(t, "no edges", methods, dust, dust, true)
	expect(t, "a level for each vertex", methods, parse("complete:100"), parse("complete:100"), true)
}

func TestTimeRunsOutAtAnyPoint(t *testing.T) {
	weighted := parse("torus:8x8").Builder()
	weighted.Add(graph.Edge{From: 0, To: 0, Weight: 2, Label: "loop"})
	weighted.Add(graph.Edge{From: 0, To: 1, Weight: 0})
	tile := testkit.Must(weighted.Build())
	tiles := testkit.Must(graph.Union(slices.Repeat([]*graph.Graph{tile}, 30)...))
	for _, g := range []*graph.Graph{tiles, parse("paley:181")} {
		h := copyOf(g)
		for _, m := range methods {
			polls := 0
			for {
				result, err := m.Match(testkit.ExpireAfter(t.Context(), polls), g, h)
				if err != nil || result.Verdict == iso.NotIsomorphic {
					t.Fatalf("%s after %d polls: got %+v, error %v", m.Name(), polls, result, err)
				}
				if result.Verdict == iso.Isomorphic {
					break
				}
				if polls++; testing.Short() || polls > 40 {
					polls *= 2
				}
			}
			if polls < 2 {
				t.Errorf("%s never looked at the context once it had started", m.Name())
			}
		}
	}
}

// No method here prunes by symmetry, so this pair would take them for ever.
func TestHopelessSearchIsUndecided(t *testing.T) {
	base := parse("regular:60,3")
	g, h := testkit.Must(family.CFI(base, false)), testkit.Must(family.CFI(base, true))
	for _, m := range methods[:2] {
		result, err := m.Match(testkit.ExpireAfter(t.Context(), 100), g, h)
		if err != nil || result.Verdict != iso.Undecided || result.Proven || result.Reason != "time ran out" {
			t.Errorf("%s: got %+v, error %v", m.Name(), result, err)
		}
	}
}
