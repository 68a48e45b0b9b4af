// Package lattice recognises paths, cycles, grids, tori and hypercubes from
// their edges, so that one read from a file has directions and coordinates
// just as a generated one does.
package lattice

import (
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
)

// Axis is one dimension of a lattice.
type Axis struct {
	Side     int // at least 2
	Stride   int // the difference in number between neighbours
	Periodic bool
}

// Lattice is a product of paths and cycles. Its axes run from the slowest
// coordinate to the fastest, but a hypercube's from the lowest bit.
//
// Direction 2a is forwards along axis a, and direction 2a+1 is backwards.
type Lattice []Axis

// Detect returns the lattice whose edges, loops aside, are those of the graph,
// or nil. The vertices must be numbered row by row.
func Detect(g *csr.Data) Lattice {
	if g.Directed {
		return nil
	}
	edges := func(u, v int) int {
		first, end := g.Out.Between(u, v)
		return end - first
	}
	// The lines through vertex 0 leave only one candidate.
	var l Lattice
	stride := 1
	for stride < g.N {
		side := 1
		for side*stride < g.N && edges((side-1)*stride, side*stride) > 0 {
			side++
		}
		if side == 1 || g.N/stride%side != 0 {
			return nil
		}
		l = append(l, Axis{side, stride, side > 2 && edges(0, (side-1)*stride) > 0})
		stride *= side
	}
	for v := range g.N {
		degree := edges(v, v)
		for direction := range l.Directions() {
			if w, ok := l.Step(v, direction); ok {
				if degree++; edges(v, w) != 1 {
					return nil
				}
			}
		}
		if degree != g.Out.Degree(v) {
			return nil
		}
	}
	if !l.IsHypercube() {
		slices.Reverse(l)
	}
	return l
}

// IsHypercube reports whether every side is 2.
func (l Lattice) IsHypercube() bool { return l.Degree() == len(l) }

// Directions returns the number of directions.
func (l Lattice) Directions() int { return 2 * len(l) }

// Degree returns the number of neighbours of a vertex away from the border.
func (l Lattice) Degree() int {
	degree := 0
	for _, axis := range l {
		degree += min(axis.Side-1, 2)
	}
	return degree
}

// Step returns the neighbour of v in a direction, unless a border is in the way.
func (l Lattice) Step(v, direction int) (w int, ok bool) {
	axis, sign := l[direction/2], 1-direction%2*2
	if x := v/axis.Stride%axis.Side + sign; x >= 0 && x < axis.Side {
		return v + sign*axis.Stride, true
	}
	return v - sign*(axis.Side-1)*axis.Stride, axis.Periodic
}
