package qwalk

import (
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// Tessellation is a set of disjoint cliques, its polygons. A vertex in none of
// them is a polygon by itself.
type Tessellation [][]int

// StaggeredOptions configure a staggered walk.
type StaggeredOptions struct {
	// Tessellations must between them have each edge inside a polygon.
	Tessellations []Tessellation

	// Angle θ, unless zero, replaces each reflection H by exp(iθH).
	Angle float64

	// Marked lists the vertices of a search. Each step first negates their
	// amplitudes.
	Marked []int

	// Backend is as in [CoinedOptions].
	Backend backend.Backend
}

// NewStaggered returns the walk on vertices whose step applies the reflection
// H = 2·Σ |α⟩⟨α| − I of each tessellation in turn, where |α⟩ is uniform on a
// polygon. Weights, loops and directions play no part.
func NewStaggered(g *graph.Graph, options StaggeredOptions) (*Walk, error) {
	d, err := adjacency(g)
	if err != nil {
		return nil, err
	}
	if !finite(options.Angle) {
		return nil, fmt.Errorf("the angle is %v: it must be finite", options.Angle)
	}
	if err := checkVertices("marked", options.Marked, d.N); err != nil {
		return nil, err
	}
	s := &staggered{angle: options.Angle, marked: distinct(options.Marked)}
	if s.polygons, err = checkCover(g, options.Tessellations); err != nil {
		return nil, err
	}
	s.layers = len(options.Tessellations)
	return &Walk{space: vertexSpace(d.N), dynamics: reversible(s.begin), backend: orDefault(options.Backend), discrete: true}, nil
}

// checkCover returns the polygons of all the tessellations, one in each row.
func checkCover(g *graph.Graph, tessellations []Tessellation) (polygons csr.Rows, err error) {
	d := csr.Of(g)
	covered := make([]bool, len(d.Out.Heads))
	lastIn := make([]int, d.N) // 1 + the last tessellation that had the vertex
	polygons.Offsets = []int{0}
	for t, tessellation := range tessellations {
		for _, polygon := range tessellation {
			if err := checkVertices("polygon", polygon, d.N); err != nil {
				return polygons, err
			}
			for i, u := range polygon {
				if lastIn[u] == t+1 {
					return polygons, fmt.Errorf("tessellation %d has vertex %s twice: its polygons must be disjoint", t+1, g.Name(u))
				}
				lastIn[u] = t + 1
				for _, v := range polygon[:i] {
					if cover(covered, d, u, v)+cover(covered, d, v, u) == 0 {
						return polygons, fmt.Errorf("a polygon of tessellation %d is not a clique: no edge joins %s and %s", t+1, g.Name(v), g.Name(u))
					}
				}
				polygons.Heads = append(polygons.Heads, int32(u))
			}
			polygons.Offsets = append(polygons.Offsets, len(polygons.Heads))
		}
	}
	for u := range d.N {
		for i, v := range d.Out.Row(u) {
			if int(v) != u && !covered[d.Out.Offsets[u]+i] {
				return polygons, fmt.Errorf("the edge from %s to %s is in no polygon: the tessellations must cover every edge", g.Name(u), g.Name(int(v)))
			}
		}
	}
	return polygons, nil
}

// cover marks the arcs from u to v, and returns their number.
func cover(covered []bool, g *csr.Data, u, v int) int {
	first, end := g.Out.Between(u, v)
	for arc := first; arc < end; arc++ {
		covered[arc] = true
	}
	return end - first
}

// staggered applies exp(iθH) as exp(iθ) times an operator that keeps each
// polygon's mean and turns the rest by exp(−2iθ). That leaves lone vertices
// alone, and a plain reflection is a turn by −1.
type staggered struct {
	polygons csr.Rows
	layers   int
	angle    float64
	marked   []int
}

func (s *staggered) begin(from *State) (cursor, error) {
	state := from.Clone()
	return cursor{state, func(ctx context.Context, steps int) error {
		angle, backward := s.angle, steps < 0
		if backward {
			angle, steps = -angle, -steps
		}
		turn := complex(-1, 0)
		if angle != 0 {
			turn = cmplx.Rect(1, -2*angle)
		}
		for range steps {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.step(state.values, turn, backward)
		}
		if angle != 0 {
			phase := cmplx.Rect(1, angle*float64(s.layers)*float64(steps))
			for v := range state.values {
				state.values[v] *= phase
			}
		}
		return nil
	}}, nil
}

func (s *staggered) step(psi []complex128, turn complex128, backward bool) {
	query := func() {
		for _, v := range s.marked {
			psi[v] = -psi[v]
		}
	}
	ends := s.polygons.Offsets[1:]
	if backward {
		for i := range slices.Backward(ends) {
			turnAboutMean(psi, s.polygons.Row(i), turn)
		}
		query()
		return
	}
	query()
	for i := range ends {
		turnAboutMean(psi, s.polygons.Row(i), turn)
	}
}

func turnAboutMean(psi []complex128, polygon []int32, turn complex128) {
	var sum complex128
	for _, v := range polygon {
		sum += psi[v]
	}
	mean := scaled(1/float64(len(polygon)), sum)
	for _, v := range polygon {
		psi[v] = mean + turn*(psi[v]-mean)
	}
}
