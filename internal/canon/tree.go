package canon

import (
	"math/bits"
	"math/rand/v2"

	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/walkinv"
)

// shared is what all the trees of one call have in common.
type shared struct {
	meter   refine.Meter
	rng     rand.PCG
	noWalks bool
	walks   walkinv.Workspace
	checker checker
	stats   Stats
}

// pick returns a random index below n.
func (s *shared) pick(n int) int {
	index, _ := bits.Mul64(s.rng.Uint64(), uint64(n))
	return int(index)
}

// A tree is a cursor in the search tree of one graph. The root is the refined
// partition; a node's children mark, in turn, each vertex of its target cell
// and refine again; a leaf is a discrete partition, so an order of the vertices.
// An isomorphism maps one graph's tree onto the other's and keeps every trace.
type tree struct {
	*shared
	g      *refine.Graph
	p      refine.Partition
	frames []frame // from the root to the current node
	leaf   []int32 // the result of label or match

	parts  parts
	inner  *tree // for the components of g
	search search
	guide  guide
	plan   walkPlan
	cells  []int32 // of each vertex, for walk invariants
}

type frame struct {
	cells  int
	hash   uint64 // of the traces since the root
	open   int32  // every cell before this position is a singleton
	target int32  // −1 until it is chosen
}

// plant moves to the root of the tree of g. It reports whether the trace is as
// t.p.Trace expects.
func (t *tree) plant(g *refine.Graph) bool {
	t.g = g
	ok := t.p.Reset(g, &t.meter)
	t.reroot()
	return ok
}

// reroot makes the current partition the root.
func (t *tree) reroot() {
	t.frames = append(t.frames[:0], frame{cells: t.p.Cells(), target: -1})
}

func (t *tree) depth() int { return len(t.frames) - 1 }

func (t *tree) top() *frame { return &t.frames[len(t.frames)-1] }

// retreat moves to the ancestor at a depth.
func (t *tree) retreat(depth int) {
	t.frames = t.frames[:depth+1]
	t.p.Undo(t.top().cells)
}

// mark moves to the child that marks v. If its trace is not as t.p.Trace
// expects, mark stays where it was and returns false.
//
// With shatter, it looks now and then whether the marks have broken the graph
// into pieces, and if so goes straight to the leaf that labels each piece
// canonically. Searching them together would multiply their costs.
func (t *tree) mark(v int32, shatter bool) bool {
	t.stats.Nodes++
	parent, depth := *t.top(), t.depth()+1
	if !t.p.Individualise(v) {
		t.p.Undo(parent.cells)
		return false
	}
	hash := parent.hash
	for _, word := range t.p.Trace.Words {
		hash = bits.RotateLeft64(hash^word, 23) * 0x9e3779b97f4a7c15
	}
	if shatter && depth&(depth-1) == 0 && !t.p.Discrete() {
		pieces := t.shatter()
		if !t.p.Trace.Emit(pieces) || t.meter.Err != nil {
			t.p.Undo(parent.cells)
			return false
		}
		hash += pieces
	}
	t.frames = append(t.frames, frame{cells: t.p.Cells(), hash: hash, open: parent.open, target: -1})
	return true
}

// markAny moves to a random child. It fails only if the meter stops.
func (t *tree) markAny(shatter bool) bool {
	cell := t.target()
	t.p.Trace.Record()
	return t.mark(cell[t.pick(len(cell))], shatter)
}

// descend moves to a random leaf below. It fails only if the meter stops.
func (t *tree) descend() bool {
	for !t.p.Discrete() {
		if !t.markAny(true) {
			return false
		}
	}
	return true
}

// targetWindow is how many cells target looks at, at least.
const targetWindow = 128

// target returns the cell whose vertices make the children of the current node:
// the first of the largest, since a large cell tends to split the most and keeps
// the tree shallow. So that a deep tree does not take quadratic time, it looks
// at little more than as many cells as the last mark made.
func (t *tree) target() []int32 {
	f, p := t.top(), &t.p
	if f.target < 0 {
		for p.Size(f.open) == 1 {
			f.open++
		}
		window := targetWindow + 2*f.cells
		if t.depth() > 0 {
			window -= 2 * t.frames[t.depth()-1].cells
		}
		f.target = f.open
		largest := int32(0)
		for c, n := f.open, int32(len(p.Order)); n-c > largest && window > 0; window-- {
			size := p.Size(c)
			if size > largest {
				f.target, largest = c, size
			}
			c += size
		}
	}
	return p.Members(f.target)
}

// keep makes the current leaf the result.
func (t *tree) keep() { t.leaf = append(t.leaf[:0], t.p.Order...) }

// below returns the tree that handles the components of t's graph.
func (t *tree) below() *tree {
	if t.inner == nil {
		t.inner = &tree{shared: t.shared}
	}
	return t.inner
}
