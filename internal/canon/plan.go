package canon

import "github.com/qwbench/qwbench/internal/walkinv"

// A plan watches the search of a match, and brings in help when it gets costly.
// Each kind of help waits until the search has cost about as much as it will, so
// an easy pair never pays for any, and a pair that nothing helps pays a bounded
// share.
type plan struct {
	*shared
	trees [2]*tree    // the rival, then the one that is searched
	cells [2][]int32  // of each vertex at the roots
	keys  [2][]uint64 // from the last invariant
	split Reason      // what split the roots last

	start int64 // the meter when the match began, plus what help has cost
	due   int64 // the search's work at which to look again

	radius     int          // of the closed walks that are next
	radiusCost int64        // their cost, or 0 until it is known
	done       [Search]bool // by the Reason that an invariant gives
	didSwap    bool
}

// begin starts a plan for two trees that have just been planted.
func (p *plan) begin(a, b *tree) {
	*p = plan{
		shared: a.shared, trees: [2]*tree{a, b}, start: a.meter.Work, radius: firstRadius, split: Refinement,
		cells: p.cells, keys: p.keys,
	}
}

// search runs the search, from the roots, until it ends or must start again.
func (p *plan) search() outcome {
	for i, t := range p.trees {
		p.cells[i] = t.appendCells(p.cells[i][:0])
	}
	result := p.review(false)
	if rival, t := p.trees[0], p.trees[1]; result == unsettled {
		result = t.search.run(t, rival, p)
		rival.retreat(0)
		t.retreat(0)
	}
	return result
}

// review returns split or swapped if the search should start again, and
// otherwise unsettled.
func (p *plan) review(rivalIsEasier bool) outcome {
	if rivalIsEasier && !p.didSwap {
		p.trees[0], p.trees[1], p.didSwap = p.trees[1], p.trees[0], true
		return swapped
	}
	spent := p.meter.Work - p.start
	if spent < p.due || p.noWalks {
		return unsettled
	}
	found := p.walksSplit(spent)
	p.start, p.due = p.meter.Work-spent, spent+spent/2
	if found {
		return split
	}
	return unsettled
}

// walksSplit computes the walk invariants that are due, until one splits a cell
// of the root or tells the graphs apart. The likelier one is to help, the
// sooner it is due.
func (p *plan) walksSplit(spent int64) bool {
	g := p.trees[0].g
	if !p.done[NeighbourhoodWalks] && walkinv.NeighbourhoodCost(g) <= 2*spent &&
		p.apply(NeighbourhoodWalks, func(t *tree, cells []int32) []uint64 {
			return p.walks.Neighbourhoods(&t.p, cells, &p.meter)
		}) {
		return true
	}
	for p.closedWalksDue(spent) {
		r := p.radius
		p.radius, p.radiusCost = r+r/3, 0
		if p.apply(ClosedWalks, func(t *tree, cells []int32) []uint64 {
			return p.walks.ClosedWalks(t.g, cells, r, &p.meter)
		}) {
			return true
		}
	}
	if !p.done[Meetings] && walkinv.MeetingCost(g) <= spent &&
		p.apply(Meetings, func(t *tree, cells []int32) []uint64 {
			return p.walks.Meetings(t.p.Matrix(), len(cells), &p.meter)
		}) {
		return true
	}
	z := p.rng.Uint64()
	return !p.done[GreensFunction] && walkinv.GreenCost(g) <= spent/16 &&
		p.apply(GreensFunction, func(t *tree, cells []int32) []uint64 {
			return p.walks.Green(t.g, cells, z, &p.meter)
		})
}

// The radii of closed walks. Shorter ones see little but triangles.
const firstRadius, maxRadius = 3, 20

// closedWalksDue reports whether the next closed walks are affordable. Their
// budget shrinks as they grow, and is small from the start in a dense graph,
// which has no long cycles to find.
func (p *plan) closedWalksDue(spent int64) bool {
	g, budget := p.trees[0].g, spent>>min(p.radius-firstRadius, 5)
	if g.Dense() {
		budget /= 32
	}
	if p.radius > maxRadius || p.done[GreensFunction] || budget < int64(g.Volume()) {
		return false
	}
	if p.radiusCost == 0 {
		p.radiusCost = p.walks.ClosedWalkCost(g, p.radius, &p.meter)
	}
	return p.radiusCost <= budget && p.meter.Err == nil
}

// apply computes an invariant of both graphs, and reports whether it is anything
// but one key for each cell.
func (p *plan) apply(reason Reason, invariant func(t *tree, cells []int32) []uint64) bool {
	p.stats.Invariants++
	p.done[reason] = true
	for i, t := range p.trees {
		p.keys[i] = append(p.keys[i][:0], invariant(t, p.cells[i])...)
	}
	// A cell's vertices are still at its positions, however deep the tree stands.
	order := p.trees[0].p.Order
	for i, keys := range p.keys {
		for v, key := range keys {
			if key != p.keys[0][order[p.cells[i][v]]] {
				p.split = reason
				return true
			}
		}
	}
	return false
}

// splitRoots splits the roots by the last invariant, and reports whether they
// are still alike.
func (p *plan) splitRoots() bool {
	a, b := p.trees[0], p.trees[1]
	a.p.Trace.Record()
	a.p.SplitBy(p.keys[0])
	b.p.Trace.Expect(a.p.Trace.Words, false)
	alike := b.p.SplitBy(p.keys[1])
	a.reroot()
	b.reroot()
	return alike
}
