package certificate

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
)

func generate(spec string) *graph.Graph { return testkit.Must(family.Parse(spec, 1)) }

func TestEveryKindIsHandledOrRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for kind := testkit.Kind(0); kind <= testkit.AllKinds; kind++ {
		g := testkit.RandomGraph(rng, rng.IntN(7), kind)
		shuffled, _ := g.Shuffle(uint64(kind))
		for _, choice := range everyChoice {
			c := choice.new()
			_, err := c.Fingerprint(t.Context(), g)
			decorated := g.Directed() || g.Weighted() || g.HasVertexLabels() || g.HasEdgeLabels()
			if decorated && (choice.name == "douglas-wang" || choice.name == "support-cube") {
				if !errors.Is(err, ErrUnsupported) {
					t.Errorf("%v on kind %b: got %v", c, kind, err)
				}
			} else if fingerprint(t, c, g) != fingerprint(t, c, shuffled) {
				t.Errorf("%v separates %v from a shuffled copy", c, slices.Collect(g.Edges()))
			}
		}
	}
}

func TestFloatKeepsShuffledCopiesTogether(t *testing.T) {
	var graphs []*graph.Graph
	for i, g := range assorted(40, 5, testkit.AllKinds) {
		shuffled, _ := g.Shuffle(uint64(i))
		graphs = append(graphs, g, shuffled)
	}
	for _, c := range particleChoices {
		c.options.Float, c.options.Time = true, 0.37
		classOf := map[int]int{}
		for class, members := range classify(t, c.new(), graphs).Confused {
			for _, i := range members {
				classOf[i] = class + 1
			}
		}
		for i := 0; i < len(graphs); i += 2 {
			if classOf[i] == 0 || classOf[i] != classOf[i+1] {
				t.Errorf("%v separates graph %d from a shuffled copy", c.new(), i)
			}
		}
	}
}

func TestCompleteAgreesWithBruteForce(t *testing.T) {
	graphs := assorted(150, 4, testkit.AllKinds)
	for i, g := range graphs[:50] {
		shuffled, _ := g.Shuffle(uint64(i))
		graphs = append(graphs, shuffled)
	}
	want := confusedBy(graphs, func(g *graph.Graph) *graph.Graph { return g }, testkit.Isomorphic)
	wantConfused(t, "graphs of every kind", choice{name: "complete"}.new(), graphs, want)
}

func TestExactWalksSeeBeyondANeighbourhood(t *testing.T) {
	two := testkit.Must(graph.Union(generate("cycle:30"), generate("cycle:30")))
	for _, name := range []string{"ctqw", "qiang1", "wl2"} {
		if c := (choice{name: name}).new(); fingerprint(t, c, generate("cycle:60")) == fingerprint(t, c, two) {
			t.Errorf("%s confuses one long cycle with two", name)
		}
	}
}

// Fingerprints are stored and merged across runs. If one of these must change,
// raise the certificate's version in define.
func TestFingerprintsAreStableOnEveryTier(t *testing.T) {
	pinned := map[string]string{
		"qiang1 k=1 v1":                          "1b2545265c249427486b3bdc66ea2958",
		"qiang1 k=3 v1":                          "db10d202fb545ca1dea3ed4f2913f0e3",
		"douglas-wang v1":                        "d3a9d4852fc59b6da5b97962",
		"support-cube v1":                        "436413da85cd16561a9b9e06",
		"colour-refinement v1":                   "3b3632da132d95f21816469503a0369e",
		"wl2 v1":                                 "eecef758cc6c27f8b0d6e2d43670ab6b",
		"complete v1":                            "7543288640303da9fede55effff1d468",
		"ctqw v1":                                "e40c9c9888f8026eccff36028fb26903",
		"bosons particles=2 interaction=0 v1":    "95774f8b625a2fe6d3e020b332fa568d",
		"bosons particles=3 interaction=0 v1":    "8e213e452af37cd89e12435caac4ea8e",
		"bosons particles=2 interaction=1 v1":    "125a81386e68f25c1b7b6aff101be69e",
		"bosons particles=3 interaction=-2.5 v1": "362e5041f98f332a5de491014ce5e9f3",
		"fermions particles=2 v1":                "b0ff6c0d013ed3b310b67b91b3fddf76",
		"fermions particles=3 v1":                "1c42cb68e1220f9b3f3c768397c3db15",
	}
	rich := graph.NewBuilder(5)
	rich.SetDirected(true)
	rich.SetLabel(1, "a")
	for i, to := range []int{1, 2, 3, 4, 0, 2, 1, 3} {
		rich.Add(graph.Edge{From: i % 5, To: to, Weight: float64(1+i%3) / 10, Label: "xy"[:i%3]})
	}
	graphs := []*graph.Graph{generate("paley:9"), generate("torus:3x4"), generate("path:7"), testkit.Must(rich.Build())}
	for _, choice := range everyChoice {
		for _, tier := range simd.Available() {
			choice.options.Tier = tier.String()
			c, got := choice.new(), ""
			for _, g := range graphs {
				if !c.onArcs || !g.Directed() {
					got += fingerprint(t, c, g).String()[:8]
				}
			}
			if got != pinned[c.ID()] {
				t.Errorf("%v: got %q: %q,", tier, c.ID(), got)
			}
		}
	}
}

// Which labelling is canonical depends on every heuristic of the search, so this
// pins it on graphs that reach each of them.
func TestCanonicalFormsAreStable(t *testing.T) {
	graphs := assorted(300, 9, testkit.AllKinds)
	for spec := range strings.FieldsSeq(`regular:20,3 regular:60,4 regular:300,3 regular:1500,3 regular:70,30 gnp:90,0.5 tree:200 scalefree:150,2
		paley:29 paley:81 random-latin:6 random-latin:9 johnson:8,3 rook:5 shrikhande cfi:12 cfi-twisted:20 torus:7x9 hypercube:6 petersen:13,5`) {
		graphs = append(graphs, generate(spec), testkit.Must(graph.Union(generate(spec), generate("shrikhande"), generate("rook:4"))))
	}
	for name, want := range map[string]string{"complete": "complete v1 97c63d65da09ea9c6e903ee1", "colour-refinement": "colour-refinement v1 bb018cf9f62683641f09fd82"} {
		c, sum := choice{name: name}.new(), sha256.New()
		for _, g := range graphs {
			f := fingerprint(t, c, g)
			sum.Write(f[:])
		}
		if got := fmt.Sprintf("%s %.12x", c.ID(), sum.Sum(nil)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestClassifyDoesNotDependOnThreads(t *testing.T) {
	graphs, c := assorted(3*batchGraphs, 5, testkit.Loops), choice{name: "ctqw"}.new()
	want := confusedBy(graphs, func(g *graph.Graph) Fingerprint { return fingerprint(t, c, g) }, func(a, b Fingerprint) bool { return a == b })
	var results []*Classes
	for _, threads := range []int{1, 2, 5} {
		seen, next := map[Fingerprint]bool{}, 0
		classes, err := c.Classify(t.Context(), All(graphs), ClassifyOptions{Threads: threads, List: true, Visit: func(e Entry) error {
			if e.Index != next || e.Graph != graphs[next] || e.First == seen[e.Fingerprint] {
				t.Fatalf("%d threads: entry %d is %+v", threads, next, e)
			}
			seen[e.Fingerprint], next = true, next+1
			return nil
		}})
		if err != nil || classes.Graphs != len(graphs) || classes.Classes != len(seen) || !reflect.DeepEqual(classes.Confused, want) {
			t.Fatalf("%d threads: got %+v, error %v", threads, classes, err)
		}
		if results = append(results, classes); !reflect.DeepEqual(classes, results[0]) {
			t.Errorf("%d threads give another result than 1", threads)
		}
	}
}

func TestClassifyOfNothing(t *testing.T) {
	for _, float := range []bool{false, true} {
		if got := classify(t, choice{"ctqw", Options{Float: float}}.new(), nil); !reflect.DeepEqual(got, &Classes{}) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestClassifyPassesErrorsOn(t *testing.T) {
	c, failure := choice{name: "ctqw"}.new(), errors.New("failure")
	broken := func(yield func(*graph.Graph, error) bool) { _ = yield(generate("cycle:4"), nil) && yield(nil, failure) }
	if _, err := c.Classify(t.Context(), broken, ClassifyOptions{}); !errors.Is(err, failure) {
		t.Errorf("a broken catalogue gives %v", err)
	}
	refuse := ClassifyOptions{Visit: func(Entry) error { return failure }}
	if _, err := c.Classify(t.Context(), All(assorted(600, 4, 0)), refuse); !errors.Is(err, failure) {
		t.Errorf("a failing visitor gives %v", err)
	}
	_, err := c.Classify(t.Context(), All([]*graph.Graph{generate("cycle:4"), nil}), ClassifyOptions{})
	if failed, ok := errors.AsType[*GraphError](err); !ok || failed.Index != 1 {
		t.Errorf("a nil graph gives %v", err)
	}
}

func TestCancellingNeverGivesAWrongFingerprint(t *testing.T) {
	g := generate("paley:9")
	for _, choice := range everyChoice {
		c := choice.new()
		want := fingerprint(t, c, g)
		for polls := 0; ; polls += 1 + polls/3 {
			got, err := c.Fingerprint(testkit.CancelAfter(t.Context(), polls), g)
			if err == nil && polls > 0 && got == want {
				break
			}
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("%v, cancelled after %d polls: got %v, error %v", c, polls, got, err)
			}
		}
	}
}

func TestTooLargeIsRefusedWithTheEstimate(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1G")
	for _, c := range []struct {
		choice
		graph string
		want  error
	}{
		{choice{"ctqw", Options{}}, "cycle:50000", memory.ErrTooLarge},
		{choice{"wl2", Options{}}, "cycle:50000", memory.ErrTooLarge},
		{choice{"qiang1", Options{}}, "cycle:50000", memory.ErrTooLarge},
		{choice{"support-cube", Options{}}, "complete:200", memory.ErrTooLarge},
		{choice{"bosons", Options{Interaction: 1}}, "cycle:1000", memory.ErrTooLarge},
		{choice{"bosons", Options{Particles: 16, Interaction: 1}}, "cycle:1000", memory.ErrTooLarge},
		{choice{"fermions", Options{Float: true}}, "cycle:64", memory.ErrTooLarge},
		{choice{"fermions", Options{}}, "cycle:1000", ErrTooMuchWork},
		{choice{"qiang1", Options{K: 30}}, "cycle:64", ErrTooMuchWork},
		{choice{"douglas-wang", Options{}}, "cycle:50000", ErrTooMuchWork},
		{choice{"ctqw", Options{MaxWork: 100}}, "cycle:10", ErrTooMuchWork},
	} {
		_, err := c.new().Classify(t.Context(), All([]*graph.Graph{generate(c.graph)}), ClassifyOptions{})
		if !errors.Is(err, c.want) || !strings.Contains(err.Error(), "needs about") {
			t.Errorf("%v on %s: got %v", c.new(), c.graph, err)
		}
	}
}

func TestFloatRefusesWhatRoundingWouldSwamp(t *testing.T) {
	c := choice{"ctqw", Options{Float: true, Time: 1e15}}.new()
	if _, err := c.Classify(t.Context(), All([]*graph.Graph{generate("cycle:9")}), ClassifyOptions{}); err == nil || !strings.Contains(err.Error(), "rounding") {
		t.Errorf("got %v", err)
	}
	if _, err := c.Fingerprint(t.Context(), generate("cycle:9")); err == nil {
		t.Error("a floating-point certificate gave a fingerprint")
	}
}

func TestBadOptions(t *testing.T) {
	for want, c := range map[string]choice{
		"choose from":           {"nauty", Options{}},
		"no option k":           {"ctqw", Options{K: 2}},
		"no option interaction": {"fermions", Options{Interaction: 1}},
		"no option float":       {"complete", Options{Float: true}},
		"k is -1":               {"qiang1", Options{K: -1}},
		"particles is 99":       {"bosons", Options{Particles: 99}},
		"finite":                {"bosons", Options{Interaction: math.NaN()}},
		"needs the float":       {"ctqw", Options{Time: 2}},
		"time is -1":            {"ctqw", Options{Time: -1, Float: true}},
		"tier":                  {"ctqw", Options{Tier: "mmx"}},
	} {
		if _, err := New(c.name, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}
