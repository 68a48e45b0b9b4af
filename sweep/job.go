package sweep

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/footprint"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/iso"
)

// sharedPair is a pair whose copy and truth are found by the first of its jobs.
type sharedPair struct {
	given Pair

	once     sync.Once
	resolved Pair
	regular  bool
	err      error
}

func (s *sharedPair) resolve(ctx context.Context, options Options) (Pair, error) {
	s.once.Do(func() {
		g := s.given.G
		s.regular = isRegular(g)
		s.resolved, s.err = await.Sized(ctx, g.Order()+g.Size(), func() (Pair, error) { return s.given.Resolved(), nil })
		if s.err == nil && s.resolved.Truth == iso.Undecided && options.Oracle != nil {
			var answer Record
			if answer, s.err = match(ctx, options.Oracle, s.resolved, options.PairTimeout); answer.Proven {
				s.resolved.Truth = answer.Verdict
			}
		}
	})
	return s.resolved, s.err
}

func isRegular(g *graph.Graph) bool {
	for v := range g.Order() {
		if g.Degree(v) != g.Degree(0) || g.InDegree(v) != g.Degree(0) {
			return false
		}
	}
	return true
}

// A job is one method on one pair.
type job struct {
	pair     *sharedPair
	method   iso.Method
	sequence int
}

func (j job) run(ctx context.Context, options Options, budget *footprint.Budget) (Record, error) {
	p, err := j.pair.resolve(ctx, options)
	if err != nil {
		return Record{}, err
	}
	defer budget.Take(j.method, p.G)()
	if err := ctx.Err(); err != nil {
		return Record{}, err
	}
	r, err := match(ctx, j.method, p, options.PairTimeout)
	r.Regular = j.pair.regular
	return r, err
}

// match times a method on a resolved pair. If ctx ends before a verdict there is
// no record, since one would say Undecided of work that was never done.
func match(ctx context.Context, m iso.Method, p Pair, timeout time.Duration) (Record, error) {
	bounded := ctx
	if timeout > 0 {
		var cancel context.CancelFunc
		bounded, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	r := Record{Group: p.Group, Pair: p.Index, Method: m.Name(), Vertices: p.G.Order(), Edges: p.G.Size(), Truth: p.Truth}
	start := time.Now()
	result, err := guarded(bounded, m, p.G, p.H)
	r.Seconds = time.Since(start).Seconds()

	if err != nil && bounded.Err() != nil {
		result, err = iso.Abort(err) // a method may return the context's error
	}
	if err != nil {
		if r.Failure = failureOf(err); r.Failure == "" {
			return r, fmt.Errorf("%s on pair %d of %s: %w", r.Method, p.Index, p.Group, err)
		}
		r.Reason = err.Error()
		return r, nil
	}
	if result.Verdict == iso.Isomorphic {
		checked := iso.Verify(p.G, p.H, result.Mapping)
		if r.Mapping = checked.Mapping; checked.Verdict != iso.Isomorphic || result.Reason == "" {
			result = checked
		}
		result.Proven = checked.Proven
	}
	if result.Verdict == iso.Undecided && ctx.Err() != nil {
		return r, ctx.Err()
	}
	r.Verdict, r.Proven, r.Reason = result.Verdict, result.Proven, result.Reason
	return r, nil
}

var errPanic = errors.New("panic")

// guarded turns a method's panic into an error.
func guarded(ctx context.Context, m iso.Method, g, h *graph.Graph) (result iso.Result, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("%w: %v", errPanic, value)
		}
	}()
	return m.Match(ctx, g, h)
}

// failureOf returns "" for an error that is no fault of the pair, such as a
// broken device. Recording that one would spoil every pair after it.
func failureOf(err error) Failure {
	switch {
	case errors.Is(err, errPanic):
		return Panicked
	case errors.Is(err, iso.ErrUnsupported):
		return Unsupported
	case errors.Is(err, memory.ErrTooLarge):
		return TooLarge
	}
	return ""
}
