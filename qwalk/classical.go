package qwalk

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// ClassicalOptions configure a random walk. The zero value is in continuous time.
type ClassicalOptions struct {
	// Discrete makes the walker step from u to v with the probability
	// W[u,v] / Σₓ W[u,x]. Otherwise it jumps at the rate γ·W[u,v].
	Discrete bool

	// Gamma is the rate γ of a continuous walk. Zero means 1.
	Gamma float64

	// Marked lists vertices that the walker never leaves, so that their
	// probability is that of having hit one.
	Marked []int
}

// NewClassical returns the random walk on g. A walker with no way out stays.
func NewClassical(g *graph.Graph, options ClassicalOptions) (*Walk, error) {
	d, err := adjacency(g)
	if err != nil {
		return nil, err
	}
	gamma := cmp.Or(options.Gamma, 1)
	if gamma < 0 || !finite(gamma) {
		return nil, fmt.Errorf("gamma is %v: the rate of a random walk must be positive and finite", gamma)
	}
	if err := cmp.Or(checkRates(g), checkVertices("marked", options.Marked, d.N)); err != nil {
		return nil, err
	}
	if err := memory.Fits(80*float64(d.N), "a random walk on %d vertices", d.N); err != nil {
		return nil, err
	}
	c := &chain{graph: d, discrete: options.Discrete, rate: make([]float64, d.N), stay: make([]float64, d.N)}
	for u := range d.N {
		c.rate[u] = gamma
		if total := strength(&d.Out, u); total == 0 {
			c.rate[u] = 0
		} else if c.discrete {
			c.rate[u] = 1 / total
		}
	}
	for _, u := range options.Marked {
		c.rate[u] = 0
	}
	c.uniformize()
	return &Walk{space: distributionSpace{vertexSpace(d.N)}, dynamics: c, backend: cpu.Default(), discrete: c.discrete}, nil
}

// chain is a matrix M with no negative entry, whose columns add up to clock.
// A discrete walk is p ← M·p, and a continuous one p′ = (M − clock)·p. In this
// form nothing cancels, so even the smallest probabilities come out positive.
type chain struct {
	graph    *csr.Data
	discrete bool
	rate     []float64 // M[v,u] has rate[u]·W[u,v]
	stay     []float64 // and M[u,u] has stay[u] besides
	clock    float64
}

// uniformize gives every vertex the same total rate, by jumps that go nowhere.
func (c *chain) uniformize() {
	for u, rate := range c.rate {
		c.stay[u] = rate * strength(&c.graph.Out, u)
	}
	if c.clock = slices.Max(c.stay); c.discrete {
		c.clock = 1
	}
	for u, leaving := range c.stay {
		c.stay[u] = c.clock - leaving
		if c.discrete && leaving > 0 {
			c.stay[u] = 0 // exactly, to keep the zeros of a bipartite graph
		}
	}
}

func (c *chain) apply(dst, p []complex128) {
	in := &c.graph.In
	for v := range dst {
		sum := c.stay[v] * real(p[v])
		for arc := in.Offsets[v]; arc < in.Offsets[v+1]; arc++ {
			u := in.Heads[arc]
			sum += in.Weight(arc) * c.rate[u] * real(p[u])
		}
		dst[v] = complex(sum, 0)
	}
}

func (c *chain) run(ctx context.Context, start *State, times Times, visit visitor) error {
	if !c.discrete {
		return runForwards(ctx, generator{c.apply, c.clock, c.clock}.exponential(c.graph.N), start, times, visit)
	}
	next := make([]complex128, c.graph.N)
	step := func(ctx context.Context, p []complex128, steps float64) error {
		for range int(steps) {
			if err := ctx.Err(); err != nil {
				return err
			}
			c.apply(next, p)
			copy(p, next)
		}
		return nil
	}
	return runForwards(ctx, step, start, times, visit)
}
