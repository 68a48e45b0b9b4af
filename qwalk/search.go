package qwalk

import (
	"context"
	"errors"
	"math"
)

// Peak is a maximum of the success probability.
type Peak struct{ Time, Probability float64 }

// Search sums up the success probability over a grid of times.
type Search struct {
	// Optimal is the top of the first main peak: the time to measure. A later
	// peak counts instead only if it is at least a tenth higher. A peak ends
	// when two points in a row are below half its top.
	Optimal Peak
	// Highest is the maximum over the whole grid.
	Highest Peak
}

// Search finds the times at which the walk is most likely to be on one of the
// targets, which are usually its marked vertices. In continuous time each is
// refined between the grid's points, to 1/65,536 of a step.
func (w *Walk) Search(ctx context.Context, start *State, times Times, targets ...int) (Search, error) {
	if len(targets) == 0 {
		return Search{}, errors.New("a search needs at least one target vertex")
	}
	if err := checkVertices("target", targets, w.Order()); err != nil {
		return Search{}, err
	}
	if times.Step < 0 && times.Count > 0 {
		times = Times{times.last(), -times.Step, times.Count} // "first" means earliest
	}
	found, err := w.scan(ctx, start, times, targets)
	if err != nil || w.discrete {
		return found, err
	}
	optimal, err := w.refine(ctx, start, times, targets, found.Optimal)
	if err != nil || found.Highest == found.Optimal {
		return Search{optimal, optimal}, err
	}
	highest, err := w.refine(ctx, start, times, targets, found.Highest)
	if !highest.beats(optimal) {
		highest = optimal
	}
	return Search{optimal, highest}, err
}

// beats ignores rounding, so that the earlier of two equal peaks stands.
func (p Peak) beats(other Peak) bool { return p.Probability > other.Probability*(1+1e-12) }

func (w *Walk) scan(ctx context.Context, start *State, times Times, targets []int) (Search, error) {
	found := Search{Peak{Probability: -1}, Peak{Probability: -1}}
	low := 0 // points in a row below half the optimal peak, until it ends
	err := w.Track(ctx, start, times, targets, func(t, p float64) error {
		here := Peak{t, p}
		if here.beats(found.Highest) {
			found.Highest = here
		}
		switch top := found.Optimal; {
		case here.beats(top) && (low < 2 || here.Probability >= 1.1*top.Probability):
			found.Optimal, low = here, 0
		case here.Probability < top.Probability/2:
			low++
		case low < 2:
			low = 0
		}
		return nil
	})
	return found, err
}

// refine zooms in on a peak, and stays within the span of the grid.
func (w *Walk) refine(ctx context.Context, start *State, times Times, targets []int, peak Peak) (Peak, error) {
	const zooms, points = 4, 32
	origin, reach := max(times.Start, peak.Time-times.Step), times.Step
	before, err := w.Evolve(ctx, start, origin)
	if err != nil {
		return peak, err
	}
	for range zooms {
		from, to := max(origin, peak.Time-reach), min(times.last(), peak.Time+reach)
		reach = math.Abs(to-from) / points
		closer, err := w.scan(ctx, before, Times{from - origin, reach, points + 1}, targets)
		if err != nil {
			return peak, err
		}
		if closer.Highest.beats(peak) {
			peak = Peak{origin + closer.Highest.Time, closer.Highest.Probability}
		}
	}
	return peak, nil
}
