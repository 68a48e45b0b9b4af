package sparse

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/wavefront"
)

// A recurrence computes Tₖ = 2·H̃·Tₖ₋₁ − Tₖ₋₂ for a group of states, with
// H̃ = (H − center)/radius, T₀ = ψ and T₁ = H̃·ψ.
//
// The latest terms stay in a ring. Each time that a tile's ring is full it is
// added to every result at once, so a result is read and written once per turn
// and not once per term.
type recurrence struct {
	op *operator
	kernels
	lanes int

	ring   []float64
	slots  int // terms in the ring
	stride int // numbers from one term to the next

	first, later factors // of step 1 and of the others
	terms        int
	coefficients [][]complex128
	alternating  []*alternating   // by series; nil where the general sum is needed
	results      [][][]complex128 // by series and state, in the operator's numbering until the end
	summed       []bool           // whether each tile's part of the results has been written

	watched map[int][]watchedRow // by tile
}

// maxSlots is where a longer ring stops saving more than it costs in cache.
const maxSlots = 32

// leastToAlternate is the order that repays checking the form of a series.
const leastToAlternate = 128

func (r *recurrence) run(ctx context.Context, team *parallel.Team, g group, states *mat.CDense) error {
	op := r.op
	ring, zero, err := op.takeWorkspace(r.slots * r.stride)
	if err != nil {
		return err
	}
	defer op.returnWorkspace(ring)
	r.ring = ring

	nonzero := r.load(team, g, states, zero)
	cost := wavefront.Cost{
		Work:  op.cost.Work * r.lanes,
		Bytes: op.cost.Bytes + (8*r.lanes*r.slots+16*len(g.states)*len(r.results))<<op.tileShift,
	}
	if err := op.plan.Start(r, cost, nonzero).Advance(ctx, team, r.terms-1); err != nil {
		return err
	}
	for _, block := range r.results {
		for _, result := range block {
			r.finish(team, result)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (op *operator) newRecurrence(g group, dst []*mat.CDense, series backend.Series) *recurrence {
	r := &recurrence{
		op:           op,
		kernels:      selectKernels(op.tier, op.field, g.lanes),
		lanes:        g.lanes,
		first:        factors{hop: op.scale / series.Radius, scale: 1 / series.Radius, center: series.Center},
		terms:        max(series.Terms(), 2), // sums are made only after a step
		coefficients: series.Coefficients,
		results:      make([][][]complex128, len(dst)),
		alternating:  make([]*alternating, len(dst)),
		summed:       make([]bool, len(op.tiles)),
	}
	r.later = factors{hop: 2 * r.first.hop, scale: 2 * r.first.scale, center: series.Center, keep: 1}
	r.slots = min(2*max(len(dst), 1), maxSlots, r.terms) // so each turn starts on an even term
	// Each term ends with the row of zeros. An odd number of cache lines apart,
	// the terms of a row do not compete for one cache set.
	r.stride = (padded(op.n)/height*g.lanes + 1 | 1) * 8
	for j, block := range dst {
		if g.lanes == 2 && len(dst) > 1 && op.n >= leastToAlternate {
			r.alternating[j] = asAlternating(series.Coefficients[j])
		}
		for _, state := range g.states {
			memory.PreferHugePages(row(block, state))
			r.results[j] = append(r.results[j], row(block, state))
		}
	}
	return r
}

func (r *recurrence) term(k int) []float64 { return r.ring[k%r.slots*r.stride:][:r.stride] }

func (r *recurrence) rows(tile int) (first, end int) {
	return parallel.Chunk(r.op.n, 1<<r.op.tileShift, tile)
}

// load sets T₀ and reports which tiles are nonzero. Whatever will be read before
// it is written gets cleared, unless the whole ring is zero already.
func (r *recurrence) load(team *parallel.Team, g group, states *mat.CDense, zero bool) []bool {
	nonzero := make([]bool, len(r.op.tiles))
	team.For(len(nonzero), func(_, tile int) {
		first, end := r.rows(tile)
		for i, state := range g.states {
			r.op.load(r.ring[2*i:], r.lanes, row(states, state), first, end)
		}
		nonzero[tile] = anyNonzero(r.ring[first*r.lanes : end*r.lanes])
		if !zero && !nonzero[tile] {
			for k := 1; k < r.slots; k++ {
				clear(r.term(k)[first*r.lanes : end*r.lanes])
			}
		}
	})
	for k := range r.slots {
		clear(r.term(k)[r.op.n*r.lanes:])
	}
	return nonzero
}

// Advance computes a tile of Tₖ.
func (r *recurrence) Advance(_, k, tile int) {
	t, f := &r.op.tiles[tile], &r.later
	if k == 1 {
		f = &r.first
	}
	first, _ := r.rows(tile)
	y, x := r.term(k), r.term(k-1)
	r.step(t, first, y, x, r.term(max(k-2, 0)), f)
	for i := range t.hubs {
		t.hubs[i].add(y, x, r.lanes, f.hop)
	}
	r.record(k, tile, y)
	if inRing := k%r.slots + 1; inRing == r.slots || k == r.terms-1 {
		r.addTerms(tile, k+1-inRing, k+1)
	}
}

// Nonzero reports whether the wave has reached a tile of Tₖ.
func (r *recurrence) Nonzero(k, tile int) bool {
	first, end := r.rows(tile)
	return anyNonzero(r.term(k)[first*r.lanes : end*r.lanes])
}

// addTerms adds the terms from low up to high, which are in the ring from its
// start, to a tile of every result.
func (r *recurrence) addTerms(tile, low, high int) {
	first, end := r.rows(tile)
	for j, set := range r.coefficients {
		c := set[min(low, len(set)):min(high, len(set))]
		switch a := r.alternating[j]; {
		case len(c) == 0 && r.summed[tile]:
		case len(c) > 0 && a != nil:
			r.alternate(r.results[j][0][first:end], a.unit, a.weights[low:][:len(c)], r.ring[first*2:], r.stride, r.summed[tile])
		default:
			for i, result := range r.results[j] {
				r.sum(result[first:end], c, r.ring[first*r.lanes+2*i:], r.stride, r.summed[tile])
			}
		}
	}
	if !r.summed[tile] { // storing every time would pass the cache line between cores
		r.summed[tile] = true
	}
}

// finish clears the tiles of a result that the wave never reached, and returns
// it to the caller's numbering.
func (r *recurrence) finish(team *parallel.Team, result []complex128) {
	team.For(len(r.summed), func(_, tile int) {
		if first, end := r.rows(tile); !r.summed[tile] {
			clear(result[first:end])
		}
	})
	r.op.restore(team, result, r.ring)
}
