package qwalk

import (
	"context"
	"errors"
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
)

// edgeByEdge gives each edge a tessellation of its own.
func edgeByEdge(g *graph.Graph) (all []Tessellation) {
	for e := range g.Edges() {
		all = append(all, Tessellation{{e.From, e.To}})
	}
	return all
}

func unitaryWalks(g *graph.Graph) map[string]*Walk {
	marked := []int{0}
	return map[string]*Walk{
		"eigen":     must(NewContinuous(g, ContinuousOptions{Solver: Eigen, Marked: marked})).Walk,
		"chebyshev": must(NewContinuous(g, ContinuousOptions{Solver: Chebyshev})).Walk,
		"grover":    must(NewCoined(g, CoinedOptions{Marked: marked})).Walk,
		"fourier":   must(NewCoined(g, CoinedOptions{Coin: Fourier()})).Walk,
		"szegedy":   must(NewSzegedy(g, SzegedyOptions{Marked: marked})).Walk,
		"staggered": must(NewStaggered(g, StaggeredOptions{Tessellations: edgeByEdge(g), Angle: 0.9})),
		"particles": must(NewParticles(g, ParticleOptions{})).Walk,
	}
}

func allWalks(g *graph.Graph) map[string]*Walk {
	walks := unitaryWalks(g)
	walks["lindblad"] = must(NewLindblad(g, LindbladOptions{Omega: 0.1}))
	walks["classical"] = must(NewClassical(g, ClassicalOptions{}))
	walks["classical steps"] = must(NewClassical(g, ClassicalOptions{Discrete: true}))
	return walks
}

func TestNormHoldsFor10000Steps(t *testing.T) {
	walks := allWalks(named("bipartite:2,3"))
	rounded := matrix{{0.70710678, 0.70710678i}, {0.70710678i, 0.70710678}}
	walks["rounded coin"] = must(NewCoined(named("cycle:7"), CoinedOptions{Coin: must(Unitary(rounded.gonum()))})).Walk
	for name, w := range walks {
		amplitudes := make([]complex128, w.Dim())
		amplitudes[1], amplitudes[2] = 1, 2i
		wantNear(t, name, must(w.Evolve(t.Context(), must(w.NewState(amplitudes)), 10000)).TotalProbability(), 1, 1e-10)
	}
}

func TestIsolatedVertexKeepsItsWalker(t *testing.T) {
	for _, g := range []*graph.Graph{named("empty:1"), named("empty:3"), must(graph.FromEdges(3, [][2]int{{0, 1}}))} {
		for name, w := range allWalks(g) {
			last := []int{g.Order() - 1}
			if name == "particles" {
				last = append(last, last[0])
			}
			start := must(w.Localized(last...))
			wantNear(t, name, must(w.Evolve(t.Context(), start, 3)).Probabilities(nil)[last[0]], 1, 1e-12)
			wantNear(t, name, must(w.Evolve(t.Context(), w.Uniform(), 3)).TotalProbability(), 1, 1e-12)
			wantNear(t, name, must(w.Limiting(t.Context(), start))[last[0]], 1, 1e-10)
		}
	}
}

func TestRunStops(t *testing.T) {
	enough := errors.New("enough")
	for name, w := range allWalks(named("cycle:5")) {
		visits := 0
		err := w.Run(t.Context(), w.Uniform(), Times{0, 1, 1 << 28}, func(float64, *State) error {
			if visits++; visits == 3 {
				return enough
			}
			return nil
		})
		if !errors.Is(err, enough) || visits != 3 {
			t.Errorf("%s: %v after %d visits", name, err, visits)
		}

		// Cancelled before a step that would take hours.
		ctx, cancel := context.WithCancel(t.Context())
		err = w.Run(ctx, w.Uniform(), Times{0, 1e12, 2}, func(float64, *State) error {
			cancel()
			return nil
		})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v after cancellation", name, err)
		}
	}
}

func TestGridsStream(t *testing.T) {
	for name, w := range allWalks(named("cycle:12")) {
		var early, late runtime.MemStats
		err := w.Run(t.Context(), w.Uniform(), Times{0, 1, 1501}, func(at float64, _ *State) error {
			if stats := map[float64]*runtime.MemStats{300: &early, 1500: &late}[at]; stats != nil {
				runtime.GC()
				runtime.ReadMemStats(stats)
			}
			return nil
		})
		// Keeping the states between the two would take at least 230 kB.
		if err != nil || late.HeapAlloc > early.HeapAlloc+100_000 {
			t.Errorf("%s: the heap grew from %d to %d bytes (%v)", name, early.HeapAlloc, late.HeapAlloc, err)
		}
	}
}

func TestRange(t *testing.T) {
	for _, c := range []struct {
		start, end, step float64
		count            int
	}{{0, 0.3, 0.1, 4}, {0.3, 0, -0.1, 4}, {0, 1, 0.3, 4}, {2, 2, 1, 1}, {-1, 1, 5, 1}, {1e6, 1e6 + 0.7, 0.1, 8}, {0, 0.999999, 1, 1}} {
		if got := must(Range(c.start, c.end, c.step)); got != (Times{c.start, c.step, c.count}) {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
	wantNear(t, "end", must(Range(0.3, 0, -0.1)).last(), 0, 0)
}

// denseOnly hides the optional abilities of a backend.
type denseOnly struct{ backend.Backend }

func TestBackendWithoutSparseKernels(t *testing.T) {
	o := ContinuousOptions{Backend: denseOnly{cpu.Default()}}
	w := must(NewContinuous(named("path:2"), o))
	wantNear(t, "amplitude", must(w.Evolve(t.Context(), must(w.Localized(0)), 1)).Amplitude(1), complex(0, math.Sin(1)), 1e-14)
	o.Solver = Chebyshev
	wantError(t, errorOf(NewContinuous(named("path:2"), o)), "no sparse kernels")
}

func TestBadInput(t *testing.T) {
	t.Setenv(memory.LimitVariable, "100M")
	g, large, nan := named("cycle:4"), named("cycle:5000"), math.NaN()
	b := graph.NewBuilder(2)
	b.SetDirected(true)
	b.Add(graph.Edge{From: 0, To: 1, Weight: -1})
	negative := must(b.Build())
	walks, ctx := allWalks(g), t.Context()
	w := walks["eigen"]
	staggered := func(all ...Tessellation) error { return errorOf(NewStaggered(g, StaggeredOptions{Tessellations: all})) }

	for part, err := range map[string]error{
		"at least one vertex":  errorOf(NewContinuous(&graph.Graph{}, ContinuousOptions{})),
		"not Hermitian":        errorOf(NewContinuous(nil, ContinuousOptions{Matrix: matrix{{0, 1i}, {1i, 0}}.gonum()})),
		"graph has 4 vertices": errorOf(NewContinuous(g, ContinuousOptions{Matrix: identity(2).gonum()})),
		"gamma is NaN":         errorOf(NewContinuous(g, ContinuousOptions{Gamma: nan})),
		"potential has 1":      errorOf(NewContinuous(g, ContinuousOptions{Potential: []float64{1}})),
		"no marked vertex 4":   errorOf(NewContinuous(g, ContinuousOptions{Marked: []int{4}})),
		"square root":          errorOf(NewContinuous(negative, ContinuousOptions{Form: NormalizedLaplacian})),
		"tolerance is -1":      errorOf(NewContinuous(g, ContinuousOptions{Tolerance: -1})),
		"order 5000 is too":    errorOf(NewContinuous(large, ContinuousOptions{Solver: Eigen})),
		"not unitary":          errorOf(Unitary(matrix{{1, 1e-6}, {0, 1}}.gonum())),
		"modulus NaN":          errorOf(Unitary(matrix{{complex(nan, 0)}}.gonum())),
		"must be square":       errorOf(Unitary(mat.NewCDense(1, 2, nil))),
		"its coin is 3×3":      errorOf(NewCoined(g, CoinedOptions{Coin: must(Unitary(identity(3).gonum()))})),
		"power of two":         errorOf(NewCoined(named("hypercube:3"), CoinedOptions{Coin: Hadamard()})),
		"persistent shift":     errorOf(NewCoined(named("complete:4"), CoinedOptions{Shift: Persistent})),
		"undirected":           errorOf(NewCoined(negative, CoinedOptions{})),
		"no coin vertex -1":    errorOf(NewCoined(g, CoinedOptions{Coins: map[int]Coin{-1: Grover()}})),
		"not negative":         errorOf(NewSzegedy(negative, SzegedyOptions{})),
		"not a clique":         staggered(Tessellation{{0, 2}}),
		"disjoint":             staggered(Tessellation{{0, 1}, {1, 2}}),
		"cover every edge":     staggered(Tessellation{{0, 1}, {2, 3}}),
		"2.08e+10 states":      errorOf(NewParticles(large, ParticleOptions{Count: 3})),
		"2 or 3":               errorOf(NewParticles(g, ParticleOptions{Count: 4})),
		"one for each":         errorOf(walks["particles"].Localized(1)),
		"two fermions":         errorOf(must(NewParticles(g, ParticleOptions{Statistics: Fermions})).Localized(1, 1)),
		"omega is 2":           errorOf(NewLindblad(g, LindbladOptions{Omega: 2})),
		"5000 vertices is too": errorOf(NewLindblad(large, LindbladOptions{})),
		"cannot run backwards": errorOf(walks["lindblad"].Evolve(ctx, walks["lindblad"].Uniform(), -1)),
		"has 3 amplitudes":     errorOf(w.NewState(make([]complex128, 3))),
		"norm zero":            errorOf(w.NewState(make([]complex128, 4))),
		"amplitude 2":          errorOf(w.NewState([]complex128{1, 0, complex(0, nan), 0})),
		"no start vertex 9":    errorOf(w.Localized(9)),
		"one of 8 arcs":        errorOf(w.Evolve(ctx, walks["grover"].Uniform(), 1)),
		"no state":             errorOf(w.Evolve(ctx, nil, 1)),
		"must be finite":       errorOf(w.Evolve(ctx, w.Uniform(), nan)),
		"cannot hold":          errorOf(w.Evolve(ctx, w.Uniform(), 1e300)),
		"whole steps":          errorOf(walks["grover"].Evolve(ctx, walks["grover"].Uniform(), 0.5)),
		"not zero":             errorOf(Range(0, 1, 0)),
		"use -1":               errorOf(Range(1, 0, 1)),
		"too many":             errorOf(Range(0, 1, 1e-300)),
	} {
		wantError(t, err, part)
	}
}
