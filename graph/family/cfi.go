package family

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// CFI returns the Cai–Fürer–Immerman graph over a simple undirected base. For a
// connected base, the plain and the twisted graph are not isomorphic, yet hard
// to tell apart.
//
// Each base vertex of degree d becomes, in order, 2d vertices (a pair for each
// edge) and then 2^(d−1) middle vertices (one for each even subset of the
// edges). The twist crosses the pairs of the first edge.
func CFI(base *graph.Graph, twisted bool) (*graph.Graph, error) {
	if err := csr.Given(base); err != nil {
		return nil, err
	}
	if base.Directed() || base.Loops() > 0 || base.HasParallelEdges() || base.Size() == 0 {
		return nil, errors.New("the base of a CFI graph must be simple and undirected, with at least one edge")
	}
	first := make([]int, base.Order())
	vertices, edges := 0.0, 2*float64(base.Size())
	for v := range first {
		first[v] = int(vertices)
		d := float64(base.Degree(v))
		middle := math.Ceil(math.Exp2(d - 1))
		vertices += 2*d + middle
		edges += d * middle
	}
	b, err := start(vertices, edges)
	if err != nil {
		return nil, err
	}
	for v := range first {
		d := base.Degree(v)
		middle := first[v] + 2*d
		for subset := range uint(1) << d {
			if bits.OnesCount(subset)%2 == 1 {
				continue
			}
			for i := range d {
				b.AddEdge(middle, first[v]+2*i+int(subset>>i&1))
			}
			middle++
		}
	}
	pairOf := func(v, toward int) int {
		return first[v] + 2*slices.Index(slices.Collect(base.Neighbors(v)), toward)
	}
	cross := 0
	if twisted {
		cross = 1
	}
	for e := range base.Edges() {
		u, v := pairOf(e.From, e.To), pairOf(e.To, e.From)
		b.AddEdge(u, v+cross)
		b.AddEdge(u+1, v+1-cross)
		cross = 0
	}
	return b.Build()
}

// connectedCubic draws cubic graphs until one is connected.
func connectedCubic(n int, seed uint64) (*graph.Graph, error) {
	for rng := newRand(seed); ; {
		g, err := Regular(n, 3, rng.Uint64())
		if err != nil {
			return nil, err
		}
		if _, count := csr.Of(g).Components(); count == 1 {
			return g, nil
		}
	}
}
