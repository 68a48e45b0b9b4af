package testkit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/qwbench/qwbench/graph"
)

// Kind is a set of features that a random graph may have.
type Kind uint8

// The features. The zero Kind is a simple undirected graph.
const (
	Directed Kind = 1 << iota
	Loops
	Parallel
	Weighted    // a few small weights
	WideWeights // weights from 1e-6 to 1e6
	VertexLabels
	EdgeLabels

	// AllKinds has every feature; each Kind up to it is a valid combination.
	AllKinds = EdgeLabels<<1 - 1
)

// RandomGraph returns a graph on n vertices, of a random density from edgeless
// to complete. Weights and labels come from small pools, so symmetry is common.
func RandomGraph(rng *rand.Rand, n int, kind Kind) *graph.Graph {
	weights := []float64{1}
	if kind&Weighted != 0 {
		weights = []float64{1, 0.1, 2.5}
	}
	if kind&WideWeights != 0 {
		weights = make([]float64, 1+rng.IntN(3))
		for i := range weights {
			weights[i] = math.Pow(10, 12*rng.Float64()-6)
		}
	}
	label := func(feature Kind) string {
		if kind&feature == 0 {
			return ""
		}
		return []string{"", "a", "b"}[rng.IntN(3)]
	}
	density := []float64{0, 0.1, 0.2, 0.3, 0.3, 0.5, 0.5, 0.8, 1}[rng.IntN(9)]
	b := graph.NewBuilder(n)
	b.SetDirected(kind&Directed != 0)
	for u := range n {
		b.SetLabel(u, label(VertexLabels))
		for v := range n {
			if v < u && kind&Directed == 0 || v == u && kind&Loops == 0 {
				continue
			}
			for add := rng.Float64() < density; add; add = kind&Parallel != 0 && rng.IntN(4) == 0 {
				b.Add(graph.Edge{From: u, To: v, Weight: weights[rng.IntN(len(weights))], Label: label(EdgeLabels)})
			}
		}
	}
	return Must(b.Build())
}

// Preserves is the definition of an isomorphism, written literally: it moves
// the edges of g by the bijection f and compares them with those of h.
func Preserves(g, h *graph.Graph, f []int) bool {
	if g.Order() != h.Order() || g.Directed() != h.Directed() {
		return false
	}
	for u, v := range f {
		if g.Label(u) != h.Label(v) {
			return false
		}
	}
	moved := slices.Collect(g.Edges())
	for i := range moved {
		e := &moved[i]
		e.From, e.To = f[e.From], f[e.To]
		if !g.Directed() && e.From > e.To {
			e.From, e.To = e.To, e.From
		}
	}
	slices.SortFunc(moved, func(a, b graph.Edge) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To),
			cmp.Compare(a.Label, b.Label), cmp.Compare(a.Weight, b.Weight))
	})
	return slices.Equal(moved, slices.Collect(h.Edges()))
}

// Isomorphic tries every bijection that keeps degrees. It suits up to about
// eight vertices.
func Isomorphic(g, h *graph.Graph) bool {
	n := g.Order()
	if n != h.Order() || g.Size() != h.Size() {
		return false
	}
	f, used := make([]int, n), make([]bool, n)
	var extend func(u int) bool
	extend = func(u int) bool {
		if u == n {
			return Preserves(g, h, f)
		}
		for v := range n {
			if used[v] || g.Degree(u) != h.Degree(v) {
				continue
			}
			f[u], used[v] = v, true
			if extend(u + 1) {
				return true
			}
			used[v] = false
		}
		return false
	}
	return extend(0)
}
