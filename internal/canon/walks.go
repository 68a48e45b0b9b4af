package canon

import (
	"math"

	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/walkinv"
)

// A walkPlan brings walk invariants into a match, each when the search has cost
// as much as it will. So those that split nothing slow the match by a bounded
// factor, and an easy pair never pays for any.
type walkPlan struct {
	*shared
	trees [2]*tree
	cells [2][]int32  // of each vertex at the root
	keys  [2][]uint64 // from the last invariant
	last  Reason      // what a difference in those keys proves

	searched int64 // the meter when the search began, less what walks took since
	due      int64 // the search's work at which to look at the plan again

	radius                   int // of the closed walks done
	neighbourhoods, resolved bool
}

// begin starts a plan for two trees that have just been planted.
func (w *walkPlan) begin(a, b *tree) {
	w.shared, w.trees = a.shared, [2]*tree{a, b}
	w.searched, w.due = a.meter.Work, 0
	w.radius, w.neighbourhoods, w.resolved = 0, false, false
	if w.noWalks {
		w.due = math.MaxInt64
	}
}

// restart notes the roots of the trees, which are about to be searched.
func (w *walkPlan) restart() {
	for i, t := range w.trees {
		w.cells[i] = t.appendCells(w.cells[i][:0])
	}
}

// splits computes the invariants that are due. It reports whether one splits a
// cell of the root, or tells the graphs apart, and leaves it in w.keys.
func (w *walkPlan) splits() bool {
	spent := w.meter.Work - w.searched
	if spent < w.due {
		return false
	}
	defer func(start int64) { w.searched += w.meter.Work - start }(w.meter.Work)
	w.due = 2 * spent
	g, budget := w.trees[0].g, spent/2 // for each graph

	if !w.neighbourhoods && walkinv.NeighbourhoodCost(g) <= budget {
		w.neighbourhoods = true
		if w.apply(NeighbourhoodWalks, func(g *refine.Graph, cells []int32) []uint64 {
			return w.walks.Neighbourhoods(g, cells, &w.meter)
		}) {
			return true
		}
	}
	if r, _ := w.walks.Radius(g, budget, &w.meter); r > max(w.radius, 1) {
		w.radius = r
		if w.apply(ClosedWalks, func(g *refine.Graph, cells []int32) []uint64 {
			return w.walks.ClosedWalks(g, cells, r, &w.meter)
		}) {
			return true
		}
	}
	if !w.resolved && walkinv.GreenCost(g) <= budget {
		w.resolved, w.due = true, math.MaxInt64
		z := w.rng.Uint64()
		return w.apply(GreensFunction, func(g *refine.Graph, cells []int32) []uint64 {
			return w.walks.Green(g, cells, z, &w.meter)
		})
	}
	return false
}

// apply computes an invariant of both graphs, and reports whether it is anything
// but one key for each cell.
func (w *walkPlan) apply(reason Reason, invariant func(*refine.Graph, []int32) []uint64) bool {
	w.stats.Invariants++
	w.last = reason
	for i, t := range w.trees {
		w.keys[i] = append(w.keys[i][:0], invariant(t.g, w.cells[i])...)
	}
	// A cell's vertices are still at its positions, however deep the tree stands.
	order := w.trees[0].p.Order
	for i, keys := range w.keys {
		for v, key := range keys {
			if key != w.keys[0][order[w.cells[i][v]]] {
				return true
			}
		}
	}
	return false
}

// split gives the trees new roots, split by w.keys, and reports whether those
// are still alike.
func (w *walkPlan) split() bool {
	a, b := w.trees[0], w.trees[1]
	a.retreat(0)
	b.retreat(0)
	a.p.Trace.Record()
	a.p.SplitBy(w.keys[0])
	b.p.Trace.Expect(a.p.Trace.Words, false)
	alike := b.p.SplitBy(w.keys[1])
	a.reroot()
	b.reroot()
	return alike
}

func (t *tree) appendCells(cells []int32) []int32 {
	for v := range int32(len(t.p.Order)) {
		cells = append(cells, t.p.CellOf(v))
	}
	return cells
}

// What a canonical labelling may spend on walks, in passes over the graph.
const (
	neighbourhoodPasses = 128
	closedWalkPasses    = 32
)

// splitByWalks splits the root by the first affordable invariant that splits it
// at all, and reports whether there was one. A canonical form must not depend on
// luck, so unlike a walkPlan it goes by the size of the graph and of the target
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
		splits(t.walks.Neighbourhoods(t.g, t.cells, &t.meter)) {
		return true
	}
	r, _ := t.walks.Radius(t.g, min(passes/2, closedWalkPasses)*volume, &t.meter)
	return r > 2 && splits(t.walks.ClosedWalks(t.g, t.cells, r, &t.meter))
}
