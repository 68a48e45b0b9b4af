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
		// Most pairs end here.
		switch follow(a, b) {
		case matched:
			return Isomorphic
		case exhausted:
			return searched(a)
		}

		splitsA, splitsB := a.parts.find(&a.p, &a.meter), b.parts.find(&b.p, &b.meter)
		switch {
		case splitsA != splitsB || a.meter.Err != nil:
			return Components
		case splitsA:
			return matchPieces(a, b)
		}

		plan.restart()
		switch b.search.run(b, a, plan) {
		case matched:
			return Isomorphic
		case exhausted:
			return Search
		case replan:
			if !plan.split() {
				return plan.last
			}
		}
	}
	return Search
}

// searched names the proof that follow has found.
func searched(a *tree) Reason {
	if a.depth() == 0 {
		return Refinement
	}
	return Search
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
