package qwalk

import (
	"fmt"
	"math"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// SzegedyOptions configure a Szegedy walk.
type SzegedyOptions struct {
	// Marked lists the vertices of a search, which the chain never leaves.
	Marked []int

	// Backend is as in [CoinedOptions].
	Backend backend.Backend
}

// NewSzegedy returns Szegedy's quantisation of the Markov chain that goes from
// u to v with the probability P[u,v] = W[u,v] / Σₓ W[u,x]. Any chain is such a
// weighted, directed graph.
//
// The localized state of u is |pᵤ⟩ = Σᵥ √P[u,v]·|u,v⟩. With the reflection
// R = 2·Σᵤ |pᵤ⟩⟨pᵤ| − I and the swap S, one step is (S·R·S)·R. The sum leaves
// out the marked vertices, and those with no way out.
//
// There is one arc (u, v) for each pair that an edge joins in either direction.
func NewSzegedy(g *graph.Graph, options SzegedyOptions) (*Coined, error) {
	d, err := adjacency(g)
	if err != nil {
		return nil, err
	}
	if err := checkRates(g); err != nil {
		return nil, err
	}
	arcs := d.Out
	if d.Directed || d.Parallel {
		arcs, _ = bothWays(d)
	}
	absorbing := distinct(options.Marked)
	axis := make([]float64, len(arcs.Heads))
	for u := range d.N {
		total := strength(&arcs, u)
		if total == 0 {
			absorbing = append(absorbing, u)
		}
		for arc := arcs.Offsets[u]; arc < arcs.Offsets[u+1]; arc++ {
			if total > 0 {
				axis[arc] = math.Sqrt(arcs.Weight(arc) / total)
			} else {
				axis[arc] = real(evenAmplitude(arcs.Degree(u))) // so that a walk can start there
			}
		}
	}
	s, err := newStepper(&arcSpace{arcs, axis}, CoinedOptions{Marked: absorbing, Backend: options.Backend})
	if err != nil {
		return nil, err
	}
	s.flips = 2
	return s.walk(options.Backend)
}

// checkRates refuses weights that cannot be rates or odds.
func checkRates(g *graph.Graph) error {
	if !g.Weighted() {
		return nil
	}
	for e := range g.Edges() {
		if e.Weight < 0 {
			return fmt.Errorf("the edge from %s to %s has weight %v, and a random walk needs weights that are not negative", g.Name(e.From), g.Name(e.To), e.Weight)
		}
	}
	for v := range g.Order() {
		if !finite(strength(&csr.Of(g).Out, v)) {
			return fmt.Errorf("the weights at vertex %s overflow when added: scale them down", g.Name(v))
		}
	}
	return nil
}
