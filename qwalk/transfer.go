package qwalk

import (
	"context"
	"math"
	"math/cmplx"
)

// Transfer says how well a walk carries a state from one vertex to another.
type Transfer struct {
	// Perfect reports a time at which the whole state is on the target.
	Perfect bool
	// Time is the first such time, and 0 if there is none. From a vertex to
	// itself it is the period, or 0 if the state never leaves.
	Time float64
	// Bound is (Σ |E[to,from]|)², over the projectors E on the eigenspaces. The
	// probability of the target never exceeds it, so a bound below 1 rules
	// perfect transfer out.
	Bound float64
}

const (
	// transferTolerance is the error allowed in the amplitude of a perfect
	// transfer. It is far below what a near miss reaches in transferTurns tries.
	transferTolerance = 1e-8
	transferTurns     = 10_000
)

// PerfectTransfer looks for perfect state transfer, from the spectrum.
//
// The amplitude at the target is Σ E[to,from]·exp(−iλt), and has modulus 1 only
// when all its terms are in phase. The two terms nearest in λ are so once in
// each turn of one against the other. The first 10,000 of those times are
// tried, and one counts if the terms are in phase to 1e-8.
func (w *Continuous) PerfectTransfer(ctx context.Context, from, to int) (Transfer, error) {
	if err := checkVertices("transfer", []int{from, to}, w.Order()); err != nil {
		return Transfer{}, err
	}
	energies, spaces, err := w.evolution.eigenspaces(ctx)
	if err != nil {
		return Transfer{}, err
	}
	var terms []wave
	reach := 0.0
	for k, vectors := range spaces {
		var entry complex128
		for _, vector := range vectors {
			entry += vector[to] * cmplx.Conj(vector[from])
		}
		size, phase := cmplx.Polar(entry)
		if reach += size; size > transferTolerance {
			terms = append(terms, wave{size, phase, energies[k]})
		}
	}
	result := Transfer{Bound: min(reach*reach, 1)}
	if reach >= 1-transferTolerance {
		result.Time, result.Perfect = firstInPhase(terms)
	}
	return result, nil
}

// wave is size·exp(i(phase − energy·t)).
type wave struct{ size, phase, energy float64 }

// firstInPhase takes waves that ascend in energy.
func firstInPhase(waves []wave) (t float64, ok bool) {
	if len(waves) == 1 {
		return 0, true
	}
	low, high := waves[0], waves[1]
	for i, w := range waves[1:] {
		if w.energy-waves[i].energy < high.energy-low.energy {
			low, high = waves[i], w
		}
	}
	lag := math.Remainder(high.phase-low.phase, 2*math.Pi)
	if lag <= transferTolerance {
		lag += 2 * math.Pi
	}
	for turn := range transferTurns {
		t = (lag + 2*math.Pi*float64(turn)) / (high.energy - low.energy)
		miss := 0.0
		for _, w := range waves {
			miss += w.size * math.Abs(math.Remainder(w.phase-low.phase-(w.energy-low.energy)*t, 2*math.Pi))
		}
		if miss <= transferTolerance {
			return t, true
		}
	}
	return 0, false
}
