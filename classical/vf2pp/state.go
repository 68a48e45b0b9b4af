package vf2pp

import (
	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/internal/refine"
)

// state is one graph's side of a partial mapping.
//
// The view of a vertex hashes its label, the depth at which it was matched, and
// the depths of its matched neighbours with the colours of their arcs. It is a
// sum, so that a match can be taken back. An isomorphism that extends the mapping
// keeps views; equal views that arise by chance only cost time.
type state struct {
	*refine.Graph
	view    []uint64
	matched []bool
}

func newState(g *refine.Graph, meter *refine.Meter) state {
	s := state{g, make([]uint64, g.Order()), make([]bool, g.Order())}
	for v := int32(0); int(v) < len(s.view) && meter.Add(1+len(g.Row(v))); v++ {
		s.view[v] = pairing.Look(g, v)
	}
	return s
}

func (s *state) match(v int32, depth int) {
	s.matched[v] = true
	s.spread(v, refine.Mix(uint64(depth)))
}

func (s *state) unmatch(v int32, depth int) {
	s.matched[v] = false
	s.spread(v, -refine.Mix(uint64(depth)))
}

// spread adds an odd multiple of mark to the views of v and of its neighbours.
func (s *state) spread(v int32, mark uint64) {
	view, first := s.view, s.Offsets[v]
	view[v] += mark
	for i, w := range s.Row(v) {
		view[w] += mark * uint64(2*s.Colour(first+i)+1)
	}
}

// lookahead hashes the multiset of the views of v's neighbours. The cutting rule
// wants, for each label, equally many of them on the frontier of the mapping and
// equally many beyond it, and the views tell which is which.
func (s *state) lookahead(v int32) (sum uint64) {
	view, first := s.view, s.Offsets[v]
	for i, w := range s.Row(v) {
		x := view[w] + uint64(s.Colour(first+i))
		sum += x * (x>>32 | x<<32)
	}
	return sum
}

// narrowestMatchedNeighbour returns the one of least degree, which offers the
// fewest candidates, or None.
func (s *state) narrowestMatchedNeighbour(v int32) int32 {
	best, least := int32(pairing.None), len(s.view)
	for _, w := range s.Row(v) {
		if degree := s.Offsets[w+1] - s.Offsets[w]; degree < least && s.matched[w] {
			best, least = w, degree
		}
	}
	return best
}
