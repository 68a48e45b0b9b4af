package pairing

import (
	"slices"

	"github.com/qwbench/qwbench/internal/refine"
)

// A Relation derives from a connected graph another on the same vertices, whose
// colours every isomorphism keeps. It may return nil once the meter has stopped.
type Relation func(*refine.Graph) *refine.Graph

// Search returns an isomorphism from g to h, which have the same order, and how
// many pairs of vertices it tried. It refines by the relation or, if that is
// nil, by the graphs' own arcs. There is no isomorphism if found is false and
// the meter has not stopped.
//
// Isomorphism is an equivalence, so a component may keep the first partner that
// fits it. That spares the search the permutations of like components.
func Search(g, h *refine.Graph, relate Relation, meter *refine.Meter) (f []int, trials int, found bool) {
	free := map[uint64][]*piece{}
	for _, b := range split(h, relate, meter) {
		free[b.key] = append(free[b.key], b)
		meter.Add(8)
	}
	s := search{meter: meter}
	f = make([]int, g.Order())
	for _, a := range split(g, relate, meter) {
		partners := free[a.key]
		at := slices.IndexFunc(partners, func(b *piece) bool { return meter.Add(8) && s.match(a, b) })
		if at < 0 {
			return nil, s.trials, false
		}
		for u, v := range s.f {
			f[a.original(u)] = partners[at].original(v)
		}
		partners[at] = partners[0]
		free[a.key] = partners[1:]
	}
	return f, s.trials, meter.Err == nil
}

// search matches one piece with another. The first is individualised along one
// path to a discrete partition; the second tries every way to follow it.
type search struct {
	meter  *refine.Meter
	p, q   refine.Partition
	path   []level
	f      []int
	trials int
}

// A level is one individualisation of the path, and so one frame of the stack.
type level struct {
	cell, size int32
	cells      int      // how many there were before it
	trace      []uint64 // of the refinement that followed
	tried      int32    // the last vertex tried in the second piece
}

func (s *search) match(a, b *piece) bool {
	if a.graph.Order() != b.graph.Order() {
		return false
	}
	s.p.Trace.Record()
	if !s.p.Reset(a.relation, s.meter) {
		return false
	}
	s.q.Trace.Expect(s.p.Trace.Words, false)
	if !s.q.Reset(b.relation, s.meter) || !s.descend() {
		return false
	}
	validator := NewValidator(a.graph, b.graph)
	for depth := 0; depth >= 0 && s.meter.Err == nil; {
		switch {
		case depth < len(s.path) && s.advance(&s.path[depth]):
			depth++
		case depth == len(s.path) && s.validate(&validator):
			return true
		default:
			depth--
		}
	}
	return false
}

// descend lays the path, always through the first cell of several vertices.
func (s *search) descend() bool {
	s.path = s.path[:0]
	for cell := int32(0); !s.p.Discrete(); {
		for s.p.Size(cell) == 1 {
			cell++
		}
		l := level{cell: cell, size: s.p.Size(cell), cells: s.p.Cells(), tried: None}
		s.p.Trace.Record()
		if !s.p.Individualise(s.p.Order[cell]) {
			return false
		}
		l.trace = slices.Clone(s.p.Trace.Words)
		s.path = append(s.path, l)
	}
	return true
}

// advance individualises the next vertex that refines as the path did.
func (s *search) advance(l *level) bool {
	for s.meter.Add(int(l.size)) {
		s.q.Undo(l.cells)
		if l.tried = s.successor(l); l.tried == None {
			break
		}
		s.trials++
		s.q.Trace.Expect(l.trace, false)
		if s.q.Individualise(l.tried) {
			return true
		}
	}
	return false
}

// successor returns the least vertex of the level's cell above the last tried.
// Refinement reorders a cell, so a position in it would not serve as a cursor.
func (s *search) successor(l *level) int32 {
	next := int32(None)
	if s.q.CellOf(s.q.Order[l.cell]) != l.cell || s.q.Size(l.cell) != l.size {
		return next // the traces are hashes, and were equal by chance
	}
	for _, v := range s.q.Members(l.cell) {
		if v > l.tried && (next == None || v < next) {
			next = v
		}
	}
	return next
}

// validate reports whether the two discrete partitions give an isomorphism.
func (s *search) validate(validator *Validator) bool {
	s.f = refine.Resize(s.f, len(s.p.Order))
	for at, u := range s.p.Order {
		s.f[u] = int(s.q.Order[at])
	}
	for u, v := range s.f {
		if !s.meter.Add(1+len(validator.g.Row(int32(u)))) || !validator.Consistent(s.f, int32(u), int32(v)) {
			return false
		}
	}
	return true
}
