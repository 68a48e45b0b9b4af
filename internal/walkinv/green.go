package walkinv

import (
	"errors"

	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/simd"
)

// maxGreen is the largest order for which the dense matrix is formed: 128 MB.
const maxGreen = 4096

// Green keys v by its row of the Green's function (z − H)⁻¹ modulo 2⁶¹ − 1: the
// diagonal entry, and the multiset of the others with their cells. That sums up
// the walks of every length. Whether the matrix is singular is an invariant too,
// and then every key is 0.
func (w *Workspace) Green(g *refine.Graph, cells []int32, z uint64, meter *refine.Meter) []uint64 {
	n := g.Order()
	w.keys = refine.Zeroed(w.keys, n)
	r := field.View(n, n, make([]uint64, n*n))
	for v := range n {
		row := r.Row(v)
		row[v] = field.Sub(field.Reduce(z), field.Reduce(refine.Salt(cells[v])))
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			row[g.Heads[arc]] = field.Neg(field.Reduce(refine.Mix(uint64(g.Colour(arc)))))
		}
	}
	err := field.Invert(meter.Context(), simd.Best(), 1, r.Data, n)
	meter.Work += GreenCost(g)
	if err != nil {
		if !errors.Is(err, field.ErrSingular) {
			meter.Fail(err)
		}
		return w.keys
	}
	for v := range n {
		row := r.Row(v)
		w.keys[v] = row[v]
		for u, entry := range row {
			w.keys[v] += refine.Mix(entry + uint64(cells[u]))
		}
	}
	return w.keys
}

// GreenCost returns the cost of Green, which is out of reach for a large graph.
func GreenCost(g *refine.Graph) int64 {
	n := int64(g.Order())
	if n > maxGreen || memory.Fits(10*float64(n*n), "a Green's function") != nil {
		return maxCost
	}
	return n * n * (n + 128) / 6
}
