package subgraph

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// A query is one pattern's search. Throughout, u and w are pattern vertices and
// v is a target vertex.
//
// Once the meter has stopped, the stages return early with whatever they have,
// and the search must not start.
type query struct {
	Options
	meter
	target     *Target
	pattern    skeleton
	data       *csr.Data
	size       int       // the pattern's order
	components [][]int32 // of the pattern, largest first
	sameBond   []int32   // the target's number for each pattern bond, or -1

	candidates []candidates
	reserved   float64      // bytes
	nextBranch atomic.Int64 // see claim
}

// candidates is C(u).
type candidates struct {
	label  int
	span           // the target vertices with that label
	list   []int32 // ascending
	member bitset  // of v - lo
}

// has reports whether v, which is in the span, is a candidate.
func (c *candidates) has(v int32) bool { return c.member.has(v - c.lo) }

func newQuery(ctx context.Context, t *Target, pattern *graph.Graph, options Options) (*query, error) {
	d := csr.Of(pattern)
	q := &query{Options: options, meter: newMeter(ctx), target: t, data: d, size: d.N}
	if !q.reserve(skeletonBytes(d)+400*float64(d.N), "its pattern") {
		return nil, q.err
	}
	q.pattern = newSkeleton(d, identity(d.N), countNeighbors(d, &q.meter), &q.meter)
	for _, b := range q.pattern.table.list {
		q.sameBond = append(q.sameBond, t.table.find(b))
	}
	component, count := d.Components()
	q.components = make([][]int32, count)
	q.candidates = make([]candidates, d.N)
	for u, c := range component {
		q.components[c] = append(q.components[c], int32(u))
		q.candidates[u].label, q.candidates[u].span = t.labelled(d.VertexLabel(u))
	}
	slices.SortStableFunc(q.components, func(a, b []int32) int { return cmp.Compare(len(b), len(a)) })
	q.applyDefaults()
	return q, q.err
}

// reserve adds to the memory that the query needs, and stops it if that is too much.
func (q *query) reserve(bytes float64, what string) bool {
	q.reserved += bytes
	q.stop(memory.Fits(q.reserved, "the search, with %s,", what))
	return q.err == nil
}

// bondFits reports whether a bond of the pattern may lie on one of the target.
func (q *query) bondFits(ours, theirs int32) bool {
	return q.sameBond[ours] == theirs ||
		!q.Induced && q.target.table.list[theirs].includes(q.pattern.table.list[ours])
}

// leadsTo reports whether a target arc into the span of c ends at a candidate,
// and can carry a pattern bond.
func (q *query) leadsTo(arc int, c *candidates, bond int32) bool {
	return c.has(q.target.heads[arc]) && q.bondFits(bond, q.target.bond(arc))
}

// claim gives branch i of the search tree's root to the first thread that asks.
// Each thread asks for the branches in order.
func (q *query) claim(i int) bool { return q.nextBranch.CompareAndSwap(int64(i), int64(i+1)) }
