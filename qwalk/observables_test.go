package qwalk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/testkit"
)

func TestStateObservables(t *testing.T) {
	w := must(NewContinuous(named("path:4"), ContinuousOptions{}))
	s := must(w.NewState([]complex128{0, 3e200, 0, 4e200i}))
	mean, spread := s.Moments(nil)
	shifted, same := s.Moments(func(v int) float64 { return 1e9 - float64(v) })
	wantClose(t, "observables",
		[]float64{s.Probability(1, 1, 2), s.TotalProbability(), s.InverseParticipation(), mean, spread, same},
		[]float64{0.36, 1, 0.36*0.36 + 0.64*0.64, 2.28, 0.96, 0.96}, 1e-12)
	wantNear(t, "mean", shifted, 1e9-2.28, 1e-6)
}

// Complete graphs and cycles have repeated eigenvalues, where adding up the
// eigenvectors one by one would be wrong.
func TestAverageMixingClosedForms(t *testing.T) {
	for spec, want := range map[string]func(u, v int) float64{
		"complete:7": func(u, v int) float64 { return (2 + real(indicator(u == v))*35) / 49 },
		"cycle:9":    func(u, v int) float64 { return (8 + real(indicator(u == v))*9) / 81 },
		"path:6":     func(u, v int) float64 { return (2 + real(indicator(u == v)+indicator(u+v == 5))) / 14 },
		"empty:3":    func(u, v int) float64 { return real(indicator(u == v)) },
	} {
		for _, gamma := range []float64{1, 1e-9, 1e9} {
			w := must(NewContinuous(named(spec), ContinuousOptions{Gamma: gamma}))
			mixing := must(w.AverageMixing(t.Context()))
			for i := range w.Order() * w.Order() {
				u, v := i/w.Order(), i%w.Order()
				wantNear(t, spec, mixing.At(u, v), want(u, v), 1e-12)
			}
		}
	}
}

// An average with a smooth window converges faster than any power of its length.
func TestLimitingIsTheTimeAverage(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for name, w := range unitaryWalks(named("cycle:6")) {
		const points = 4000
		start, want, total := randomState(rng, w), make([]float64, w.Order()), 0.0
		step := 0.37
		if w.Discrete() {
			step = 1
		}
		err := w.Run(t.Context(), start, Times{0, step, points}, func(at float64, s *State) error {
			weight := math.Pow(math.Sin(math.Pi*at/step/points), 8)
			for v, p := range s.Probabilities(nil) {
				want[v] += weight * p
			}
			total += weight
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for v := range want {
			want[v] /= total
		}
		wantClose(t, name, must(w.Limiting(t.Context(), start)), want, 1e-7)
	}
}

// The step is a swap with the eigenvalues exp(i(1 ± π/2)), mirrored about the
// first angle tried.
func TestLimitingWithMirroredEigenvalues(t *testing.T) {
	phase := complex(math.Cos(1+math.Pi/2), math.Sin(1+math.Pi/2))
	w := must(NewCoined(named("path:2"), CoinedOptions{Coin: must(Unitary(matrix{{phase}}.gonum()))}))
	wantClose(t, "limit", must(w.Limiting(t.Context(), must(w.Localized(0)))), []float64{0.5, 0.5}, 1e-12)
}

func TestPerfectTransfer(t *testing.T) {
	// Weights √(k(n − k)) make a chain of any length perfect at π/2.
	b := graph.NewBuilder(12)
	for k := 1; k < 12; k++ {
		b.Add(graph.Edge{From: k - 1, To: k, Weight: math.Sqrt(float64(k * (12 - k)))})
	}
	for i, c := range []struct {
		g        *graph.Graph
		from, to int
		want     Transfer
	}{
		{named("path:3"), 0, 2, Transfer{true, math.Pi / math.Sqrt2, 1}},
		{named("hypercube:5"), 3, 28, Transfer{true, math.Pi / 2, 1}},
		{must(b.Build()), 0, 11, Transfer{true, math.Pi / 2, 1}},
		{named("path:4"), 0, 3, Transfer{false, 0, 1}}, // comes ever closer, and never arrives
		{named("cycle:6"), 0, 3, Transfer{false, 0, 1}},
		{named("complete:4"), 0, 1, Transfer{false, 0, 0.25}},
		{named("complete:4"), 1, 1, Transfer{true, math.Pi / 2, 1}},
		{named("empty:2"), 0, 1, Transfer{}},
		{named("empty:2"), 1, 1, Transfer{true, 0, 1}},
	} {
		got := must(must(NewContinuous(c.g, ContinuousOptions{})).PerfectTransfer(t.Context(), c.from, c.to))
		if got.Perfect != c.want.Perfect || math.Abs(got.Time-c.want.Time)+math.Abs(got.Bound-c.want.Bound) > 1e-11 {
			t.Errorf("case %d: got %+v, want %+v", i, got, c.want)
		}
	}
}

func TestSearchFindsTheFirstMainPeak(t *testing.T) {
	w := must(NewContinuous(named("complete:64"), ContinuousOptions{Gamma: 1.0 / 64, Marked: []int{5}}))
	for _, times := range []Times{{0, 1, 100}, {99, -1, 100}} {
		found := must(w.Search(t.Context(), w.Uniform(), times, 5))
		wantNear(t, "time", found.Optimal.Time, 4*math.Pi, 1e-4)
		wantClose(t, "probability", []float64{found.Optimal.Probability, found.Highest.Probability}, []float64{1, 1}, 1e-9)
	}
	rising := must(w.Search(t.Context(), w.Uniform(), Times{0, 1, 4}, 5))
	wantNear(t, "end of the grid", rising.Optimal.Time, 3, 1e-12)

	coined := must(NewCoined(named("torus:8x8"), CoinedOptions{Marked: []int{0}}))
	var curve []float64
	for steps := range 200 {
		curve = append(curve, must(coined.Evolve(t.Context(), coined.Uniform(), float64(steps))).Probability(0))
	}
	found := must(coined.Search(t.Context(), coined.Uniform(), Times{0, 1, 200}, 0))
	wantNear(t, "highest", found.Highest.Probability, slices.Max(curve), 1e-12)
	wantNear(t, "optimal", found.Optimal.Probability, curve[int(found.Optimal.Time)], 1e-12)
	if found.Optimal.Time > found.Highest.Time || 1.1*found.Optimal.Probability < found.Highest.Probability {
		t.Errorf("found %+v", found)
	}
}

// Walks with symmetric coins do not depend on how the vertices are numbered.
func TestRenumberingMovesTheProbabilities(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	for range 20 {
		g := randomGraph(rng, 7, testkit.Directed)
		shuffled, to := g.Shuffle(rng.Uint64())
		for _, build := range []func(*graph.Graph) *Walk{
			func(g *graph.Graph) *Walk { return must(NewContinuous(g, ContinuousOptions{Form: Laplacian})).Walk },
			func(g *graph.Graph) *Walk { return must(NewCoined(g, CoinedOptions{})).Walk },
			func(g *graph.Graph) *Walk { return must(NewSzegedy(g, SzegedyOptions{})).Walk },
		} {
			a, b := build(g), build(shuffled)
			p := must(a.Limiting(t.Context(), must(a.Localized(0))))
			q := must(b.Limiting(t.Context(), must(b.Localized(to[0]))))
			for v := range p {
				wantNear(t, "limit", p[v], q[to[v]], 1e-9)
			}
		}
	}
}
