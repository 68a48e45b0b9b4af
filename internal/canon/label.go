package canon

import (
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/walkinv"
)

// label leaves a canonical order of the vertices of g in t.leaf: isomorphic
// graphs read the same in theirs. It may try walk invariants if walks is set.
func (t *tree) label(g *refine.Graph, walks bool) {
	walks = walks && !t.noWalks
	t.p.Trace.Record()
	t.plant(g)
	for t.meter.Err == nil {
		switch {
		case t.p.Discrete():
			t.keep()
			return
		case t.falls():
			t.labelPieces(-1, walks)
			t.assemble()
		case walks && t.splitByWalks():
			walks = false
		default:
			t.search.run(t, nil, nil)
			return
		}
	}
}

// What a canonical labelling may spend on walks, in passes over the graph.
const (
	neighbourhoodPasses = 256
	closedWalkPasses    = 24
)

// splitByWalks splits the root by the first affordable invariant that splits it
// at all, and reports whether there was one. A canonical form must not depend on
// luck, so unlike a plan it goes by the size of the graph and of the target
// cell, and not by what a search has cost.
func (t *tree) splitByWalks() bool {
	passes, volume := int64(len(t.target())), int64(t.g.Volume())
	if passes < 8 {
		return false
	}
	t.cells = t.appendCells(t.cells[:0])
	splits := func(keys []uint64) bool {
		t.stats.Invariants++
		before := t.p.Cells()
		t.p.Trace.Record()
		t.p.SplitBy(keys)
		t.reroot()
		return t.p.Cells() > before
	}
	if walkinv.NeighbourhoodCost(t.g) <= min(passes, neighbourhoodPasses)*volume &&
		splits(t.walks.Neighbourhoods(&t.p, t.cells, &t.meter)) {
		return true
	}
	budget := min(passes/2, closedWalkPasses) * volume
	for r := firstRadius; r <= maxRadius && !t.g.Dense() && t.meter.Err == nil; r += r / 3 {
		if budget -= t.walks.ClosedWalkCost(t.g, r, &t.meter); budget < 0 {
			break
		}
		if splits(t.walks.ClosedWalks(t.g, t.cells, r, &t.meter)) {
			return true
		}
	}
	return false
}
