package graph_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
)

func edges(g *graph.Graph) []graph.Edge { return slices.Collect(g.Edges()) }

func TestZeroGraph(t *testing.T) {
	var g graph.Graph
	if shuffled, _ := g.Shuffle(1); g.Order() != 0 || g.Size() != 0 || len(edges(shuffled)) != 0 {
		t.Error("the zero Graph is not empty")
	}
}

func TestAccessors(t *testing.T) {
	b := graph.NewBuilder(4)
	b.SetDirected(true)
	b.NumberFrom(1)
	b.AddEdge(2, 0)
	b.Add(graph.Edge{From: 0, To: 1, Weight: 2.5, Label: "x"})
	b.AddEdge(0, 1)
	b.AddEdge(1, 1)
	b.SetName(1, "bob")
	b.SetLabel(2, "red")
	g := testkit.Must(b.Build())

	got := fmt.Sprint(edges(g), g.Loops(), g.HasParallelEdges(), g.Weight(0, 1), g.HasEdge(1, 0), g.Degree(1), g.InDegree(1),
		slices.Collect(g.InNeighbors(1)), []string{g.Name(0), g.Name(1), g.Label(2)})
	if want := "[{0 1 1 } {0 1 2.5 x} {1 1 1 } {2 0 1 }] 1 true 3.5 false 1 3 [0 0 1] [1 bob red]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for name, want := range map[string]int{"bob": 1, "4": 3, "2": -1, "0": -1} {
		if v, ok := g.Vertex(name); ok != (want >= 0) || ok && v != want {
			t.Errorf("Vertex(%q) = %d, %v", name, v, ok)
		}
	}

	b.AddEdge(3, 3)
	b.SetName(1, "eve")
	if g.Size() != 4 || g.Name(1) != "bob" {
		t.Error("a built graph changed with its builder")
	}
}

func TestBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*graph.Builder){
		"no vertex 2":   func(b *graph.Builder) { b.AddEdge(0, 2) },
		"no vertex -1":  func(b *graph.Builder) { b.SetLabel(-1, "a") },
		"weight NaN":    func(b *graph.Builder) { b.Add(graph.Edge{To: 1, Weight: math.NaN()}) },
		"weight +Inf":   func(b *graph.Builder) { b.Add(graph.Edge{To: 1, Weight: math.Inf(1)}) },
		"cannot add -1": func(b *graph.Builder) { b.AddVertices(-1) },
	} {
		b := graph.NewBuilder(2)
		spoil(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
	for _, p := range [][]int{{0}, {0, 0}, {0, 2}} {
		if _, err := testkit.Must(graph.FromEdges(2, nil)).Permute(p); err == nil {
			t.Errorf("%v passed for a permutation", p)
		}
	}
	t.Setenv(memory.LimitVariable, "100M")
	if _, err := graph.FromEdges(1e9, nil); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got error %v, want too large", err)
	}
}

func TestCopiesKeepTheStructure(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for kind := range testkit.AllKinds + 1 {
		g := testkit.RandomGraph(rng, rng.IntN(9), kind)
		if h, p := g.Shuffle(rng.Uint64()); !testkit.Preserves(g, h, p) {
			t.Fatalf("Shuffle broke %v", edges(g))
		}
		if !slices.Equal(edges(g), edges(testkit.Must(g.Builder().Build()))) {
			t.Fatalf("Builder broke %v", edges(g))
		}
		if twice := testkit.Must(graph.Union(g, g)); twice.Order() != 2*g.Order() || twice.Size() != 2*g.Size() {
			t.Fatalf("Union broke %v", edges(g))
		}
		if !g.HasEdgeLabels() && !slices.Equal(edges(g), edges(testkit.Must(graph.FromGonum(g.Gonum())))) {
			t.Fatalf("gonum's round trip broke %v", edges(g))
		}
		w := testkit.Must(g.Adjacency())
		if !mat.Equal(w, testkit.Must(testkit.Must(graph.FromAdjacency(w)).Adjacency())) {
			t.Fatalf("the matrix's round trip broke %v", edges(g))
		}
	}
}

func TestFromGonumNamesVerticesByID(t *testing.T) {
	source := simple.NewWeightedDirectedGraph(0, 0)
	source.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(70), T: simple.Node(-5), W: 3})
	g := testkit.Must(graph.FromGonum(source))
	if !g.Directed() || g.Weight(1, 0) != 3 || g.Name(0) != "-5" || g.Name(1) != "70" {
		t.Errorf("got %v", edges(g))
	}
}

func ExampleBuilder() {
	b := graph.NewBuilder(3)
	for v, name := range []string{"O", "H1", "H2"} {
		b.SetName(v, name)
		b.SetLabel(v, name[:1])
	}
	b.AddEdge(0, 1)
	b.AddEdge(0, 2)
	water, err := b.Build()
	if err != nil {
		panic(err)
	}
	for v := range water.Neighbors(0) {
		fmt.Println(water.Name(v), water.Label(v))
	}
	// Output:
	// H1 H
	// H2 H
}
