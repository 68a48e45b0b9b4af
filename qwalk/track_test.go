package qwalk

import (
	"math/rand/v2"
	"testing"
)

func wantTrack(t *testing.T, w *Walk, start *State, times Times, vertices ...int) {
	t.Helper()
	var got, want []float64
	before := start.Clone()
	err := w.Track(t.Context(), start, times, vertices, func(at, p float64) error {
		got = append(got, at, p)
		return nil
	})
	if err == nil {
		err = w.Run(t.Context(), start, times, func(at float64, s *State) error {
			want = append(want, at, s.Probability(vertices...))
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	wantClose(t, "times and probabilities", got, want, 1e-12)
	wantClose(t, "start state after the run", start.vector(), before.vector(), 0)
}

func TestTrackAgreesWithRun(t *testing.T) {
	for _, w := range allWalks(named("cycle:4")) {
		wantTrack(t, w, w.Uniform(), Times{4, -1, 5}, 2, 0, 2)
		wantError(t, w.Track(t.Context(), w.Uniform(), Times{0, 1, 5}, []int{4}, nil), "no target vertex 4")
	}
	rng := rand.New(rand.NewPCG(23, 23))
	for trial := range 30 {
		g := randomGraph(rng, 30, 0)
		options := randomOptions(rng, g.Order())
		options.Solver = Chebyshev
		w := must(NewContinuous(g, options))
		times := []Times{{0, 0.01, 700}, {3, -0.125, 50}, {-2, 1.5, 9}, {1, 0, 4}}[trial%4]
		wantTrack(t, w.Walk, randomState(rng, w.Walk), times, 0, rng.IntN(g.Order()))
	}
}

// The random graph is renumbered by the backend, and the wave is slow to reach the far
// end of the path.
func TestTrackUsesMomentsOnLargeGraphs(t *testing.T) {
	for _, spec := range []string{"path:5000", "regular:17000,3"} {
		w, times := must(NewContinuous(named(spec), ContinuousOptions{})), Times{0, 0.25, 24}
		vertices := []int{1020, 1025, 4000}
		if must(w.evolution.newTracker(t.Context(), times, vertices)) == nil {
			t.Errorf("%s is tracked through whole states", spec)
		}
		wantTrack(t, w.Walk, must(w.Localized(1020)), times, vertices...)
	}
}
