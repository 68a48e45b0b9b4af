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
	plan   plan

	cells  []int32 // of each vertex, for walk invariants
	lowest []uint64
	ties   []int32
	arcsTo []int32 // by cell; 0 between uses
}

type frame struct {
	vertex             int32 // the last mark
	cells              int
	hash               uint64 // of the traces since the root
	target, targetSize int32  // 0 until it is chosen
	scope              scope  // in which it was chosen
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
	t.frames = append(t.frames[:0], frame{cells: t.p.Cells()})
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
	t.target() // the descendants' targets depend on it
	parent, depth := *t.top(), t.depth()+1
	if !t.p.Individualise(v) {
		t.p.Undo(parent.cells)
		return false
	}
	hash := parent.hash
	for _, word := range t.p.Trace.Words {
		hash = bits.RotateLeft64(hash^word, 23) * 0x9e3779b97f4a7c15
	}
	if shatter && checkpoint(depth) && !t.p.Discrete() {
		pieces := t.shatter()
		if !t.p.Trace.Emit(pieces) || t.meter.Err != nil {
			t.p.Undo(parent.cells)
			return false
		}
		hash += pieces
	}
	t.frames = append(t.frames, frame{vertex: v, cells: t.p.Cells(), hash: hash})
	return true
}

// checkpoint reports whether to look for pieces at a depth: 2, 4, 16, 64 and so on.
func checkpoint(depth int) bool {
	return depth == 2 || depth > 1 && depth&(depth-1) == 0 && bits.TrailingZeros(uint(depth))%2 == 0
}

// appendMarks appends the marks that lead from an ancestor to the current node.
func (t *tree) appendMarks(marks []int32, depth int) []int32 {
	for _, f := range t.frames[depth+1:] {
		marks = append(marks, f.vertex)
	}
	return marks
}

// markAny moves to a random child. It fails only if the meter stops.
func (t *tree) markAny(shatter bool) bool {
	cell := t.target()
	t.p.Trace.Record()
	return t.mark(cell[t.pick(len(cell))], shatter)
}

// markLowest moves to the child with the lowest trace among a few random ones.
// That trace is likely to be rare, and to come with many cells. It fails only if
// the meter stops.
func (t *tree) markLowest(tries int) bool {
	depth, cell := t.depth(), t.target()
	var best int32
	var lowest []uint64
	for range min(tries, len(cell)) {
		v := cell[t.pick(len(cell))]
		if t.p.Trace.Expect(lowest, true); t.mark(v, false) {
			t.lowest = append(t.lowest[:0], t.p.Trace.Words...)
			best, lowest = v, t.lowest
			t.retreat(depth)
		}
	}
	t.p.Trace.Record()
	return t.meter.Err == nil && t.mark(best, true)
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

// appendCells appends the cell of each vertex.
func (t *tree) appendCells(cells []int32) []int32 {
	for v := range int32(len(t.p.Order)) {
		cells = append(cells, t.p.CellOf(v))
	}
	return cells
}
