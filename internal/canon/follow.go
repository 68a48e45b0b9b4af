package canon

// A guide is a path from a node down to a leaf, as its traces. Another node can
// follow it depth first. That finds a like leaf even where there are too many
// kinds of leaf for random ones to repeat, provided wrong turns show soon.
type guide struct {
	depth int // of the node at which it starts
	steps []step
	words []uint64
	cost  int64

	choices []choice // of the tree that follows, from where it started
	untried []int32
}

type step struct {
	from       uint64 // the hash of the node that it leaves
	vertex     int32  // that it marks
	start, end int    // of its trace in words
}

// A choice is the state of the follower at one node. The first child tried is
// usually right, so the others are listed only when it fails.
type choice struct {
	first int32 // −1 before the first try
	start int   // of the node's part of untried; −1 before it is listed
}

// followEffort is how many times the cost of its guide a follower may spend.
const followEffort = 4

// record moves t to a random leaf below, and makes that path the guide. It fails
// only if the meter stops.
func (g *guide) record(t *tree, shatter bool) bool {
	start := t.meter.Work
	g.depth, g.steps, g.words = t.depth(), g.steps[:0], g.words[:0]
	for !t.p.Discrete() {
		from, first := t.top().hash, len(g.words)
		if !t.markAny(shatter) {
			return false
		}
		g.words = append(g.words, t.p.Trace.Words...)
		g.steps = append(g.steps, step{from, t.top().vertex, first, len(g.words)})
	}
	g.cost = t.meter.Work - start
	return true
}

func (g *guide) forget() { g.steps = g.steps[:0] }

// passes reports whether the guide passes through a node like t's current one.
func (g *guide) passes(t *tree) bool {
	i := t.depth() - g.depth
	return 0 <= i && i < len(g.steps) && g.steps[i].from == t.top().hash
}

// follow looks below the current node of t, through which the guide passes, for
// a leaf that has the guide's traces and is accepted. It returns matched at that
// leaf, exhausted if there is none, or unsettled, anywhere below, if it gives up.
func (g *guide) follow(t *tree, shatter bool, accept func() bool) outcome {
	limit := t.meter.Work + followEffort*g.cost
	g.choices, g.untried = append(g.choices[:0], choice{-1, -1}), g.untried[:0]
	for t.meter.Work <= limit && t.meter.Err == nil {
		if t.p.Discrete() {
			if accept() {
				return matched
			}
		} else if v, ok := g.nextChild(t); ok {
			step := g.steps[t.depth()-g.depth]
			t.p.Trace.Expect(g.words[step.start:step.end], false)
			if t.mark(v, shatter) {
				g.choices = append(g.choices, choice{-1, -1})
			}
			continue
		}
		if g.choices = g.choices[:len(g.choices)-1]; len(g.choices) == 0 {
			return exhausted
		}
		t.retreat(t.depth() - 1)
	}
	return unsettled
}

const smallCell = 4

// nextChild returns a child of t's current node that has not been tried.
func (g *guide) nextChild(t *tree) (v int32, ok bool) {
	c, cell := &g.choices[len(g.choices)-1], t.target()
	if c.first < 0 {
		// In a small cell the guide's own mark is often right: what tells the two
		// nodes apart may be far from here. In a large one a random mark gives an
		// automorphism that moves more, and so joins more orbits.
		if c.first = g.steps[t.depth()-g.depth].vertex; len(cell) > smallCell || t.p.CellOf(c.first) != t.top().target {
			c.first = cell[t.pick(len(cell))]
		}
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
