package star

import (
	"gonum.org/v1/gonum/floats"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
)

// A circuit is a connected graph as a square matrix: first its conductances,
// below the diagonal, and after solve its equivalent resistances.
//
// The paper inverts the Laplacian less one node. Its pivots are differences, which
// lose a digit for each order of magnitude that the weights span. Removing nodes by
// the star-mesh transform is the same elimination without any subtraction.
type circuit struct {
	n      int
	matrix []float64
}

func (c circuit) row(k int) []float64 { return c.matrix[k*c.n:][:c.n] }

// newCircuit numbers the vertices as listed. Breadth first is best: removing the
// last nodes first then makes few new edges, and in a tree none.
func newCircuit(edges *csr.Rows, vertices, node []int32, meter *refine.Meter) circuit {
	c := circuit{len(vertices), make([]float64, len(vertices)*len(vertices))}
	for k, v := range vertices {
		if !meter.Add(k + edges.Degree(int(v))) {
			break
		}
		for arc := edges.Offsets[v]; arc < edges.Offsets[v+1]; arc++ {
			if j, weight := int(node[edges.Heads[arc]]), edges.Weight(arc); weight > 0 && j < k {
				c.row(k)[j] += weight
			}
		}
	}
	return c
}

// solve replaces the conductances by the equivalent resistances, and returns a
// bound on their error and on that of the star resistances.
//
// Removing a node of d edges changes each conductance by about d + 3 roundings,
// and so, by Rayleigh's law, each resistance by no more in proportion. Putting it
// back errs by a few times as many roundings of the greatest resistance. Later
// nodes only average the earlier ones, so the errors add up and do not grow.
func (c circuit) solve(meter *refine.Meter) (tolerance float64) {
	const epsilon, margin = 0x1p-52, 16
	roundings, greatest := 0, 0.0
	for k := c.n - 1; k > 0 && meter.Err == nil; k-- {
		roundings += c.remove(k, meter) + 3
	}
	mean := make([]float64, c.n)
	for k := 1; k < c.n && meter.Err == nil; k++ {
		c.restore(k, mean[:k], meter)
		greatest = max(greatest, floats.Max(c.row(k)[:k]))
	}
	return margin * epsilon * float64(roundings) * greatest
}

// remove takes out the last node k, and returns how many edges it had. With its
// conductances c, their sum s and the shares p = c/s, each pair of its neighbours
// gains the conductance p[i]·c[j]. Row k is left holding p and, on the diagonal, 1/s.
func (c circuit) remove(k int, meter *refine.Meter) (degree int) {
	row := c.row(k)
	sum := floats.Sum(row[:k])
	for i := k - 1; i >= 0; i-- {
		if row[i] == 0 {
			continue
		}
		degree++
		row[i] /= sum
		floats.AddScaled(c.row(i)[:i], row[i], row[:i])
		if !meter.Add(1 + i/4) {
			break
		}
	}
	row[k] = 1 / sum
	meter.Add(k)
	return degree
}

// restore puts node k back, given the resistances R among the earlier nodes:
//
//	R[k,j] = 1/s + Σᵢ p[i]·R[i,j] − ½ Σᵢ Σₗ p[i]·p[l]·R[i,l]
func (c circuit) restore(k int, mean []float64, meter *refine.Meter) {
	row := c.row(k)
	clear(mean)
	for i, share := range row[:k] {
		if share != 0 && meter.Add(1+k/4) {
			floats.AddScaled(mean, share, c.row(i)[:k])
		}
	}
	offset := row[k] - floats.Dot(row[:k], mean)/2
	for j := range mean {
		row[j] = max(mean[j]+offset, 0)
		c.row(j)[k] = row[j]
	}
	row[k] = 0
	meter.Add(4 * k)
}

// star returns r[k] = ((n − 1)·Ψ[k] − Ψ) / ((n − 1)(n − 2)), where Ψ[k] is the sum
// of the resistances from node k and Ψ is the sum over all pairs.
func (c circuit) star(meter *refine.Meter) []float64 {
	r := make([]float64, c.n)
	for k := 0; k < c.n && meter.Add(c.n); k++ {
		r[k] = floats.Sum(c.row(k))
	}
	if c.n < 3 { // the formula divides by 0; this is the solution of least norm
		floats.Scale(0.5, r)
		return r
	}
	n, total := float64(c.n), floats.Sum(r)/2
	for k, sum := range r {
		r[k] = ((n-1)*sum - total) / ((n - 1) * (n - 2))
	}
	return r
}
