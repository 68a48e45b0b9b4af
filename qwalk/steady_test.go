package qwalk

import (
	"math/rand/v2"
	"testing"
)

func TestLindbladLimitJoinsItsEnds(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 21))
	for range 20 {
		g := randomGraph(rng, 5, 0)
		for omega, end := range []*Walk{must(NewContinuous(g, ContinuousOptions{})).Walk, must(NewClassical(g, ClassicalOptions{}))} {
			w := must(NewLindblad(g, LindbladOptions{Omega: float64(omega)}))
			got, want := must(w.AverageMixing(t.Context())), must(end.AverageMixing(t.Context()))
			wantClose(t, "mixing", got.RawMatrix().Data, want.RawMatrix().Data, 1e-9)
		}
	}
}

func TestLindbladLimitIsALongTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(22, 22))
	for trial := range 10 {
		g := randomGraph(rng, 4, 0)
		w := must(NewLindblad(g, LindbladOptions{Omega: 0.6, Sinks: map[int]float64{0: float64(trial % 2)}}))
		start := randomState(rng, w)
		wantClose(t, "limit", must(w.Limiting(t.Context(), start)), must(w.Evolve(t.Context(), start, 3000)).Probabilities(nil), 1e-9)
	}
}

// Where multiplications and additions are fused, |ψ⟩⟨ψ| starts with such an error.
func TestLindbladDoesNotAmplifyAnImaginaryDiagonal(t *testing.T) {
	w := must(NewLindblad(named("path:2"), LindbladOptions{Omega: 0.6}))
	start := must(w.Localized(0))
	start.values[0] += 1e-17i
	wantClose(t, "late", must(w.Evolve(t.Context(), start, 3000)).Probabilities(nil), []float64{0.5, 0.5}, 1e-10)
}

// On a complete graph only the even part of the other vertices reaches a sink.
func TestLindbladLimitKeepsDarkStates(t *testing.T) {
	w := must(NewLindblad(named("complete:5"), LindbladOptions{Sinks: map[int]float64{0: 1}}))
	wantClose(t, "limit", must(w.Limiting(t.Context(), must(w.Localized(1)))), []float64{0, 9.0 / 16, 1.0 / 16, 1.0 / 16, 1.0 / 16}, 1e-9)

	w = must(NewLindblad(named("path:2"), LindbladOptions{Sinks: map[int]float64{0: 1}}))
	wantClose(t, "drained", must(w.Limiting(t.Context(), w.Uniform())), []float64{0, 0}, 0)

	w = must(NewLindblad(named("path:2"), LindbladOptions{Sinks: map[int]float64{0: 1e-8}}))
	wantError(t, errorOf(w.Limiting(t.Context(), w.Uniform())), "not settled")
}
