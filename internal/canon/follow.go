package canon

// A guide is one path from the root of a tree to a leaf, as its traces.
type guide struct {
	words []uint64
	ends  []int // ends[d] is where the trace of the step from depth d starts

	choices []choice // of the tree that follows the guide, by depth
	untried []int32
}

// A choice is the state of a depth-first search at one node. The first child
// tried is usually right, so the others are listed only when it fails.
type choice struct {
	first int32 // −1 before the first try
	start int   // of the node's part of untried; −1 before it is listed
}

// followEffort is how many times the cost of its guide follow may spend.
const followEffort = 4

// follow takes one path in a, and looks depth first for the same traces in b.
// It knows nothing of automorphisms and soon gives up, but on most isomorphic
// pairs it hardly backtracks, and takes near linear time.
func follow(a, b *tree) outcome {
	g, start := &a.guide, a.meter.Work
	g.words, g.ends = g.words[:0], append(g.ends[:0], 0)
	for !a.p.Discrete() {
		if !a.markAny(false) {
			return unsettled
		}
		g.words = append(g.words, a.p.Trace.Words...)
		g.ends = append(g.ends, len(g.words))
	}
	limit := a.meter.Work + followEffort*(a.meter.Work-start)

	g.choices, g.untried = append(g.choices[:0], choice{-1, -1}), g.untried[:0]
	for a.meter.Work <= limit && a.meter.Err == nil {
		depth := b.depth()
		if b.p.Discrete() {
			if a.checker.isomorphism(a.g, a.p.Order, b.g, b.p.Order, &a.meter) {
				a.keep()
				b.keep()
				return matched
			}
		} else if v, ok := g.nextChild(b); ok {
			b.p.Trace.Expect(g.words[g.ends[depth]:g.ends[depth+1]], false)
			if b.mark(v, false) {
				g.choices = append(g.choices, choice{-1, -1})
			}
			continue
		}
		if depth == 0 {
			return exhausted
		}
		g.choices = g.choices[:depth]
		b.retreat(depth - 1)
	}
	a.retreat(0)
	b.retreat(0)
	return unsettled
}

// nextChild returns a random child of t's current node that has not been tried.
func (g *guide) nextChild(t *tree) (v int32, ok bool) {
	c, cell := &g.choices[t.depth()], t.target()
	if c.first < 0 {
		c.first = cell[t.pick(len(cell))]
		return c.first, true
	}
	if c.start < 0 {
		c.start = len(g.untried)
		for _, v := range cell {
			if v != c.first {
				g.untried = append(g.untried, v)
			}
		}
		t.meter.Add(len(cell) / 4)
	}
	left := g.untried[c.start:]
	if len(left) == 0 {
		return 0, false
	}
	i := t.pick(len(left))
	v, left[i] = left[i], left[len(left)-1]
	g.untried = g.untried[:len(g.untried)-1]
	return v, true
}
