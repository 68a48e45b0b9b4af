package canon

import "github.com/qwbench/qwbench/internal/refine"

// match decides whether g and h are isomorphic. If they are, a.leaf and b.leaf
// pair their vertices off.
func match(a *tree, g *refine.Graph, b *tree, h *refine.Graph) Reason {
	a.p.Trace.Record()
	a.plant(g)
	b.p.Trace.Expect(a.p.Trace.Words, false)
	if !b.plant(h) {
		return Refinement
	}

	plan := &a.plan
	plan.begin(a, b)
	for a.meter.Err == nil {
		switch descendTogether(a, b) { // most pairs end here
		case matched:
			return Isomorphic
		case exhausted:
			if a.p.Discrete() { // there was nothing to search
				return plan.split
			}
			return Search
		}

		switch fallsA, fallsB := a.falls(), b.falls(); {
		case fallsA != fallsB || a.meter.Err != nil:
			return Components
		case fallsA:
			return matchPieces(a, b)
		}

		switch plan.search() {
		case matched:
			return Isomorphic
		case exhausted:
			return Search
		case split:
			if !plan.splitRoots() {
				return plan.split
			}
		}
	}
	return Search
}

// descendTogether takes one path in a, and looks for its like in b. It knows
// nothing of automorphisms and soon gives up, but on most isomorphic pairs it
// hardly backtracks, and takes near linear time.
func descendTogether(a, b *tree) outcome {
	result := unsettled
	if guide := &a.search.probes.guide; guide.record(a, false) {
		result = guide.follow(b, false, func() bool {
			return a.checker.isomorphism(a.g, a.p.Order, b.g, b.p.Order, &a.meter)
		})
	}
	if result == matched {
		a.keep()
		b.keep()
	} else {
		a.retreat(0)
		b.retreat(0)
	}
	return result
}

// matchPieces is match for trees whose roots have been cut into pieces. Those
// are paired by their canonical forms, which takes no comparison of all pairs.
// A piece that is larger than all the others has only one possible partner, and
// is matched with that, which is quicker.
func matchPieces(a, b *tree) Reason {
	i, sizeA, uniqueA := a.parts.largest()
	j, sizeB, uniqueB := b.parts.largest()
	if sizeA != sizeB || uniqueA != uniqueB || len(a.parts.pieces) != len(b.parts.pieces) {
		return Components
	}
	if !uniqueA {
		i, j = -1, -1
	}
	if a.labelPieces(i, true) != b.labelPieces(j, true) || a.meter.Err != nil {
		return Components
	}
	if uniqueA {
		pieceA, pieceB := &a.parts.pieces[0], &b.parts.pieces[0]
		reason := match(a.below(), a.parts.extract(pieceA), b.below(), b.parts.extract(pieceB))
		if reason != Isomorphic {
			return reason
		}
		pieceA.arrange(a.inner.leaf)
		pieceB.arrange(b.inner.leaf)
	}
	for _, t := range [...]*tree{a, b} {
		t.assemble()
		t.keep()
	}
	if !a.checker.isomorphism(a.g, a.leaf, b.g, b.leaf, &a.meter) {
		return Components
	}
	return Isomorphic
}
