// Package refine is colour refinement: it splits the cells of an ordered
// partition until any two vertices of a cell have equally many neighbours in
// every cell, and undoes the splits on request.
//
// Everything that it reports is invariant: isomorphic graphs get the same cells
// in the same places, and the same trace. A collision of hashes can leave a cell
// unsplit or two traces alike, and nothing worse.
package refine

import "slices"

// Graph is the one shape to which an [Encoder] brings every kind of graph. It
// has no loops or parallel arcs, and each arc has a reverse, whose colour may
// differ. Rows need not be sorted.
type Graph struct {
	Offsets []int
	Heads   []int32
	Colours []int32 // of the arcs, from 1; nil if all are 1
	Tints   []int32 // the colours of the vertices; nil if all are 0
	Refined bool    // the tints are the cells of a refinement, which need not be done again
}

// Order returns the number of vertices.
func (g *Graph) Order() int { return len(g.Offsets) - 1 }

// Volume returns the number of vertices and arcs: the cost of one pass.
func (g *Graph) Volume() int { return g.Order() + len(g.Heads) }

// Row returns the neighbours of v.
func (g *Graph) Row(v int32) []int32 { return g.Heads[g.Offsets[v]:g.Offsets[v+1]] }

// Colour returns the colour of an arc.
func (g *Graph) Colour(arc int) int32 {
	if g.Colours == nil {
		return 1
	}
	return g.Colours[arc]
}

// Tint returns the colour of a vertex.
func (g *Graph) Tint(v int32) int32 {
	if g.Tints == nil {
		return 0
	}
	return g.Tints[v]
}

// Mix is the finaliser of SplitMix64: a bijection that spreads every bit.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Salt is a cheaper Mix for inner loops, good enough to sum over a multiset.
func Salt(x int32) uint64 {
	y := uint64(x+1) * 0x9e3779b97f4a7c15
	return y ^ y>>29
}

// Resize returns a slice of length n, in the memory of s if that is enough. Its
// contents are unspecified.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zeroed is Resize with zero contents.
func Zeroed[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}

// Emptied returns an empty map, m itself if that is small. A map keeps its
// capacity, so one large use would slow every later clearing.
func Emptied[K comparable, V any](m map[K]V) map[K]V {
	if m == nil || len(m) > 256 {
		return map[K]V{}
	}
	clear(m)
	return m
}
