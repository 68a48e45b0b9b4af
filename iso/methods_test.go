package iso_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/emms"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/intuitive"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/qiang"
)

func probes() []iso.Probe { return []iso.Probe{iso.GreenProbe{}, iso.ExactProbe{}, iso.TimeProbe{}} }

// mappingMethods returns those that take a probe and find a mapping.
func mappingMethods(p iso.Probe) []iso.Method {
	return []iso.Method{isomarking.Method{Probe: p}, intuitive.Method{Probe: p}, qiang.Qiang3{Probe: p}}
}

// eachMethod runs a subtest for every published method with every probe.
func eachMethod(t *testing.T, test func(*testing.T, iso.Method)) {
	t.Helper()
	run := func(name string, m iso.Method) { t.Run(name, func(t *testing.T) { test(t, m) }) }
	for _, p := range probes() {
		for _, m := range append(mappingMethods(p), qiang.Qiang1{Probe: p}) {
			run(m.Name()+"/"+p.Name(), m)
		}
	}
	run("emms", emms.Continuous{})
	run("emms-discrete", emms.Discrete{})
}

func TestNoMethodIsEverWrong(t *testing.T) {
	trials := 4 * int(testkit.AllKinds+1)
	if testing.Short() {
		trials = 24
	}
	eachMethod(t, func(t *testing.T, m iso.Method) {
		rng := rand.New(rand.NewPCG(1, 1))
		for trial := range trials {
			kind, n := testkit.Kind(trial*37)&testkit.AllKinds, rng.IntN(8)
			g := testkit.RandomGraph(rng, n, kind)
			copied, _ := g.Shuffle(rng.Uint64())
			for _, h := range []*graph.Graph{copied, testkit.RandomGraph(rng, n, kind)} {
				result, err := m.Match(t.Context(), g, h)
				wrong := err != nil && (m.Name() != "emms-discrete" || !errors.Is(err, iso.ErrUnsupported))
				switch result.Verdict {
				case iso.Isomorphic:
					wrong = len(result.Mapping) != n || !testkit.Preserves(g, h, result.Mapping) || !result.Proven
				case iso.NotIsomorphic:
					wrong = h == copied || testkit.Isomorphic(g, h)
				case iso.Undecided:
					wrong = wrong || result.Proven || result.Mapping != nil
				}
				if wrong {
					t.Fatalf("%v against %v: got %+v (%v)", slices.Collect(g.Edges()), slices.Collect(h.Edges()), result, err)
				}
			}
		}
	})
}

func wantVerdict(t *testing.T, m iso.Method, g, h *graph.Graph, want iso.Verdict) {
	t.Helper()
	if result, err := m.Match(t.Context(), g, h); err != nil || result.Verdict != want {
		t.Errorf("got %+v (%v), want %v", result, err, want)
	}
}

func TestOneLongCycleIsNotTwoShortOnes(t *testing.T) {
	eachMethod(t, func(t *testing.T, m iso.Method) {
		n := 100
		if testing.Short() {
			n = 12
		} else if t.Name() != "TestOneLongCycleIsNotTwoShortOnes/qiang1/time" && m.Name() != "qiang3" && path.Base(t.Name()) == "time" {
			n = 30 // these begin with the same 400 walks as qiang1
		}
		half := testkit.Must(family.Cycle(n))
		wantVerdict(t, m, testkit.Must(family.Cycle(2*n)), testkit.Must(graph.Union(half, half)), iso.NotIsomorphic)
	})
}

func TestALoopAtTheEndIsNotALoopInTheMiddle(t *testing.T) {
	withLoop := func(v int) *graph.Graph { return testkit.Must(graph.FromEdges(3, [][2]int{{0, 1}, {1, 2}, {v, v}})) }
	eachMethod(t, func(t *testing.T, m iso.Method) { wantVerdict(t, m, withLoop(0), withLoop(1), iso.NotIsomorphic) })
}

// On a cycle, a few odd edges or vertices are all that there is to go by.
func TestMethodsSeeWeightsLabelsAndDirection(t *testing.T) {
	ring := func(second int, dress func(b *graph.Builder, e *graph.Edge, rank int)) *graph.Graph {
		b := graph.NewBuilder(9)
		for v := range 9 {
			e := graph.Edge{From: v, To: (v + 1) % 9, Weight: 1}
			dress(b, &e, map[int]int{0: 1, 1: 2, second: 2}[v])
			b.Add(e)
		}
		return testkit.Must(b.Build())
	}
	weights := func(w ...float64) func(*graph.Builder, *graph.Edge, int) {
		return func(_ *graph.Builder, e *graph.Edge, rank int) { e.Weight = w[rank] }
	}
	for name, dress := range map[string]func(*graph.Builder, *graph.Edge, int){
		"tiny": weights(1e-6, 2e-6, 3e-6), "huge": weights(1e6, 2e6, 3e6), "wide": weights(1e-6, 1e6, 1e-5),
		"close": weights(1, 1+1e-15, 1+2e-15), "signed": weights(1, -1, 0.5), "zero": weights(1, 0, 2), "extreme": weights(1e308, 1.5e308, 5e-324),
		"edge labels":   func(_ *graph.Builder, e *graph.Edge, rank int) { e.Label = fmt.Sprint(rank) },
		"vertex labels": func(b *graph.Builder, e *graph.Edge, rank int) { b.SetLabel(e.From, fmt.Sprint(rank)) },
		"directed": func(b *graph.Builder, e *graph.Edge, rank int) {
			if b.SetDirected(true); rank > 0 {
				e.From, e.To = e.To, e.From
			}
		},
	} {
		g, other := ring(3, dress), ring(4, dress)
		copied, _ := g.Shuffle(3)
		t.Run(name, func(t *testing.T) {
			eachMethod(t, func(t *testing.T, m iso.Method) {
				if m.Name() == "emms-discrete" {
					if _, err := m.Match(t.Context(), g, copied); !errors.Is(err, iso.ErrUnsupported) {
						t.Errorf("got error %v, want a refusal", err)
					}
					return
				}
				wantVerdict(t, m, g, other, iso.NotIsomorphic)
				if m.Name() != "qiang1" {
					wantVerdict(t, m, g, copied, iso.Isomorphic)
				}
			})
		})
	}
}

func TestOnlyTheExactProbeProves(t *testing.T) {
	triangle := testkit.Must(family.Cycle(3))
	for _, p := range probes() {
		for _, m := range append(mappingMethods(p), qiang.Qiang1{Probe: p}) {
			result := testkit.Must(m.Match(t.Context(), testkit.Must(family.Cycle(6)), testkit.Must(graph.Union(triangle, triangle))))
			if result.Verdict != iso.NotIsomorphic || result.Proven != (p.Name() == "exact") {
				t.Errorf("%s with %s: got %+v", m.Name(), p.Name(), result)
			}
		}
	}
}

func TestAnEndedContextIsUndecided(t *testing.T) {
	g := testkit.Must(family.Cycle(20))
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	eachMethod(t, func(t *testing.T, m iso.Method) {
		if result, err := m.Match(ctx, g, g); err != nil || result.Verdict != iso.Undecided || result.Reason != "time ran out" {
			t.Errorf("got %+v (%v)", result, err)
		}
	})
}

func TestTooLargeIsRefused(t *testing.T) {
	g := testkit.Must(family.Cycle(20000))
	t.Setenv(memory.LimitVariable, "1G")
	eachMethod(t, func(t *testing.T, m iso.Method) {
		if _, err := m.Match(t.Context(), g, g); !errors.Is(err, memory.ErrTooLarge) {
			t.Errorf("got error %v, want too large", err)
		}
	})
}
