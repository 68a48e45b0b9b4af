package sparse

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/parallel"
)

// Moments is Chebyshev for a single state, and also returns the given rows of
// every term: moments[i][k] is entry rows[i] of Tₖ·ψ. Those rows of any shorter
// series then follow without touching a vector.
func (op *operator) Moments(ctx context.Context, dst []*mat.CDense, series backend.Series, state *mat.CDense, rows []int) ([][]complex128, error) {
	if op.tiles == nil {
		return nil, errClosed
	}
	if err := series.Validate(op.n, dst, state); err != nil {
		return nil, err
	}
	team := parallel.NewTeam(op.threads)
	defer team.Close()
	g := op.group(team, state)[0]
	r := op.newRecurrence(g, dst, series)
	r.watched = map[int][]watchedRow{}
	moments := make([][]complex128, len(rows))
	for i, place := range rows {
		moments[i] = make([]complex128, r.terms)
		moments[i][0] = state.At(0, place)
		if op.place != nil {
			place = int(op.place[place])
		}
		tile := place >> op.tileShift
		r.watched[tile] = append(r.watched[tile], watchedRow{place * r.lanes, moments[i]})
	}
	return moments, r.run(ctx, team, g, state)
}

type watchedRow struct {
	at      int // its first number in a term
	moments []complex128
}

// record notes the watched rows of a tile of Tₖ.
func (r *recurrence) record(k, tile int, term []float64) {
	for _, w := range r.watched[tile] {
		if w.moments[k] = complex(term[w.at], 0); r.lanes > 1 {
			w.moments[k] = complex(term[w.at], term[w.at+1])
		}
	}
}
