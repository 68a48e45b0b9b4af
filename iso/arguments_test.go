package iso_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/qwbench/qwbench/emms"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/qiang"
)

func errorOf[T any](_ T, err error) error { return err }

func TestANilGraphIsAnError(t *testing.T) {
	ctx, g := t.Context(), new(graph.Graph)
	eachMethod(t, func(t *testing.T, m iso.Method) {
		if errorOf(m.Match(ctx, nil, g)) == nil || errorOf(m.Match(ctx, g, nil)) == nil {
			t.Error("got no error")
		}
	})
	errs := []error{
		iso.Check(g, nil, nil), errorOf(iso.Mark(nil)), errorOf(graph.Union(g, nil)), errorOf(family.CFI(nil, false)),
		errorOf(graph.FromAdjacency(nil)), errorOf(graph.FromGonum(nil)),
		errorOf(emms.Continuous{}.Align(ctx, nil, g)), errorOf(emms.Discrete{}.Align(ctx, g, nil)),
	}
	for _, p := range probes() {
		errs = append(errs, errorOf(p.Compare(ctx, nil, g)))
	}
	for i, err := range errs {
		if err == nil {
			t.Errorf("call %d gave no error", i)
		}
	}
	if result := iso.Verify(nil, nil, nil); result.Verdict != iso.Undecided {
		t.Errorf("got %+v", result)
	}
}

func TestAWalkIsRefusedBeforeRoundingCanMislead(t *testing.T) {
	g := testkit.Must(family.Tree(9, 1))
	h, _ := g.Shuffle(1)
	check := func(setting any, refused bool, methods ...iso.Method) {
		t.Helper()
		for _, m := range methods {
			if result, err := m.Match(t.Context(), g, h); (err != nil) != refused || result.Verdict == iso.NotIsomorphic {
				t.Errorf("%s at %v: got %+v (%v)", m.Name(), setting, result, err)
			}
		}
	}
	for time, refused := range map[float64]bool{math.NaN(): true, math.Inf(-1): true, 1e308: true, 1e9: false, -1e9: false, 1e-300: false} {
		check(time, refused, append(mappingMethods(iso.TimeProbe{Time: time}), emms.Continuous{Times: []float64{time}})...)
	}
	for z, refused := range map[complex128]bool{
		complex(math.NaN(), 1): true, 1: true, 1e-300i: true, 1e200 + 1i: true, 1e-6i: false, 1 - 1e-6i: false, 1e6i: false, 9e5 + 1e-6i: false,
	} {
		check(z, refused, mappingMethods(iso.GreenProbe{Z: z})...)
	}
}

func TestHugeCountsOfMarksAndLoops(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1G")
	small, large := testkit.Must(family.Cycle(7)), testkit.Must(family.Cycle(200))
	for _, p := range probes() {
		wantVerdict(t, isomarking.Method{Probe: p, Marks: math.MaxInt}, small, small, iso.Isomorphic)
		wantVerdict(t, qiang.Qiang1{Probe: p, K: math.MaxInt}, small, small, iso.Undecided)
		if err := errorOf(qiang.Qiang1{Probe: p, K: 100}.Match(t.Context(), large, large)); !errors.Is(err, memory.ErrTooLarge) {
			t.Errorf("%s: got error %v, want too large", p.Name(), err)
		}
	}
	if err := errorOf(iso.Mark(small, make([]int, 10000)...)); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got error %v, want too large", err)
	}
}

func TestAComparisonStopsWithinOneLargeStep(t *testing.T) {
	g := testkit.Must(family.Cycle(20))
	for _, p := range probes()[:2] {
		walks := testkit.Must(p.Compare(t.Context(), g, g))
		if err := errorOf(walks.Agree(testkit.CancelAfter(t.Context(), 5), g.Order())); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, in the one set of all the vertices: got error %v", p.Name(), err)
		}
		if _, _, err := walks.VertexClasses(testkit.CancelAfter(t.Context(), 5)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, in the classes: got error %v", p.Name(), err)
		}
	}
}

func TestWeightsThatCouldHideStructure(t *testing.T) {
	star := graph.NewBuilder(9) // the sums of its parallel edges are 0 or 4
	for i, weights := range [][]float64{{1, -1}, {2, -2}, {3, -3}, {1, 3}, {2, 2}, {1, 1, 2}, {4}} {
		for _, w := range weights {
			star.Add(graph.Edge{From: 0, To: i + 1, Weight: w})
		}
	}
	ring := graph.NewBuilder(60) // most of it is far from the one heavy edge
	for v := range 60 {
		ring.Add(graph.Edge{From: v, To: (v + 1) % 60, Weight: 1 + 99*float64(v/59)})
	}
	for _, b := range []*graph.Builder{star, ring} {
		g, _ := testkit.Must(b.Build()).Shuffle(1)
		h, _ := g.Shuffle(2)
		for _, p := range probes()[:2] {
			wantVerdict(t, isomarking.Method{Probe: p}, g, h, iso.Isomorphic)
		}
	}
}
