package qwalk

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// advance moves the entries of a state on by a time that is not negative.
type advance func(ctx context.Context, x []complex128, t float64) error

// runForwards runs dynamics that cannot be undone. It takes a descending grid in
// blocks, each computed upwards from the start and then visited in reverse.
func runForwards(ctx context.Context, move advance, start *State, times Times, visit visitor) error {
	if earliest := min(times.Start, times.last()); earliest < 0 {
		return fmt.Errorf("time %v is negative, and a walk with classical jumps cannot run backwards", earliest)
	}
	if times.Step >= 0 {
		s := start.Clone()
		for i, t := 0, times.Start; i < times.Count; i, t = i+1, times.Step {
			if err := move(ctx, s.values, t); err != nil {
				return err
			}
			if err := visit(i, s); err != nil {
				return err
			}
		}
		return nil
	}
	size := statesAhead(times, len(start.values), 4096)
	for first := 0; first < times.Count; first += size {
		count := min(size, times.Count-first)
		var block []*State
		err := runForwards(ctx, move, start, Times{times.At(first + count - 1), -times.Step, count}, func(_ int, s *State) error {
			block = append(block, s.Clone())
			return nil
		})
		if err != nil {
			return err
		}
		slices.Reverse(block)
		for i, s := range block {
			if err := visit(first+i, s); err != nil {
				return err
			}
		}
	}
	return nil
}

// generator is the right side of a master equation x′ = (G − shift)·x.
type generator struct {
	apply func(dst, x []complex128) // dst = G·x
	norm  float64                   // at least ‖G‖
	shift float64
}

// longestPiece is the largest t‖G‖ of one Taylor series. Its terms rise to
// about exp(t‖G‖), and cancellation loses that factor of accuracy.
const longestPiece = 3

// exponential solves the equation by Taylor series over short pieces of time,
// each summed until the next term is below rounding.
func (g generator) exponential(entries int) advance {
	term, next := make([]complex128, entries), make([]complex128, entries)
	return func(ctx context.Context, x []complex128, t float64) error {
		if !(t*g.norm <= maxPhase) {
			return fmt.Errorf("time %v at a rate of %.3g is out of reach: use shorter times", t, g.norm)
		}
		pieces := math.Ceil(t * g.norm / longestPiece)
		h := t / pieces
		for range int64(pieces) {
			decay := math.Exp(-h * g.shift)
			for i := range x {
				x[i] = scaled(decay, x[i])
			}
			copy(term, x)
			for k, bound := 1.0, h*g.norm; bound > epsilon/1024; k, bound = k+1, bound*h*g.norm/(k+1) {
				if err := ctx.Err(); err != nil {
					return err
				}
				g.apply(next, term)
				for i, y := range next {
					term[i] = scaled(h/k, y)
					x[i] += term[i]
				}
			}
		}
		return nil
	}
}
