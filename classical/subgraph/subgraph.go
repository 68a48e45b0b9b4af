// Package subgraph counts and lists the embeddings of a pattern in a target, in
// the framework of Sun and Luo, "In-Memory Subgraph Matching: An In-depth Study"
// (SIGMOD 2020): filter each pattern vertex's candidates, order the vertices,
// and enumerate.
//
// An embedding is a one-to-one map f from the pattern's vertices to the
// target's that keeps their labels, and under which each edge from u to u' has
// an edge of its own from f(u) to f(u') with the same label and weight. It is
// induced if the target has no other edge, loops included, among the images.
// Embeddings are maps of vertices, so a triangle has six in a triangle, and the
// empty pattern has one in any target.
package subgraph

import (
	"context"
	"errors"
	"math/big"
	"sync"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/parallel"
)

// Status says why a search ended. Unless it is Complete, the count is only a
// lower bound, and 0 does not mean that there is no embedding.
type Status string

// The ways for a search to end.
const (
	Complete Status = "complete" // every embedding was counted
	Limited  Status = "limit"    // at Options.Limit, or at the visitor's wish
	TimedOut Status = "timeout"  // at the context's deadline
)

// Result is the outcome of a search.
type Result struct {
	Count  *big.Int
	Status Status
	// Candidates is the sum of |C(u)| after filtering, by which filters are
	// compared. It is 0 if the filter left some vertex without a candidate.
	Candidates int
}

// Count counts the embeddings of a pattern. When the context's deadline passes,
// it returns the count so far as TimedOut; a cancelled context is an error.
func (t *Target) Count(ctx context.Context, pattern *graph.Graph, options Options) (Result, error) {
	return t.Each(ctx, pattern, options, nil)
}

// Each is Count, but also passes each embedding f to visit, until that returns
// false. Pattern vertex u goes to target vertex f[u]. The slice is reused, and
// the sequence is the same in every run.
func (t *Target) Each(ctx context.Context, pattern *graph.Graph, options Options, visit func(f []int) bool) (Result, error) {
	if err := errors.Join(options.Validate(), t.Accepts(pattern)); err != nil {
		return Result{}, err
	}
	result := Result{Count: new(big.Int), Status: Complete}
	q, err := newQuery(ctx, t, pattern, options)
	if err == nil {
		err = q.solve(pattern, visit, &result)
	}
	switch {
	case errors.Is(err, errEnough):
		result.Status = Limited
	case errors.Is(err, context.DeadlineExceeded):
		result.Status = TimedOut
	case err != nil:
		return Result{}, err
	}
	return result, nil
}

// solve filters, orders and enumerates, and adds what it finds to the result.
func (q *query) solve(pattern *graph.Graph, visit func([]int) bool, result *Result) error {
	if q.size > q.target.order() || !q.filter() {
		return q.err
	}
	for _, c := range q.candidates {
		result.Candidates += len(c.list)
	}
	if !q.componentsEmbed(pattern) {
		return q.err
	}

	// Threads would make the sequence of embeddings depend on chance.
	workers := 1
	if visit == nil && q.Limit == 0 && q.size > 0 {
		workers = parallel.Threads(q.Threads)
	}
	var search func(*tally)
	switch {
	case q.size == 0:
		search = func(t *tally) { t.record(nil) }
	case q.Propagate:
		search = q.newModel(workers).search
	default:
		search = q.newPlan(workers).search
	}
	if q.err != nil {
		return q.err
	}

	tallies := make([]*tally, workers)
	var running sync.WaitGroup
	for i := range tallies {
		tallies[i] = q.newTally(visit)
		if i > 0 {
			running.Go(func() { search(tallies[i]) })
		}
	}
	search(tallies[0])
	running.Wait()
	var err error
	for _, t := range tallies {
		result.Count.Add(result.Count, t.total())
		if t.err != nil {
			err = t.err
		}
	}
	return err
}
