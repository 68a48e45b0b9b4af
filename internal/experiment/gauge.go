package experiment

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// mostHeld bounds the vertices and edges of the pairs that a gauge keeps.
const mostHeld = 1 << 23

// A gauge measures the memory of each method on the largest pair of each group.
// Go counts the heap for the whole process, so that cannot be done while the
// workers run: the gauge keeps those pairs and runs them again, one at a time.
type gauge struct {
	budget  time.Duration
	largest map[string]sweep.Pair // with no graph if it was too large to keep
	held    int
}

func newGauge(budget time.Duration) *gauge {
	return &gauge{budget: budget, largest: map[string]sweep.Pair{}}
}

func size(p sweep.Pair) int {
	if p.G == nil {
		return 0
	}
	return 1 + p.G.Order() + p.G.Size()
}

// lacks reports whether the gauge has yet to see a pair of a group.
func (g *gauge) lacks(group string) bool {
	_, seen := g.largest[group]
	return !seen && g.budget > 0
}

// watch keeps the largest of the pairs as they go by.
func (g *gauge) watch(pairs iter.Seq2[sweep.Pair, error]) iter.Seq2[sweep.Pair, error] {
	if g.budget == 0 {
		return pairs
	}
	return func(yield func(sweep.Pair, error) bool) {
		for p, err := range pairs {
			if kept, seen := g.largest[p.Group]; size(p) > size(kept) && (!seen || kept.G != nil) {
				g.held -= size(kept)
				if kept = p; g.held+size(p) > mostHeld {
					kept = sweep.Pair{}
				}
				g.largest[p.Group] = kept
				g.held += size(kept)
			}
			if !yield(p, err) {
				return
			}
		}
	}
}

// measure goes through the rows, quickest first, for as long as the budget lasts.
func (g *gauge) measure(ctx context.Context, methods []iso.Method, rows []sweep.Row, pairTimeout time.Duration) (measured []runfolder.Memory) {
	ctx, cancel := context.WithTimeout(ctx, g.budget)
	defer cancel()
	deadline, _ := ctx.Deadline()
	mean := func(r sweep.Row) float64 { return r.Seconds / float64(r.Pairs) }
	slices.SortStableFunc(rows, func(a, b sweep.Row) int { return cmp.Compare(mean(a), mean(b)) })

	for _, row := range rows {
		if ctx.Err() != nil || mean(row) > time.Until(deadline).Seconds() {
			break
		}
		p := g.largest[row.Group]
		if p.G == nil {
			continue
		}
		resolved, err := await.Sized(ctx, size(p), func() (sweep.Pair, error) { return p.Resolved(), nil })
		if err != nil {
			break
		}
		only := sweep.All(sweep.Group{Pairs: 1, Pair: func(int) (sweep.Pair, error) { return resolved, nil }})
		method := methods[slices.IndexFunc(methods, func(m iso.Method) bool { return m.Name() == row.Method })]
		answered := false
		peak := memory.Peak(func() {
			// A run that fails or is cut short only leaves its row unmeasured.
			_ = sweep.Run(ctx, only, []iso.Method{method}, sweep.Options{Workers: 1, PairTimeout: pairTimeout}, func(r sweep.Record) error {
				answered = r.Failure == "" && (pairTimeout == 0 || r.Seconds < pairTimeout.Seconds())
				return nil
			})
		})
		if answered {
			measured = append(measured, runfolder.Memory{Group: row.Group, Method: row.Method, Vertices: p.G.Order(), Bytes: peak})
		}
	}
	return measured
}
