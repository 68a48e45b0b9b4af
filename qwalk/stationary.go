package qwalk

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
)

// limit finds where a random walk settles, by the state reduction of Grassmann,
// Taksar and Heyman, which never subtracts. Each vertex in turn is cut out, and
// the jumps into it are passed on. One with nowhere to pass them is the root of
// a closed class, and stays.
func (c *chain) limit(ctx context.Context, _ *Walk) (limit, error) {
	n := c.graph.N
	if err := memory.Fits(16*float64(n)*float64(n), "the limit of a random walk on %d vertices", n); err != nil {
		return nil, err
	}
	rates, onward := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for u := range n {
		for i, v := range c.graph.Out.Row(u) {
			rates.RawRowView(u)[v] += c.rate[u] * c.graph.Out.Weight(c.graph.Out.Offsets[u]+i)
		}
	}
	leaving := make([]float64, n) // the rate to the vertices still there; 0 for a root
	for u := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next := onward.RawRowView(u)
		for v, rate := range rates.RawRowView(u) {
			if v > u || v < u && leaving[v] == 0 {
				next[v] = rate
			}
		}
		if leaving[u] = floats.Sum(next); leaving[u] == 0 {
			continue
		}
		floats.Scale(1/leaving[u], next)
		for v := u + 1; v < n; v++ {
			if rate := rates.At(v, u); rate > 0 {
				floats.AddScaled(rates.RawRowView(v), rate, next)
			}
		}
	}
	share, root := stationaryShares(rates, leaving)

	return func(_ context.Context, start *State) ([]float64, error) {
		mass, p := start.Probabilities(nil), make([]float64, n)
		for u := range n {
			if mass[u] > 0 {
				floats.AddScaled(mass, mass[u], onward.RawRowView(u))
			}
		}
		for v := range p {
			p[v] = share[v] * mass[root[v]]
		}
		return p, nil
	}, nil
}

// stationaryShares puts the vertices back in reverse, each with as much flowing
// in as out. It returns each one's share of its closed class, 0 for a transient
// vertex, and the root of that class.
func stationaryShares(rates *mat.Dense, leaving []float64) (share []float64, root []int) {
	n := len(leaving)
	share, root = make([]float64, n), make([]int, n)
	for u := n - 1; u >= 0; u-- {
		if root[u] = u; leaving[u] == 0 {
			share[u] = 1
			continue
		}
		for v := u + 1; v < n; v++ {
			if flow := share[v] * rates.At(v, u); flow > 0 {
				share[u], root[u] = share[u]+flow/leaving[u], root[v]
			}
		}
		total := 1 + share[u]
		for v := u; v < n; v++ {
			if root[v] == root[u] {
				share[v] /= total
			}
		}
	}
	return share, root
}
