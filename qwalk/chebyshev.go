package qwalk

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/chebyshev"
)

const (
	// chebyshevVectors counts the start, two results and the backend's workspace.
	chebyshevVectors = 7
	// longestLeap is the largest radius·|t| of one series. It keeps the
	// coefficients small and quick to compute.
	longestLeap = 1e5
)

// chebyshevPlan is a way through a grid: leap to its first time, and then take
// the rest in chunks whose times share one recurrence.
type chebyshevPlan struct {
	spectrum  chebyshev.Interval
	times     Times
	chunk     int
	tolerance float64 // of each series
	cost      float64 // roughly in nanoseconds
}

// planChebyshev picks the cheapest length of chunk. A series has radius·t terms
// and a tail of ten or more. A longer chunk shares the products of that tail
// among more times, but each of its times has more terms to add up.
func (e *evolution) planChebyshev(spectrum chebyshev.Interval, times Times) chebyshevPlan {
	n, radius := float64(e.h.Order()), spectrum.Radius()
	product, addition, call := 0.4*float64(len(e.h.Columns))+0.5*n+30, 0.5*n+5, 2*n+3000

	// Errors of successive series at worst add up, so they share the tolerance.
	series := float64(times.Count) + times.travel()*radius/longestLeap
	plan := chebyshevPlan{spectrum: spectrum, times: times, chunk: 1, tolerance: e.tolerance / series}
	terms := func(t float64) float64 { return float64(chebyshev.Terms(radius*t, plan.tolerance)) }
	plan.cost = terms(times.Start) * (product + addition)
	if times.Count == 1 {
		return plan
	}

	perTime := math.Inf(1)
	for chunk := 1; chunk <= statesAhead(times, e.h.Order(), 64); chunk *= 2 {
		span := float64(chunk) * math.Abs(times.Step)
		if chunk > 1 && radius*span > longestLeap {
			break
		}
		cost := (call+terms(span)*product)/float64(chunk) + terms((span+math.Abs(times.Step))/2)*addition
		if cost < perTime {
			plan.chunk, perTime = chunk, cost
		}
	}
	plan.cost += perTime * float64(times.Count-1)
	return plan
}

func (e *evolution) runChebyshev(ctx context.Context, start []complex128, plan chebyshevPlan, emit func(int, []complex128) error) error {
	operator, err := e.operator.get(ctx, func() (backend.Operator, error) {
		return e.backend.(backend.SparseBackend).Prepare(ctx, e.h)
	})
	if err != nil {
		return err
	}
	r := recurrence{plan: plan, operator: operator, now: mat.NewCDense(1, len(start), start), borrowed: true}
	for done := 0; done < plan.times.Count; {
		step, count := plan.times.Step, min(plan.chunk, plan.times.Count-done)
		if done == 0 {
			step, count = plan.times.Start, 1
		}
		states, err := r.advance(ctx, step, count)
		if err != nil {
			return err
		}
		for _, state := range states {
			if err := emit(done, row(state, 0)); err != nil {
				return err
			}
			done++
		}
	}
	return nil
}

// recurrence carries a state along a grid, and reuses its memory and its series.
type recurrence struct {
	plan     chebyshevPlan
	operator backend.Operator

	now      *mat.CDense
	borrowed bool          // now is the caller's start state
	spare    []*mat.CDense // nil until needed

	series backend.Series
	step   float64 // series j is for the time (j+1)·step
}

// advance returns the next count states, a step apart.
func (r *recurrence) advance(ctx context.Context, step float64, count int) ([]*mat.CDense, error) {
	if step == 0 && count == 1 {
		return []*mat.CDense{r.now}, nil
	}
	// The plan has chunks of one time wherever a step takes several leaps.
	leaps := max(1, math.Ceil(r.plan.spectrum.Radius()*math.Abs(step)/longestLeap))
	if err := r.expand(step/leaps, count); err != nil {
		return nil, err
	}
	if r.spare == nil {
		r.spare = make([]*mat.CDense, r.plan.chunk)
	}
	states := make([]*mat.CDense, count)
	for range int64(leaps) {
		for j := range states {
			if r.spare[j] == nil {
				r.spare[j] = mat.NewCDense(1, r.now.RawCMatrix().Cols, nil)
			}
			states[j] = r.spare[j]
		}
		if err := r.operator.Chebyshev(ctx, states, r.series, r.now); err != nil {
			return nil, err
		}
		r.now, r.spare[count-1] = states[count-1], r.now
		if r.borrowed {
			r.spare[count-1], r.borrowed = nil, false
		}
	}
	return states, nil
}

func (r *recurrence) expand(step float64, count int) (err error) {
	if step == r.step && count == len(r.series.Coefficients) {
		return nil
	}
	times := make([]float64, count)
	for j := range times {
		times[j] = float64(j+1) * step
	}
	r.step = step
	r.series, err = chebyshev.Exp(r.plan.spectrum, times, r.plan.tolerance)
	return err
}
