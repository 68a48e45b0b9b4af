// Package walkmatch is a complete isomorphism test guided by walks.
//
// Like IsoMarking it marks a vertex in each graph and sees whether the graphs
// still look alike. Unlike it, every pair stays marked and a wrong pair is taken
// back, so it never misses a mapping:
//
//   - Sparse colour refinement spreads the marks.
//   - Where that stalls and the search gets costly, exact walk invariants split
//     the cells: closed-walk counts, the walk inside each neighbourhood,
//     meetings of four particles, and the Green's function.
//   - The automorphisms that the search finds prune it.
//   - Components, and the pieces that marks cut off, are handled one by one.
//
// It takes every kind of graph. No floating-point arithmetic is involved, so
// each verdict but Undecided is proven.
package walkmatch

import (
	"context"
	"fmt"
	"sync"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/canon"
	"github.com/qwbench/qwbench/iso"
)

// Method is walkmatch as an [iso.Method]. The zero value is ready to use.
type Method struct {
	// Seed drives the random choices. It can change the time taken, the reason,
	// and which of several mappings is found, but never the verdict.
	Seed uint64
	// NoWalks turns the walk invariants off, to measure what they bring.
	NoWalks bool
}

// Name returns "walkmatch".
func (Method) Name() string { return "walkmatch" }

// workspaces recycles buffers. Nothing in them outlives a call as information.
var workspaces = sync.Pool{New: func() any { return new(canon.Workspace) }}

// Match returns a checked mapping from g to h, or a proven NotIsomorphic with
// its reason, or Undecided if ctx ends first. It uses one thread. The only errors
// are a nil graph and a search that would not fit in memory.
func (m Method) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	workspace := workspaces.Get().(*canon.Workspace)
	found, err := workspace.Match(ctx, g, h, canon.Options{Seed: m.Seed, NoWalks: m.NoWalks})
	workspaces.Put(workspace)
	switch {
	case err != nil:
		return iso.Abort(err)
	case found.Reason == canon.Isomorphic:
		return iso.Verify(g, h, found.Mapping), nil
	}
	return iso.Result{Verdict: iso.NotIsomorphic, Proven: true, Reason: explain(found)}, nil
}

func explain(found canon.Result) string {
	switch found.Reason {
	case canon.Attributes:
		return "the graphs differ in their labels, weights, loops or kinds of edge"
	case canon.Refinement:
		return "colour refinement tells the graphs apart"
	case canon.Components:
		return "the components differ, of the graphs or of what colour refinement leaves open"
	case canon.ClosedWalks:
		return "the counts of short walks differ"
	case canon.NeighbourhoodWalks:
		return "the walks inside neighbourhoods differ"
	case canon.Meetings:
		return "the walks of four particles differ"
	case canon.GreensFunction:
		return "the Green's functions differ"
	}
	return fmt.Sprintf("a complete search found no mapping (marks tried: %d, automorphisms found: %d)", found.Nodes, found.Automorphisms)
}
