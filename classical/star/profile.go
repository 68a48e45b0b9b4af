package star

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/iso"
)

// A Profile holds the resistances of one graph. They take O(n³) time and 12n²
// bytes, and the filters take O(n²) after that, so keep the profiles of a database.
// Make one with [NewProfile]. It is immutable and safe for concurrent use.
type Profile struct {
	graph    *graph.Graph
	circuits []circuit
	places   []place   // by vertex
	star     []float64 // by vertex

	resistances []float64 // the finite ones, ascending
	branches    []float64 // star, ascending
	order       []int32   // the vertex of each branch
	tolerance   float64
}

type place struct{ circuit, node int32 }

// NewProfile computes the equivalent and the star resistances of g.
func NewProfile(ctx context.Context, g *graph.Graph) (*Profile, error) {
	if err := admit(g); err != nil {
		return nil, err
	}
	return measure(ctx, g, 1)
}

// Resistance returns the equivalent resistance between two vertices, which is
// +Inf if no current can pass.
func (p *Profile) Resistance(u, v int) float64 {
	from, to := p.places[u], p.places[v]
	if from.circuit != to.circuit {
		return math.Inf(1)
	}
	return p.circuits[from.circuit].row(int(from.node))[to.node]
}

// Star returns the star resistance of a vertex: the r that minimise the squares
// of r[u] + r[v] − Resistance(u, v) over the pairs of its circuit. Two vertices
// alone share their resistance equally, and an isolated vertex has 0.
func (p *Profile) Star(v int) float64 { return p.star[v] }

// Tolerance returns a bound on the rounding error of each Resistance and Star.
func (p *Profile) Tolerance() float64 { return p.tolerance }

// Within these weights nothing overflows, and what underflows is negligible.
const leastWeight, greatestWeight = 1e-100, 1e100

// admit returns the reason why g is no circuit, if there is one.
func admit(g *graph.Graph) error {
	if err := csr.Given(g); err != nil {
		return err
	}
	if g.Directed() {
		return fmt.Errorf("%w: the Star Method needs undirected graphs, as a resistor conducts both ways", iso.ErrUnsupported)
	}
	if !g.Weighted() {
		return nil
	}
	for e := range g.Edges() {
		var need string
		switch {
		case e.Weight < 0:
			need = "takes weights as conductances, which cannot be negative"
		case e.Weight != 0 && (e.Weight < leastWeight || e.Weight > greatestWeight):
			need = fmt.Sprintf("needs weights that are 0 or from %v to %v", leastWeight, greatestWeight)
		default:
			continue
		}
		return fmt.Errorf("%w: the edge %s–%s has weight %v, and the Star Method %s",
			iso.ErrUnsupported, g.Name(e.From), g.Name(e.To), e.Weight, need)
	}
	return nil
}

// measure makes the profile of g, if there is room for that many of its size.
func measure(ctx context.Context, g *graph.Graph, profiles float64) (*Profile, error) {
	n, edges, meter := g.Order(), &csr.Of(g).Out, refine.NewMeter(ctx)
	components, node := pairing.Components(conductors(edges, &meter), &meter)
	if meter.Err != nil {
		return nil, meter.Err
	}
	pairs := 0.0
	for _, vertices := range components {
		pairs += float64(len(vertices)) * float64(len(vertices)-1) / 2
	}
	// Each pair is twice in its matrix, once in the list, and once more to sort it.
	if err := memory.Fits((3*profiles+1)*8*pairs+80*profiles*float64(n), "the Star Method on %d vertices", n); err != nil {
		return nil, err
	}

	p := &Profile{
		graph:       g,
		circuits:    make([]circuit, len(components)),
		places:      make([]place, n),
		star:        make([]float64, n),
		resistances: make([]float64, 0, int(pairs)),
	}
	for i, vertices := range components {
		c := newCircuit(edges, vertices, node, &meter)
		tolerance := c.solve(&meter)
		for k, r := range c.star(&meter) {
			if !meter.Add(8 + k) {
				break
			}
			p.places[vertices[k]], p.star[vertices[k]] = place{int32(i), int32(k)}, r
			p.resistances = append(p.resistances, c.row(k)[:k]...)
		}
		if meter.Err != nil {
			return nil, meter.Err
		}
		p.circuits[i], p.tolerance = c, max(p.tolerance, tolerance)
	}
	p.resistances = sorted(p.resistances, &meter)
	p.sortBranches(&meter)
	if meter.Err != nil {
		return nil, meter.Err
	}
	return p, nil
}

// conductors returns the edges that can carry a current, as far as it takes to
// find the components.
func conductors(edges *csr.Rows, meter *refine.Meter) *refine.Graph {
	if edges.Weights == nil {
		return &refine.Graph{Offsets: edges.Offsets, Heads: edges.Heads}
	}
	g := &refine.Graph{Offsets: make([]int, len(edges.Offsets)), Heads: make([]int32, 0, len(edges.Heads))}
	for v := 0; v < g.Order() && meter.Add(1+edges.Degree(v)); v++ {
		for i, head := range edges.Row(v) {
			if edges.Weights[edges.Offsets[v]+i] > 0 {
				g.Heads = append(g.Heads, head)
			}
		}
		g.Offsets[v+1] = len(g.Heads)
	}
	if meter.Err != nil {
		return &refine.Graph{Offsets: []int{0}}
	}
	return g
}

func (p *Profile) sortBranches(meter *refine.Meter) {
	p.order, p.branches = make([]int32, len(p.star)), make([]float64, len(p.star))
	for v := range p.order {
		p.order[v] = int32(v)
	}
	slices.SortFunc(p.order, func(u, v int32) int {
		if !meter.Add(2) {
			return 0
		}
		return cmp.Compare(p.star[u], p.star[v])
	})
	for at, v := range p.order {
		p.branches[at] = p.star[v]
	}
}
