package canon

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
)

func rounds(full int) uint64 {
	if testing.Short() {
		return uint64(full / 12)
	}
	return uint64(full)
}

// decide compares two graphs by Match and by their forms, with and without
// walks, and fails unless all agree and each mapping meets the definition.
func decide(t *testing.T, w *Workspace, name string, g, h *graph.Graph, seed uint64) (isomorphic bool) {
	t.Helper()
	var verdicts []bool
	for _, noWalks := range []bool{false, true} {
		result := testkit.Must(w.Match(t.Context(), g, h, Options{seed, noWalks}))
		if result.Reason == Isomorphic && !testkit.Preserves(g, h, result.Mapping) {
			t.Fatalf("%s: the mapping is no isomorphism", name)
		}
		// A form must not depend on the random choices.
		first := testkit.Must(w.appendForm(t.Context(), nil, g, Options{seed, noWalks}))
		second := testkit.Must(w.appendForm(t.Context(), nil, h, Options{seed + 1, noWalks}))
		verdicts = append(verdicts, result.Reason == Isomorphic, bytes.Equal(first, second))
	}
	for _, verdict := range verdicts {
		if verdict != verdicts[0] {
			t.Fatalf("%s: Match and the forms, with walks and without, say %v", name, verdicts)
		}
	}
	return verdicts[0]
}

func TestSmallCoversAgreeWithBruteForce(t *testing.T) {
	var w Workspace
	rng, count := rand.New(rand.NewPCG(2, 2)), map[bool]int{}
	for seed := range rounds(2400) {
		kind := testkit.Kind(rng.Uint32()&rng.Uint32()) & testkit.AllKinds
		n := rng.IntN(4)
		base, k := testkit.RandomGraph(rng, n, kind), 6/max(n, 1)
		g, h := lift(rng, base, k, false), shuffled(lift(rng, base, k, false), seed)
		got := decide(t, &w, fmt.Sprint("seed ", seed), g, h, seed)
		if count[got]++; got != testkit.Isomorphic(g, h) {
			t.Fatalf("seed %d: isomorphic is %v, against brute force", seed, got)
		}
	}
	if min(count[true], count[false]) < int(rounds(2400))/20 {
		t.Errorf("the pairs are too one-sided: %v", count)
	}
}

func TestStubbornGraphs(t *testing.T) {
	var w Workspace
	for seed := range rounds(1200) {
		g, name := stubborn(seed, 0), fmt.Sprint("shape ", seed)
		if !decide(t, &w, name, g, shuffled(g, seed), seed) {
			t.Fatalf("%s: a shuffled copy is not isomorphic", name)
		}
		decide(t, &w, name, g, shuffled(stubborn(seed, 1), seed), seed)
	}
}

// Every graph on n+1 vertices is one on n with a vertex more. The counts are
// sequence A000088 of the OEIS.
func TestCountsAllGraphs(t *testing.T) {
	var w Workspace
	counts := []int{1, 2, 4, 11, 34, 156, 1044, 12346}
	if testing.Short() {
		counts = counts[:6]
	}
	classes := []*graph.Graph{{}}
	for n, want := range counts {
		var larger []*graph.Graph
		seen := map[string]bool{}
		for i, g := range classes {
			for neighbours := range 1 << n {
				b := copyOf(g)
				b.AddVertices(1)
				for v := range n {
					if neighbours>>v&1 == 1 {
						b.AddEdge(v, n)
					}
				}
				h := testkit.Must(b.Build())
				if form := testkit.Must(w.AppendForm(t.Context(), nil, h)); !seen[string(form)] {
					seen[string(form)], larger = true, append(larger, shuffled(h, uint64(i)))
				}
			}
		}
		if classes = larger; len(classes) != want {
			t.Fatalf("%d classes on %d vertices, want %d", len(classes), n+1, want)
		}
	}
}

func TestCFI(t *testing.T) {
	var w Workspace
	for seed, spec := range []string{"complete:5", "grid:4x4", "hypercube:4", "regular:30,3", "torus:4x5"} {
		base := testkit.Must(family.Parse(spec, 1))
		plain, twisted := testkit.Must(family.CFI(base, false)), testkit.Must(family.CFI(base, true))
		if decide(t, &w, spec, plain, shuffled(twisted, 1), uint64(seed)) {
			t.Errorf("%s: the twist went unseen", spec)
		}
		if !decide(t, &w, spec, twisted, testkit.Must(family.CFI(shuffled(base, 2), true)), uint64(seed)) {
			t.Errorf("%s: the twist's place should not matter", spec)
		}
	}
}

// Searched together, these gadgets would cost the product of their trees.
func TestCospectralGadgets(t *testing.T) {
	var w Workspace
	const n = 16
	for _, spec := range []string{"empty:%d", "cycle:%d"} {
		base := testkit.Must(family.Parse(fmt.Sprintf(spec, n), 0))
		hang := func(pattern uint32) *graph.Graph {
			return shuffled(substitute(base, func(v int) *graph.Graph { return cospectral()[pattern>>v&1] }), uint64(pattern))
		}
		const pattern = 0b1011_0011_1000
		if !decide(t, &w, spec, hang(pattern), hang(pattern<<3), 1) {
			t.Errorf("%s: a rotation is not isomorphic", spec)
		}
		if decide(t, &w, spec, hang(pattern), hang(pattern+1), 1) {
			t.Errorf("%s: one gadget changed, unseen", spec)
		}
	}
}

// Wherever a search is cut short, it must not take that for a proof, and must
// leave the workspace fit for use.
func TestInterruptionAtEveryPoll(t *testing.T) {
	var w Workspace
	latin := testkit.Must(family.RandomLatin(14, 1))
	cfi := testkit.Must(family.CFI(testkit.Must(family.Regular(30, 3, 1)), true))
	for i, g := range []*graph.Graph{latin, union(cfi, cfi, latin), fill(latin), substitute(testkit.Must(family.Cycle(8)), func(v int) *graph.Graph { return cospectral()[v%3%2] })} {
		h, want := shuffled(g, 1), testkit.Must(w.AppendForm(t.Context(), nil, g))
		for polls, finished := 0, false; !finished; polls += 1 + polls/8 {
			result, err := w.Match(testkit.CancelAfter(t.Context(), polls), g, h, Options{})
			if err == nil && result.Reason != Isomorphic || err != nil && !errors.Is(err, context.Canceled) {
				t.Fatalf("graph %d, %d polls: Match gave %v, %v", i, polls, result.Reason, err)
			}
			form, formErr := w.AppendForm(testkit.CancelAfter(t.Context(), polls), nil, h)
			if formErr == nil && !bytes.Equal(form, want) {
				t.Fatalf("graph %d, %d polls: another form", i, polls)
			}
			if finished = err == nil && formErr == nil; finished && polls < 2 {
				t.Fatalf("graph %d was never interrupted", i)
			}
		}
	}
}

func TestRefusesWhatCannotFit(t *testing.T) {
	g := testkit.Must(family.Cycle(20000))
	t.Setenv(memory.LimitVariable, "2M")
	if _, err := new(Workspace).Match(t.Context(), g, g, Options{}); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got %v, want a refusal", err)
	}
}
