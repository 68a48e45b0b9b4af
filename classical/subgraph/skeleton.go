package subgraph

import (
	"iter"
	"math"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
)

// A skeleton is the simple undirected graph under any graph. What that leaves
// out (direction, loops, parallel edges, edge labels and weights) is in the
// bonds, so the published filters and orders apply as they stand.
type skeleton struct {
	offsets []int   // the arcs of v are offsets[v] to offsets[v+1]
	heads   []int32 // ascending within a row
	bonds   []int32 // of each arc, seen from its tail; nil if all are plainBond
	loops   []int32 // the bond of each vertex with itself; nil if there are none
	table   *bondTable
}

// joint is the ranges of Out and In that join a vertex to one neighbour.
type joint struct{ out, outEnd, in, inEnd int }

// joints yields the neighbours of v in either direction, other than v.
func joints(d *csr.Data, v int) iter.Seq2[int32, joint] {
	return func(yield func(int32, joint) bool) {
		out, outEnd := d.Out.Offsets[v], d.Out.Offsets[v+1]
		in, inEnd := 0, 0
		if d.Directed {
			in, inEnd = d.In.Offsets[v], d.In.Offsets[v+1]
		}
		for out < outEnd || in < inEnd {
			w := int32(math.MaxInt32)
			if out < outEnd {
				w = d.Out.Heads[out]
			}
			if in < inEnd {
				w = min(w, d.In.Heads[in])
			}
			firstOut, firstIn := out, in
			for out < outEnd && d.Out.Heads[out] == w {
				out++
			}
			for in < inEnd && d.In.Heads[in] == w {
				in++
			}
			if int(w) != v && !yield(w, joint{firstOut, out, firstIn, in}) {
				return
			}
		}
	}
}

// countNeighbors returns the degrees in the skeleton of d.
func countNeighbors(d *csr.Data, m *meter) []int32 {
	degrees := make([]int32, d.N)
	for v := 0; v < d.N && m.spend(1+d.Out.Degree(v)); v++ {
		for range joints(d, v) {
			degrees[v]++
		}
	}
	return degrees
}

// newSkeleton returns the skeleton of d in which vertex v is original[v] of d.
// It is unfinished if the meter stops.
func newSkeleton(d *csr.Data, original, degrees []int32, m *meter) skeleton {
	s := skeleton{offsets: make([]int, d.N+1), table: newBondTable()}
	next := make([]int, d.N) // the first free arc of each vertex of d
	for v, old := range original {
		next[old] = s.offsets[v]
		s.offsets[v+1] = s.offsets[v] + int(degrees[old])
	}
	s.heads = make([]int32, s.offsets[d.N])
	if !isPlain(d) {
		s.bonds = make([]int32, len(s.heads))
	}
	if d.Loops > 0 {
		s.loops = make([]int32, d.N)
	}

	// Each vertex enters its neighbours' rows in turn, which leaves them sorted.
	var b bond
	for v, old := range original {
		if !m.spend(1 + int(degrees[old])) {
			break
		}
		for w, j := range joints(d, int(old)) {
			s.heads[next[w]] = int32(v)
			if s.bonds != nil {
				b = b[:0].with(d, &d.In, j.in, j.inEnd, false).with(d, &d.Out, j.out, j.outEnd, d.Directed)
				s.bonds[next[w]] = s.table.add(b)
			}
			next[w]++
		}
		if s.loops != nil {
			first, end := d.Out.Between(int(old), int(old))
			s.loops[v] = s.table.add(b[:0].with(d, &d.Out, first, end, false))
		}
	}
	return s
}

func isPlain(d *csr.Data) bool {
	return !d.Directed && !d.Parallel && d.Out.Weights == nil && d.Out.Labels == nil
}

func (s *skeleton) order() int { return len(s.offsets) - 1 }

func (s *skeleton) degree(v int32) int { return s.offsets[v+1] - s.offsets[v] }

func (s *skeleton) neighbors(v int32) []int32 { return s.heads[s.offsets[v]:s.offsets[v+1]] }

func (s *skeleton) adjacent(v, w int32) bool {
	_, found := slices.BinarySearch(s.neighbors(v), w)
	return found
}

// arc returns the arc from v to its neighbour w.
func (s *skeleton) arc(v, w int32) int {
	i, _ := slices.BinarySearch(s.neighbors(v), w)
	return s.offsets[v] + i
}

func (s *skeleton) bond(arc int) int32 {
	if s.bonds == nil {
		return plainBond
	}
	return s.bonds[arc]
}

func (s *skeleton) loop(v int32) int32 {
	if s.loops == nil {
		return noBond
	}
	return s.loops[v]
}

// identity returns 0 to n-1.
func identity(n int) []int32 {
	vertices := make([]int32, n)
	for v := range vertices {
		vertices[v] = int32(v)
	}
	return vertices
}
