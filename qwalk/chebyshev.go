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

// terms returns the length of the series for a time.
func (p chebyshevPlan) terms(t float64) float64 {
	return float64(chebyshev.Terms(p.spectrum.Radius()*t, p.tolerance))
}

// termCosts are rough nanoseconds.
type termCosts struct {
	product, addition   float64 // to make a term, and to add it to a state
	coefficient, scalar float64 // to make its coefficient, and to add it to one amplitude
	call                float64 // to start a recurrence
}

func (e *evolution) termCosts() termCosts {
	n := float64(e.h.Order())
	return termCosts{product: 0.4*float64(len(e.h.Columns)) + 0.5*n + 30, addition: 0.25*n + 5, coefficient: 15, scalar: 1.5, call: 2*n + 3000}
}

// planChebyshev picks the cheapest length of chunk. A series has radius·t terms
// and a tail of ten or more. A longer chunk shares the products of that tail
// among more times, but each of its times has more terms to add up.
func (e *evolution) planChebyshev(spectrum chebyshev.Interval, times Times) chebyshevPlan {
	costs, radius := e.termCosts(), spectrum.Radius()

	// Errors of successive series at worst add up, so they share the tolerance.
	series := float64(times.Count) + times.travel()*radius/longestLeap
	plan := chebyshevPlan{spectrum: spectrum, times: times, chunk: 1, tolerance: e.tolerance / series}
	plan.cost = plan.terms(times.Start) * (costs.product + costs.addition)
	if times.Count == 1 {
		return plan
	}

	perTime := math.Inf(1)
	for chunk := 1; chunk <= statesAhead(times, e.h.Order(), 64); chunk *= 2 {
		span := float64(chunk) * math.Abs(times.Step)
		if chunk > 1 && radius*span > longestLeap {
			break
		}
		cost := (costs.call+plan.terms(span)*costs.product)/float64(chunk) + plan.terms((span+math.Abs(times.Step))/2)*costs.addition
		if cost < perTime {
			plan.chunk, perTime = chunk, cost
		}
	}
	plan.cost += perTime * float64(times.Count-1)
	return plan
}

func (e *evolution) prepared(ctx context.Context) (backend.Operator, error) {
	return e.operator.get(ctx, func() (backend.Operator, error) {
		return e.backend.(backend.SparseBackend).Prepare(ctx, e.h)
	})
}

func (e *evolution) runChebyshev(ctx context.Context, start []complex128, plan chebyshevPlan, emit func(int, []complex128) error) error {
	operator, err := e.prepared(ctx)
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
	states := make([]*mat.CDense, count)
	for range int64(leaps) {
		for j := range states {
			states[j] = r.blank(j)
		}
		if err := r.operator.Chebyshev(ctx, states, r.series, r.now); err != nil {
			return nil, err
		}
		r.moveTo(count - 1)
	}
	return states, nil
}

// blank returns spare state j.
func (r *recurrence) blank(j int) *mat.CDense {
	if r.spare == nil {
		r.spare = make([]*mat.CDense, r.plan.chunk)
	}
	if r.spare[j] == nil {
		r.spare[j] = mat.NewCDense(1, r.now.RawCMatrix().Cols, nil)
	}
	return r.spare[j]
}

// moveTo makes spare state j the present one.
func (r *recurrence) moveTo(j int) {
	r.now, r.spare[j] = r.spare[j], r.now
	if r.borrowed {
		r.spare[j], r.borrowed = nil, false
	}
}

func (r *recurrence) expand(step float64, count int) (err error) {
	if step == r.step && count == len(r.series.Coefficients) {
		return nil
	}
	r.step = step
	r.series, err = chebyshev.Exp(r.plan.spectrum, multiples(step, count), r.plan.tolerance)
	return err
}

func multiples(step float64, count int) []float64 {
	times := make([]float64, count)
	for j := range times {
		times[j] = float64(j+1) * step
	}
	return times
}
