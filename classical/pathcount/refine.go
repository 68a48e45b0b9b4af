package pathcount

import (
	"context"
	"math/big"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
)

// A Partition is a stable refinement.
type Partition struct {
	// Cells are ascending, and in the order of their first vertices.
	Cells [][]int
	// Iterations is the number of rounds in which some cell was split.
	Iterations int
}

// Mappings returns how many bijections keep every cell: the product of the
// factorials of their sizes.
func (p Partition) Mappings() *big.Int {
	product := big.NewInt(1)
	for _, cell := range p.Cells {
		product.Mul(product, new(big.Int).MulRange(1, int64(len(cell))))
	}
	return product
}

// Refine returns the stable refinement of the partition of g by vertex labels
// and loops. It goes in whole rounds, as the paper does.
func (inv Invariant) Refine(ctx context.Context, g *graph.Graph) (Partition, error) {
	r, err := inv.start(ctx, g)
	if err != nil {
		return Partition{}, err
	}
	iterations := r.stabilise()
	if r.meter.Err != nil {
		return Partition{}, r.meter.Err
	}
	cells := make([][]int, len(r.sizes))
	for v, cell := range r.cell {
		cells[cell] = append(cells[cell], v)
	}
	return Partition{cells, iterations}, nil
}

// Iterations is the measure by which the paper compares invariants. It refines
// g, gives the first vertex that shares a cell one of its own, refines again, and
// so on until each vertex is alone. It returns the sum of the iterations.
func (inv Invariant) Iterations(ctx context.Context, g *graph.Graph) (int, error) {
	r, err := inv.start(ctx, g)
	if err != nil {
		return 0, err
	}
	iterations := r.stabilise()
	for v := 0; v < g.Order() && r.meter.Err == nil; v++ {
		if r.sizes[r.cell[v]] > 1 {
			r.split(func(u int32) uint64 { return uint64(min(int(u)^v, 1)) })
			iterations += r.stabilise()
		}
	}
	if r.meter.Err != nil {
		return 0, r.meter.Err
	}
	return iterations, nil
}

// rounds refines by the definition. The search reaches the same partitions by a
// faster route, which has no rounds to count.
type rounds struct {
	relation *refine.Graph
	cell     []int32 // by vertex
	sizes    []int   // by cell
	meter    refine.Meter
}

func (inv Invariant) start(ctx context.Context, g *graph.Graph) (*rounds, error) {
	if err := csr.Given(g); err != nil {
		return nil, err
	}
	inv, err := inv.complete()
	if err != nil {
		return nil, err
	}
	r := &rounds{cell: make([]int32, g.Order()), meter: refine.NewMeter(ctx)}
	encoded := new(refine.Encoder).Encode(csr.Of(g), &r.meter)
	if r.meter.Err == nil {
		r.relation = (&relater{Invariant: inv, meter: &r.meter}).relate(encoded)
		r.split(func(v int32) uint64 { return uint64(encoded.Tint(v)) })
	}
	return r, r.meter.Err
}

// stabilise splits by the invariant until no cell splits.
func (r *rounds) stabilise() (iterations int) {
	for len(r.sizes) < len(r.cell) && r.split(r.invariant) {
		iterations++
	}
	return iterations
}

// invariant hashes the multiset of the cells and colours that v is related to.
func (r *rounds) invariant(v int32) uint64 {
	sum, first := uint64(r.relation.Tint(v)), r.relation.Offsets[v]
	for i, u := range r.relation.Row(v) {
		sum += refine.Mix(uint64(r.cell[u])<<32 | uint64(r.relation.Colour(first+i)))
	}
	r.meter.Add(len(r.relation.Row(v)))
	return sum
}

// split cuts every cell by a value, and reports whether that made new cells.
func (r *rounds) split(value func(v int32) uint64) bool {
	type key struct {
		cell  int32
		value uint64
	}
	before := len(r.sizes)
	number, next := make(map[key]int32, before), make([]int32, len(r.cell))
	r.sizes = r.sizes[:0]
	for v, old := range r.cell {
		if !r.meter.Add(8) {
			return false
		}
		k := key{old, value(int32(v))}
		cell, known := number[k]
		if !known {
			cell = int32(len(r.sizes))
			number[k], r.sizes = cell, append(r.sizes, 0)
		}
		next[v] = cell
		r.sizes[cell]++
	}
	r.cell = next
	return len(r.sizes) > before
}
