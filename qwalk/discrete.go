package qwalk

import "context"

// reversible is the dynamics of a unitary step. The function starts a cursor
// on a copy of the state.
type reversible func(from *State) (cursor, error)

// cursor is a state that step changes in place. Negative steps apply the inverse.
type cursor struct {
	state *State
	step  func(ctx context.Context, steps int) error
}

func (begin reversible) run(ctx context.Context, start *State, times Times, visit visitor) error {
	at, err := begin(start)
	if err != nil {
		return err
	}
	now := 0
	for i := range times.Count {
		if steps := int(times.At(i)) - now; steps != 0 {
			if err := at.step(ctx, steps); err != nil {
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
