package canon

import "github.com/qwbench/qwbench/internal/refine"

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
		case t.parts.find(&t.p, &t.meter):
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
