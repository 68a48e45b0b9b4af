package qwalk

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/chebyshev"
)

// Track is Run for a visitor that needs only the probability of being on any of
// the vertices, such as the success or the survival probability. For a few
// vertices of a large continuous walk on the CPU, a fine grid then costs about
// as much as its last time alone.
func (w *Walk) Track(ctx context.Context, start *State, times Times, vertices []int, visit func(t, probability float64) error) error {
	if err := cmp.Or(w.owns(start), times.check(w.discrete), checkVertices("target", vertices, w.Order())); err != nil {
		return err
	}
	vertices = distinct(vertices)
	if e, ok := w.dynamics.(*evolution); ok {
		t, err := e.newTracker(ctx, times, vertices)
		if err != nil {
			return err
		}
		if t != nil {
			return t.run(ctx, start.vector(), visit)
		}
	}
	return w.Run(ctx, start, times, func(t float64, s *State) error { return visit(t, s.Probability(vertices...)) })
}

// momentOperator also gives some rows of each Tₖ·ψ, as the CPU's operator does.
type momentOperator interface {
	backend.Operator
	Moments(ctx context.Context, dst []*mat.CDense, series backend.Series, state *mat.CDense, rows []int) ([][]complex128, error)
}

// tracker forms the whole state only at the end of each chunk of times. Within
// a chunk, a vertex's amplitude is the series summed over that vertex's moments.
type tracker struct {
	plan     chebyshevPlan
	operator momentOperator
	vertices []int
}

// maxTrackedNumbers bounds the coefficients and moments of a chunk.
const maxTrackedNumbers = 1 << 21

// newTracker returns nil if whole states are cheaper, or are all that the
// backend gives.
func (e *evolution) newTracker(ctx context.Context, times Times, vertices []int) (*tracker, error) {
	if e.solver == Eigen || times.Count < 3 {
		return nil, nil
	}
	whole, err := e.plan(ctx, times)
	if err != nil {
		return nil, err
	}
	plan, costs, watched := whole, e.termCosts(), float64(len(vertices))
	for chunk := 2; chunk < 2*times.Count; chunk *= 2 {
		count := min(chunk, times.Count-1)
		span := float64(count) * math.Abs(times.Step)
		terms := plan.terms(span)
		if plan.spectrum.Radius()*span > longestLeap || terms*(float64(count)+watched) > maxTrackedNumbers {
			break
		}
		perTime := (costs.call+terms*(costs.product+costs.addition))/float64(count) + plan.terms(span/2)*watched*costs.scalar
		expansion := float64(count) * plan.terms(span/2) * costs.coefficient
		if cost := plan.terms(times.Start)*(costs.product+costs.addition) + expansion + perTime*float64(times.Count-1); cost < plan.cost {
			plan.chunk, plan.cost = count, cost
		}
	}
	if plan.cost == whole.cost || e.choose(plan) == Eigen {
		return nil, nil
	}
	operator, err := e.prepared(ctx)
	if withMoments, ok := operator.(momentOperator); ok {
		return &tracker{plan, withMoments, vertices}, nil
	}
	return nil, err
}

func (t *tracker) run(ctx context.Context, start []complex128, visit func(t, probability float64) error) error {
	times, n := t.plan.times, len(start)
	r := recurrence{plan: t.plan, operator: t.operator, now: mat.NewCDense(1, n, start), borrowed: true}
	if _, err := r.advance(ctx, times.Start, 1); err != nil {
		return err
	}
	first := vertexSpace(n).pure(row(r.now, 0))
	if err := visit(times.Start, first.Probability(t.vertices...)); err != nil {
		return err
	}
	series, err := chebyshev.Exp(t.plan.spectrum, multiples(times.Step, t.plan.chunk), t.plan.tolerance)
	if err != nil {
		return err
	}
	for done := 1; done < times.Count; {
		sets := series.Coefficients[:min(t.plan.chunk, times.Count-done)]
		leap, next := series, r.blank(0)
		leap.Coefficients = sets[len(sets)-1:]
		moments, err := t.operator.Moments(ctx, []*mat.CDense{next}, leap, r.now, t.vertices)
		if err != nil {
			return err
		}
		r.moveTo(0)
		for _, set := range sets {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := visit(times.At(done), probabilityFrom(moments, set)); err != nil {
				return err
			}
			done++
		}
	}
	return nil
}

// probabilityFrom sums a series over the moments of each vertex. A shorter time
// never needs more terms than a longer one.
func probabilityFrom(moments [][]complex128, coefficients []complex128) (p float64) {
	for _, vertex := range moments {
		var amplitude complex128
		for k, c := range coefficients[:min(len(coefficients), len(vertex))] {
			amplitude += c * vertex[k]
		}
		p += abs2(amplitude)
	}
	return p
}
