package qwalk

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
)

// arcSpace has an amplitude on each arc, ordered by tail and then by head.
type arcSpace struct {
	arcs csr.Rows
	// axis, unless nil, has the amplitudes of each vertex's localized state.
	axis []float64
}

func (a *arcSpace) String() string { return fmt.Sprintf("%d arcs on %d vertices", a.dim(), a.order()) }
func (a *arcSpace) order() int     { return len(a.arcs.Offsets) - 1 }
func (a *arcSpace) dim() int       { return len(a.arcs.Heads) }

func (a *arcSpace) localized(vertices []int) (*State, error) {
	return a.superposition(distinct(vertices)), nil
}

// superposition takes distinct vertices, in order.
func (a *arcSpace) superposition(vertices []int) *State {
	s, share := &State{space: a}, 1/float64(len(vertices))
	firsts := make([]int, 0, len(vertices)) // the first arc of each vertex that has one
	ends := make([]int, 0, len(vertices))
	for _, v := range vertices {
		if a.arcs.Degree(v) > 0 {
			firsts, ends = append(firsts, a.arcs.Offsets[v]), append(ends, a.arcs.Offsets[v+1])
			continue
		}
		if s.stranded == nil {
			s.stranded = map[int]float64{}
		}
		s.stranded[v] = share
	}
	s.entry = func(arc int) complex128 {
		i, _ := slices.BinarySearch(ends, arc+1)
		switch {
		case i == len(ends) || arc < firsts[i]:
			return 0
		case a.axis != nil:
			return complex(math.Sqrt(share)*a.axis[arc], 0)
		}
		return complex(math.Sqrt(share/float64(ends[i]-firsts[i])), 0)
	}
	return s
}

func (a *arcSpace) uniform() *State {
	if a.axis == nil && a.dim() > 0 {
		each := evenAmplitude(a.dim())
		return &State{space: a, entry: func(int) complex128 { return each }}
	}
	stranded, each := map[int]float64{}, real(evenAmplitude(a.order()))
	for v := range a.order() {
		if a.arcs.Degree(v) == 0 {
			stranded[v] = each * each
		}
	}
	return &State{space: a, stranded: stranded, entry: func(arc int) complex128 { return complex(each*a.axis[arc], 0) }}
}

func (a *arcSpace) pure(amplitudes []complex128) *State { return &State{space: a, values: amplitudes} }

func (a *arcSpace) measure(s *State) func(int) float64 {
	return func(v int) float64 {
		first, end := a.arcs.Offsets[v], a.arcs.Offsets[v+1]
		if first == end {
			return s.stranded[v]
		}
		if s.walker != nil {
			return s.walker.Probability(v)
		}
		sum := 0.0
		for arc := first; arc < end; arc++ {
			sum += abs2(s.at(arc))
		}
		return sum
	}
}

// bothWays returns one arc (u, v) for each pair that an edge joins in either
// direction. Its weight is W[u,v], and back has W[v,u].
func bothWays(g *csr.Data) (arcs csr.Rows, back []float64) {
	arcs.Offsets = make([]int, 1, g.N+1)
	var heads []int32
	for u := range g.N {
		heads = append(append(heads[:0], g.Out.Row(u)...), g.In.Row(u)...)
		slices.Sort(heads)
		for _, v := range slices.Compact(heads) {
			arcs.Heads = append(arcs.Heads, v)
			arcs.Weights = append(arcs.Weights, weightBetween(&g.Out, u, int(v)))
			back = append(back, weightBetween(&g.In, u, int(v)))
		}
		arcs.Offsets = append(arcs.Offsets, len(arcs.Heads))
	}
	return arcs, back
}

func weightBetween(rows *csr.Rows, u, v int) float64 {
	first, end := rows.Between(u, v)
	return totalWeight(rows, first, end)
}

// strength returns the total weight of the arcs that leave v.
func strength(rows *csr.Rows, v int) float64 {
	return totalWeight(rows, rows.Offsets[v], rows.Offsets[v+1])
}

func totalWeight(rows *csr.Rows, first, end int) float64 {
	sum := 0.0
	for arc := first; arc < end; arc++ {
		sum += rows.Weight(arc)
	}
	return sum
}
