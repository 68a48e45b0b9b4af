package qwalk

import (
	"fmt"
	"math"
)

// Times is the grid Start, Start + Step, … with Count points.
type Times struct {
	Start, Step float64
	Count       int
}

// maxCount keeps counts of points and of steps exact in a float64 and an int.
const maxCount = min(1<<52, math.MaxInt/4)

// Range returns the grid from start to end. It includes end if the steps reach
// it, up to rounding. A descending grid has a negative step.
func Range(start, end, step float64) (Times, error) {
	steps := (end - start) / step
	switch {
	case !finite(start) || !finite(end) || !finite(step):
		return Times{}, fmt.Errorf("the times run from %v to %v in steps of %v: all three must be finite", start, end, step)
	case step == 0:
		return Times{}, fmt.Errorf("the times run from %v to %v in steps of 0: give a step that is not zero", start, end)
	case steps < 0:
		return Times{}, fmt.Errorf("steps of %v never lead from %v to %v: use %v", step, start, end, -step)
	case steps >= maxCount:
		return Times{}, fmt.Errorf("steps of %v from %v to %v are too many to count", step, start, end)
	}
	rounding := min(4*epsilon*(math.Abs(start)+math.Abs(end))/math.Abs(step), 0.01)
	return Times{start, step, int(steps+rounding) + 1}, nil
}

// epsilon is the spacing of float64 at 1.
const epsilon = 0x1p-52

// At returns time i, counting from 0.
func (g Times) At(i int) float64 {
	// The conversion forbids a fused multiply-add, so all processors agree.
	t := g.Start + float64(float64(i)*g.Step)
	if math.Abs(t) < 4*epsilon*math.Abs(g.Start) {
		return 0 // 0.3 − 3·0.1 is meant to be 0, and must not count as negative
	}
	return t
}

func (g Times) last() float64 { return g.At(g.Count - 1) }

// travel returns the total time walked from 0 through the grid.
func (g Times) travel() float64 { return math.Abs(g.Start) + math.Abs(g.last()-g.Start) }

func (g Times) check(discrete bool) error {
	switch {
	case g.Count < 1:
		return fmt.Errorf("the grid has %d times: it needs at least one", g.Count)
	case !finite(g.Start) || !finite(g.last()):
		return fmt.Errorf("the times start at %v, with step %v: they must be finite", g.Start, g.Step)
	case discrete && (g.Start != math.Trunc(g.Start) || g.Step != math.Trunc(g.Step)):
		return fmt.Errorf("a discrete walk takes whole steps, but the times start at %v, with step %v", g.Start, g.Step)
	case discrete && g.travel() > maxCount:
		return fmt.Errorf("%v steps are too many to count", g.travel())
	}
	return nil
}
