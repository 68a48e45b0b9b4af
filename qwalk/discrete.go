package qwalk

import "context"

// reversible is the dynamics of a unitary step. The function starts a cursor,
// on a copy of the state, that applies either the step or its inverse.
type reversible func(from *State, backward bool) (cursor, error)

// cursor is a state that step changes in place.
type cursor struct {
	state *State
	step  func(ctx context.Context, steps int) error
}

func (begin reversible) run(ctx context.Context, start *State, times Times, visit visitor) error {
	at, now, heading := cursor{state: start}, 0, 0
	for i := range times.Count {
		if steps := int(times.At(i)) - now; steps != 0 {
			if sign := max(-1, min(steps, 1)); sign != heading {
				turned, err := begin(at.state, sign < 0)
				if err != nil {
					return err
				}
				at, heading = turned, sign
			}
			if err := at.step(ctx, heading*steps); err != nil {
				return err
			}
			now += steps
		}
		if err := visit(i, at.state); err != nil {
			return err
		}
	}
	return nil
}
