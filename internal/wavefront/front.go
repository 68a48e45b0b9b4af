package wavefront

import (
	"context"
	"math"
	"sort"
	"sync/atomic"

	"github.com/qwbench/qwbench/internal/parallel"
)

// A Kernel is a linear update. Steps are numbered from 1.
type Kernel interface {
	// Advance takes a tile through a step. It is called once the tile and its
	// neighbours have taken the step before, and before any of them takes the
	// next. A tile's first steps are left out while all its inputs are zero.
	Advance(worker, step, tile int)

	// Nonzero reports whether a tile holds anything but zeros after the step
	// that it has just taken.
	Nonzero(step, tile int) bool
}

// Cost describes one step of a typical tile.
type Cost struct {
	Work  int // numbers read
	Bytes int // memory touched
}

const (
	cacheBytes = 4 << 20 // what a thread's sweep may keep in use
	maxDepth   = 32      // steps in a sweep
	taskWork   = 1 << 15 // the least work that repays handing it to a thread
	never      = math.MaxInt64
)

// Front is the progress of one wave.
type Front struct {
	plan   *Plan
	kernel Kernel
	cost   Cost
	step   int
	since  []atomic.Int64 // the step from which each tile has been nonzero
}

// Start begins a wave at step 0, on the tiles that are marked nonzero.
func (p *Plan) Start(kernel Kernel, cost Cost, nonzero []bool) *Front {
	f := &Front{plan: p, kernel: kernel, cost: cost, since: make([]atomic.Int64, len(nonzero))}
	for tile := range nonzero {
		if !nonzero[tile] && p.neighbours != nil {
			f.since[tile].Store(never)
		}
	}
	return f
}

// Step returns the number of steps taken.
func (f *Front) Step() int { return f.step }

// Advance takes that many more steps. If the context ends first, the tiles are
// left at different steps.
func (f *Front) Advance(ctx context.Context, team *parallel.Team, steps int) error {
	for steps > 0 && ctx.Err() == nil {
		depth := f.sweep(ctx, team, steps)
		f.step, steps = f.step+depth, steps-depth
	}
	return ctx.Err()
}

// sweep takes at least one of the steps and returns how many.
//
// Each band of levels goes to a thread, which can advance all but a triangle at
// each end without its neighbours. The triangles, or seams, come afterwards:
//
//	step 3   ──band──╲─seam─╱──band──
//	step 2   ─────────╲────╱─────────
//	step 1   ──────────╲──╱──────────
func (f *Front) sweep(ctx context.Context, team *parallel.Team, steps int) int {
	p := f.plan
	depth := min(steps, maxDepth, max(cacheBytes/max(p.widest*f.cost.Bytes, 1), 1))
	low, high := f.reached()
	low, high = max(low-depth, 0), min(high+depth, p.levels())
	tiles := p.span(low, high)

	cuts := f.cut(low, high, min(team.Size(), 1+len(tiles)*f.cost.Work*depth/taskWork))
	bands := len(cuts) - 1
	if bands > 1 {
		// Seams must not meet. With few threads they must be small too, since
		// there is one seam fewer than threads.
		for band := range bands {
			depth = min(depth, (cuts[band+1]-cuts[band])*min(bands, 8)/16)
		}
	}
	if depth < 2 {
		f.stepTogether(ctx, team, tiles)
		return 1
	}

	team.For(bands, func(worker, band int) {
		first, end := cuts[band], cuts[band+1]
		// Each step trails the one before it by a level.
		for lead := first; lead < end+depth-1 && ctx.Err() == nil; lead++ {
			for s := max(lead-end+1, 0); s < min(depth, lead-first+1); s++ {
				level := lead - s
				if inSeam := band > 0 && level < first+s || band < bands-1 && level >= end-s; !inSeam {
					f.advance(worker, f.step+1+s, p.span(level, level+1))
				}
			}
		}
	})
	team.For(bands-1, func(worker, seam int) {
		for s := 1; s < depth && ctx.Err() == nil; s++ {
			f.advance(worker, f.step+1+s, p.span(cuts[seam+1]-s, cuts[seam+1]+s))
		}
	})
	return depth
}

// stepTogether takes the tiles through one step, in any order.
func (f *Front) stepTogether(ctx context.Context, team *parallel.Team, tiles []int32) {
	size := 1 + taskWork/max(f.cost.Work, 1)
	team.For(parallel.Chunks(len(tiles), size), func(worker, i int) {
		if ctx.Err() == nil {
			first, end := parallel.Chunk(len(tiles), size, i)
			f.advance(worker, f.step+1, tiles[first:end])
		}
	})
}

// reached returns the range of the levels that have a nonzero tile.
func (f *Front) reached() (low, high int) {
	p := f.plan
	first, end := 0, len(p.order)
	for first < end && f.since[p.order[first]].Load() == never {
		first++
	}
	for first < end && f.since[p.order[end-1]].Load() == never {
		end--
	}
	return sort.SearchInts(p.starts, first+1) - 1, sort.SearchInts(p.starts, end)
}

// cut divides a range of levels into bands of about as many tiles each, and
// returns their boundaries.
func (f *Front) cut(low, high, bands int) []int {
	starts := f.plan.starts
	cuts := make([]int, bands+1)
	for band := range cuts {
		cuts[band] = sort.SearchInts(starts, starts[low]+(starts[high]-starts[low])*band/bands)
	}
	return cuts
}

func (f *Front) advance(worker, step int, tiles []int32) {
	for _, tile := range tiles {
		zero := f.since[tile].Load() == never
		if zero && !f.fed(step, tile) {
			continue
		}
		f.kernel.Advance(worker, step, int(tile))
		if zero && f.kernel.Nonzero(step, int(tile)) {
			f.since[tile].Store(int64(step))
		}
	}
}

// fed reports whether a neighbour was nonzero before the step. One that has run
// ahead does not count, so the answer does not depend on the schedule.
func (f *Front) fed(step int, tile int32) bool {
	for _, other := range f.plan.neighbours[tile] {
		if f.since[other].Load() < int64(step) {
			return true
		}
	}
	return false
}
