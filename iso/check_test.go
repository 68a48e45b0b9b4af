package iso_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
)

func TestCheckAgreesWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	passed, failed := 0, 0
	for trial := range 6000 {
		kind, n := testkit.Kind(trial)&testkit.AllKinds, rng.IntN(6)
		g := testkit.RandomGraph(rng, n, kind)
		h, f := g.Shuffle(rng.Uint64())
		switch trial % 3 {
		case 1:
			f = rng.Perm(n)
		case 2:
			h = testkit.RandomGraph(rng, n, kind)
		}
		err := iso.Check(g, h, f)
		if (err == nil) != testkit.Preserves(g, h, f) {
			t.Fatalf("%v to %v by %v: got %v", slices.Collect(g.Edges()), slices.Collect(h.Edges()), f, err)
		}
		if err == nil {
			passed++
			continue
		}
		failed++
		v, ok := errors.AsType[*iso.Violation](err)
		if !ok || g.Label(v.U) == h.Label(f[v.U]) && slices.Equal(between(g, v.U, v.V), between(h, f[v.U], f[v.V])) {
			t.Fatalf("%v names no pair that is to blame", err)
		}
	}
	if passed < 1000 || failed < 1000 {
		t.Errorf("an uneven sample: %d passed and %d failed", passed, failed)
	}
}

func between(g *graph.Graph, u, v int) (kinds []graph.Edge) {
	for e := range g.Edges() {
		if e.From == u && e.To == v || !g.Directed() && e.From == v && e.To == u {
			kinds = append(kinds, graph.Edge{Weight: e.Weight, Label: e.Label})
		}
	}
	return kinds
}

func TestCheckWantsABijection(t *testing.T) {
	g := testkit.Must(graph.FromEdges(2, nil))
	for _, f := range [][]int{nil, {0}, {0, 0}, {0, 2}, {-1, 0}, {0, 1, 2}} {
		if iso.Check(g, g, f) == nil {
			t.Errorf("%v passed", f)
		}
	}
}

func TestMark(t *testing.T) {
	g := testkit.Must(graph.FromEdges(5, nil))
	for _, c := range []struct {
		marks, degrees []int
	}{
		{nil, []int{0, 0, 0, 0, 0}},
		{[]int{0, 1, 2, 3}, []int{1, 2, 2, 3, 0, 1, 1, 1, 2, 2, 3, 3, 3}},
		{[]int{-1, -1, 4, -1, 0}, []int{4, 0, 0, 0, 2, 2, 2, 4, 4, 4, 4}},
	} {
		marked := testkit.Must(iso.Mark(g, c.marks...))
		var degrees []int
		for v := range marked.Order() {
			degrees = append(degrees, marked.Degree(v))
		}
		if !slices.Equal(degrees, c.degrees) {
			t.Errorf("marks %v: degrees %v, want %v", c.marks, degrees, c.degrees)
		}
	}
	if _, err := iso.Mark(g, 5); err == nil {
		t.Error("a vertex out of range was marked")
	}
}

func ExampleCheck() {
	path, err := graph.FromEdges(3, [][2]int{{0, 1}, {1, 2}})
	if err != nil {
		panic(err)
	}
	fmt.Println(iso.Check(path, path, []int{2, 1, 0}))
	fmt.Println(iso.Check(path, path, []int{1, 0, 2}))
	// Output:
	// <nil>
	// 0–2 (no edge) becomes 1–2 (edge)
}
