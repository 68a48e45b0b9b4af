// Package emms matches graphs by the interference of two quantum walks, after
// Emms, Wilson and Hancock.
//
// The auxiliary graph is g, h, and for each u in g and v in h an indicator
// vertex joined to both. The walk starts with opposite signs on g and on h, so
// the two waves cancel on the indicator of a pair that an isomorphism matches.
// A pair's cost is what reaches its indicator, and the Hungarian algorithm
// assigns. On regular graphs all the waves cancel, and the method fails.
//
// The amplitude on the indicator of (u, v) always has the form x[u] + y[v], so
// the n² + 2n vertices reduce to a system of size O(n).
//
// Both walks are reconstructed. They fit the published description, complexity
// and accuracy, and may differ from the authors' code.
package emms

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/assign"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/iso"
)

// Alignment is the cheapest assignment between two graphs, which need not be
// isomorphic or of one size.
type Alignment struct {
	// Distance is the total cost of Mapping. It is 0 for isomorphic graphs, but
	// also for any two that the walk cannot tell apart, such as regular graphs
	// of one order and degree.
	Distance float64

	// Mapping gives the vertex of h for each vertex of g, or −1 for those left
	// over when g is the larger.
	Mapping []int

	// Costs has the cost of matching u with v in row u and column v.
	Costs *mat.Dense
}

// costs sums what reaches each indicator.
type costs struct {
	rows, columns int
	sums          []float64
	noise         float64 // a bound on the sum of a pair whose waves cancel
}

func newCosts(g, h *graph.Graph) (*costs, error) {
	n, m := g.Order(), h.Order()
	if err := memory.Fits(16*float64(n)*float64(m), "the costs for graphs of %d and %d vertices", n, m); err != nil {
		return nil, err
	}
	return &costs{rows: n, columns: m, sums: make([]float64, n*m)}, nil
}

// add counts the probabilities |x[u] + y[v]|², for amplitudes whose rounding
// error is at most the given size.
func (c *costs) add(x, y []complex128, roundingError float64) {
	for u, xu := range x {
		row := c.sums[u*c.columns:][:len(y)]
		for v, yv := range y {
			a := xu + yv
			row[v] += real(a)*real(a) + imag(a)*imag(a)
		}
	}
	c.noise += roundingError * roundingError
}

// align counts rounding noise as 0, so that it breaks no ties, and assigns.
func (c *costs) align(ctx context.Context) (Alignment, error) {
	a := Alignment{Mapping: slices.Repeat([]int{-1}, c.rows), Costs: &mat.Dense{}}
	if len(c.sums) == 0 {
		return a, nil
	}
	for i, sum := range c.sums {
		if sum <= c.noise {
			c.sums[i] = 0
		}
	}
	a.Costs = mat.NewDense(c.rows, c.columns, c.sums)

	wide, transposed := a.Costs, c.rows > c.columns
	if transposed {
		wide = mat.DenseCopyOf(a.Costs.T())
	}
	raw := wide.RawMatrix()
	chosen, err := assign.Cheapest(ctx, raw.Data, raw.Rows, raw.Cols)
	if err != nil {
		return Alignment{}, err
	}
	for u, v := range chosen {
		if transposed {
			u, v = v, u
		}
		a.Mapping[u] = v
		a.Distance += a.Costs.At(u, v)
	}
	return a, nil
}

// verdict judges an alignment of two graphs of one size.
func verdict(g, h *graph.Graph, a Alignment) iso.Result {
	result := iso.Verify(g, h, a.Mapping)
	if result.Verdict == iso.Isomorphic {
		return result
	}
	if a.Distance > 0 {
		return iso.Result{Verdict: iso.NotIsomorphic, Reason: fmt.Sprintf("no assignment cancels the waves: the distance is %.6g", a.Distance)}
	}
	// The walk is blind to this on regular graphs, and it costs only O(n + m).
	_, inG := csr.Of(g).Components()
	if _, inH := csr.Of(h).Components(); inG != inH {
		return iso.Result{Verdict: iso.NotIsomorphic, Proven: true, Reason: fmt.Sprintf("the walk sees no difference, but the graphs have %d and %d components", inG, inH)}
	}
	return result
}

// rounding is the error allowed for each unit of an error bound.
const rounding = 32 * 0x1p-52
