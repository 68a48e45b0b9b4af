// Package pathcount is the vertex refinement of Zou and Dai, "A vertex
// refinement method for graph isomorphism" (Journal of Software 18, 2007), and a
// complete search built on it.
//
// A refinement splits the cells of a partition by a vertex invariant until no
// cell splits. The δ-path invariant of v is
//
//	Q_δ(v) = (cell of v, multiset of (cell of u, distance(v, u), A^δ[v,u]))
//
// over the u with A^δ[v,u] > 0. As in the paper, a path may repeat vertices.
// Neighbour and distance refinement are here for comparison.
//
// Every kind of graph is taken. Paths and distances are those of the underlying
// simple undirected graph. Vertex labels and loops make the first partition, and
// what joins two neighbours (directions, weights, labels) goes with their distance.
package pathcount

import (
	"context"
	"fmt"

	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/iso"
)

// Kind says what an [Invariant] counts in each cell.
type Kind uint8

const (
	// Paths counts the vertices by their distance and their numbers of paths.
	Paths Kind = iota
	// Distances counts the vertices by their distance alone.
	Distances
	// Neighbours counts the neighbours, which is colour refinement.
	Neighbours
)

// MaxDelta is the greatest length of a path that an [Invariant] can count.
const MaxDelta = 1000

// An Invariant looks at the lengths from Shortest to Delta. The zero Invariant
// is the paper's choice: the paths of lengths 1 and 2.
//
// Shortest = Delta gives the paper's plain δ-invariants, Shortest = 1 the strong
// ones, and Shortest = Delta − 1 its Q_{δ−1,δ}. Several lengths are taken
// together for each pair of vertices, which is at least as fine as one by one.
type Invariant struct {
	Kind     Kind
	Delta    int // 0 means 2
	Shortest int // 0 means 1
}

// complete fills in the defaults, and checks the rest.
func (inv Invariant) complete() (Invariant, error) {
	if inv.Delta == 0 {
		inv.Delta = 2
	}
	if inv.Shortest == 0 {
		inv.Shortest = 1
	}
	switch {
	case inv.Kind > Neighbours:
		return inv, fmt.Errorf("pathcount: unknown kind %d: it is Paths, Distances or Neighbours", inv.Kind)
	case inv.Delta < 1 || inv.Delta > MaxDelta:
		return inv, fmt.Errorf("pathcount: Delta is %d: it must be from 1 to %d", inv.Delta, MaxDelta)
	case inv.Shortest < 1 || inv.Shortest > inv.Delta:
		return inv, fmt.Errorf("pathcount: Shortest is %d: it must be from 1 to Delta, which is %d", inv.Shortest, inv.Delta)
	}
	return inv, nil
}

// Method is the search as an [iso.Method]. The zero value is ready to use.
type Method struct {
	Invariant Invariant
}

// Name returns "pathcount".
func (Method) Name() string { return "pathcount" }

// Match refines both graphs. While a cell has several vertices, it gives one of
// g's a cell of its own, tries each of h's against it, and refines again.
//
// It returns a checked mapping, or a proven NotIsomorphic, or Undecided if ctx
// ends first. It uses one thread, and memory for each pair of vertices within
// Delta of each other; it is an error if that would not fit.
func (m Method) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	inv, err := m.Invariant.complete()
	if err != nil {
		return iso.Result{}, err
	}
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	meter := refine.NewMeter(ctx)
	a, b, alike := pairing.Encode(g, h, &meter)
	if !alike {
		return pairing.Refute(&meter, pairing.Unlike)
	}
	r := relater{Invariant: inv, meter: &meter}
	f, trials, found := pairing.Search(a, b, r.relate, &meter)
	switch {
	case found:
		return iso.Verify(g, h, f), nil
	case trials == 0:
		return pairing.Refute(&meter, "the stable refinements differ")
	}
	return pairing.Refute(&meter, fmt.Sprintf("a complete search found no mapping (pairs tried: %d)", trials))
}
