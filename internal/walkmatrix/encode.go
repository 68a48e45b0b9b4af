// Package walkmatrix turns a pair of graphs into the matrices that the matching
// methods walk on.
package walkmatrix

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/await"
)

// Weights that span more than widestRange, or that lie closer together than
// closestGap of the largest, would hide structure in rounding error: along
// edges much lighter than a mark's, amplitudes fall off exponentially.
const (
	widestRange = 4
	closestGap  = 1e-6
)

// Unlabel rewrites both graphs without labels, by one table that they share: a
// vertex label becomes a loop, which is a diagonal potential, and an edge label
// a factor of the weight. Isomorphisms of the originals remain isomorphisms.
func Unlabel(ctx context.Context, g, h *graph.Graph) ([2]*graph.Graph, error) {
	return interruptibly(ctx, unlabel, g, h)
}

// interruptibly runs a rewriting that sorts the edges, which on large graphs
// takes seconds.
func interruptibly(ctx context.Context, work func([2]*graph.Graph) ([2]*graph.Graph, error), g, h *graph.Graph) ([2]*graph.Graph, error) {
	return await.Sized(ctx, g.Size()+h.Size(), func() ([2]*graph.Graph, error) { return work([2]*graph.Graph{g, h}) })
}

func unlabel(pair [2]*graph.Graph) ([2]*graph.Graph, error) {
	if !isLabelled(pair[0]) && !isLabelled(pair[1]) {
		return pair, nil
	}
	labels := distinct(pair, func(e graph.Edge) string { return e.Label }, cmp.Compare)
	return rewrite(pair, func(e graph.Edge) float64 {
		if e.Label == "" {
			return e.Weight
		}
		rank, _ := slices.BinarySearch(labels, e.Label)
		return e.Weight * code(rank)
	})
}

// Condition is Unlabel for methods that only ask whether two graphs are the
// same. It also brings the weights to the size of a mark's, which is 1. Weights
// that suit floating point are divided by the largest; any others are treated
// as labels. So are those of parallel edges, whose sums could coincide or cancel.
func Condition(ctx context.Context, g, h *graph.Graph) ([2]*graph.Graph, error) {
	return interruptibly(ctx, condition, g, h)
}

func condition(pair [2]*graph.Graph) ([2]*graph.Graph, error) {
	if !pair[0].Weighted() && !pair[1].Weighted() {
		return unlabel(pair)
	}
	kindOf := func(e graph.Edge) graph.Edge { return graph.Edge{Weight: e.Weight, Label: e.Label} }
	compare := func(a, b graph.Edge) int {
		return cmp.Or(cmp.Compare(a.Label, b.Label), cmp.Compare(a.Weight, b.Weight))
	}
	kinds := distinct(pair, kindOf, compare)
	if largest, ok := wellScaled(kinds); ok && !pair[0].HasParallelEdges() && !pair[1].HasParallelEdges() {
		return rewrite(pair, func(e graph.Edge) float64 { return e.Weight / largest })
	}
	return rewrite(pair, func(e graph.Edge) float64 {
		rank, _ := slices.BinarySearchFunc(kinds, kindOf(e), compare)
		return code(rank)
	})
}

// wellScaled looks at the sorted kinds of edge, and returns the largest weight.
func wellScaled(kinds []graph.Edge) (largest float64, ok bool) {
	largest = max(math.Abs(kinds[0].Weight), math.Abs(kinds[len(kinds)-1].Weight))
	for i, kind := range kinds {
		tooSmall := !(math.Abs(kind.Weight)/largest >= 1.0/widestRange)
		tooClose := i > 0 && (kind.Weight-kinds[i-1].Weight)/largest < closestGap
		if kind.Label != "" || tooSmall || tooClose {
			return 0, false
		}
	}
	return largest, true
}

// code gives each rank its own number between 1/2 and 1. Multiples of the
// golden ratio stay well apart however many there are, and the square root
// keeps the sums of a few from coinciding.
func code(rank int) float64 {
	_, fraction := math.Modf(float64(rank+1) * math.Phi)
	return math.Sqrt(0.25 + 0.75*fraction)
}

func isLabelled(g *graph.Graph) bool { return g.HasVertexLabels() || g.HasEdgeLabels() }

// distinct returns the sorted values of a property of the edges of both graphs.
func distinct[T comparable](pair [2]*graph.Graph, of func(graph.Edge) T, compare func(a, b T) int) []T {
	var values []T
	for _, g := range pair {
		for e := range g.Edges() {
			values = append(values, of(e))
		}
	}
	slices.SortFunc(values, compare)
	return slices.Compact(values)
}

// rewrite copies both graphs with new weights, and loops for vertex labels.
func rewrite(pair [2]*graph.Graph, weight func(graph.Edge) float64) (rewritten [2]*graph.Graph, err error) {
	var labels []string
	for _, g := range pair {
		for v := range g.Order() {
			labels = append(labels, g.Label(v))
		}
	}
	slices.Sort(labels)
	labels = slices.Compact(labels)

	for i, g := range pair {
		b := graph.NewBuilder(g.Order())
		b.SetDirected(g.Directed())
		for e := range g.Edges() {
			b.Add(graph.Edge{From: e.From, To: e.To, Weight: weight(e)})
		}
		for v := range g.Order() {
			if label := g.Label(v); label != "" {
				// The factor keeps a label from looking like a labelled loop.
				rank, _ := slices.BinarySearch(labels, label)
				b.Add(graph.Edge{From: v, To: v, Weight: code(rank) * math.Log10E})
			}
		}
		if rewritten[i], err = b.Build(); err != nil {
			return rewritten, err
		}
	}
	return rewritten, nil
}
