package qwalk

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/chebyshev"
)

var solvers = []Solver{Auto, Eigen, Chebyshev}

// literalHamiltonian follows the definitions in the doc comments.
func literalHamiltonian(g *graph.Graph, o ContinuousOptions) matrix {
	n := g.Order()
	a := newMatrix(n, func(u, v int) complex128 {
		return complex(g.Weight(u, v)+g.Weight(v, u), g.Weight(u, v)-g.Weight(v, u)) / 2
	})
	degree := make([]float64, n)
	for u := range n {
		for v := range n {
			degree[u] += real(a[u][v])
		}
	}
	h := newMatrix(n, func(u, v int) complex128 {
		laplacian := indicator(u == v)*complex(degree[u], 0) - a[u][v]
		switch {
		case o.Form == Adjacency:
			return -a[u][v]
		case o.Form == Laplacian || laplacian == 0:
			return laplacian
		}
		return laplacian / complex(math.Sqrt(degree[u]*degree[v]), 0)
	}).scale(complex(o.Gamma, 0))
	for v, energy := range o.Potential {
		h[v][v] += complex(energy, 0)
	}
	for _, v := range o.Marked {
		h[v][v]--
	}
	return h
}

func randomOptions(rng *rand.Rand, n int) ContinuousOptions {
	o := ContinuousOptions{Form: Form(rng.IntN(3)), Gamma: rng.NormFloat64() / 2, Solver: solvers[rng.IntN(3)]}
	if rng.IntN(2) == 0 {
		o.Marked = []int{rng.IntN(n)}
	}
	for range n * rng.IntN(2) {
		o.Potential = append(o.Potential, rng.NormFloat64())
	}
	return o
}

func TestContinuousMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	grids := []Times{{1.7, 0, 1}, {0, 0.3, 7}, {2, -0.7, 6}, {-1, 0.01, 140}, {0, 0, 3}}
	for trial := range 100 {
		g := randomGraph(rng, 8, 0)
		o := randomOptions(rng, g.Order())
		h := literalHamiltonian(g, o)
		if trial%4 == 0 {
			g, o = nil, ContinuousOptions{Matrix: h.gonum(), Solver: o.Solver}
		}
		w := must(NewContinuous(g, o))
		start := randomState(rng, w.Walk)
		wantRun(t, w.Walk, start, grids[trial%len(grids)], func(t float64) []complex128 {
			return h.exp(complex(0, -t), start.Amplitudes())
		})
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestContinuousKnownAmplitudes(t *testing.T) {
	for _, solver := range solvers {
		from := func(spec string, gamma float64, v int, time float64) *State {
			w := must(NewContinuous(named(spec), ContinuousOptions{Gamma: gamma, Solver: solver}))
			return must(w.Evolve(t.Context(), must(w.Localized(v)), time))
		}
		// From scipy.linalg.expm.
		wantClose(t, "cycle", from("cycle:101", 0.35, 50, 50).Amplitudes()[50:52], []complex128{-0.12684568275631, 0.04399094217963i}, 1e-12)

		line := from("path:81", 1, 40, 6)
		for x := -20; x <= 20; x++ {
			wantNear(t, "line", line.Amplitude(40+x), cmplx.Pow(1i, complex(float64(x), 0))*complex(math.Jn(x, 12), 0), 1e-12)
		}
		wantNear(t, "hypercube", from("hypercube:5", 1, 0, math.Pi/2).Amplitude(31), 1i, 1e-12)
	}
}

// On a cycle, ψ₀(t) is the mean of exp(2it·cos(2πk/n)).
func TestContinuousLongTimes(t *testing.T) {
	const n = 9
	for _, solver := range []Solver{Eigen, Chebyshev} {
		w := must(NewContinuous(named("cycle:9"), ContinuousOptions{Solver: solver}))
		for _, times := range []Times{{5000, 0, 1}, {0, 0.5, 10001}, {-60000, 120000, 2}} {
			err := w.Run(t.Context(), must(w.Localized(0)), times, func(at float64, s *State) error {
				var want complex128
				for k := range n {
					want += cmplx.Rect(1.0/n, 2*at*math.Cos(2*math.Pi*float64(k)/n))
				}
				wantNear(t, "amplitude", s.Amplitude(0), want, max(1e-10, 1e-14*math.Abs(at)))
				wantNear(t, "norm", s.TotalProbability(), 1, 1e-10)
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestChebyshevKeepsItsTolerance(t *testing.T) {
	g := named("regular:30,3")
	h := literalHamiltonian(g, ContinuousOptions{Gamma: 1})
	for _, tolerance := range []float64{1e-2, 1e-5, 1e-9} {
		w := must(NewContinuous(g, ContinuousOptions{Solver: Chebyshev, Tolerance: tolerance}))
		start := must(w.Localized(0))
		err := w.Run(t.Context(), start, Times{1, 0.5, 8}, func(at float64, s *State) error {
			squares := 0.0
			for v, want := range h.exp(complex(0, -at), start.Amplitudes()) {
				squares += abs2(s.Amplitude(v) - want)
			}
			wantNear(t, "error", math.Sqrt(squares), 0, tolerance)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAutoPicksByCost(t *testing.T) {
	for _, c := range []struct {
		spec string
		time float64
		want Solver
	}{{"cycle:50", 1e6, Eigen}, {"cycle:2000", 10, Chebyshev}, {"cycle:200000", 1e13, Chebyshev}} {
		e := must(NewContinuous(named(c.spec), ContinuousOptions{})).evolution
		if got := e.choose(e.planChebyshev(chebyshev.Interval{Low: -2, High: 2}, Times{Start: c.time, Count: 1})); got != c.want {
			t.Errorf("%s at time %v: solver %d, want %d", c.spec, c.time, got, c.want)
		}
	}
}

func TestGreenAndPropagator(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 20 {
		g := randomGraph(rng, 7, 0)
		n, z := g.Order(), complex(rng.NormFloat64(), 0.3)
		o := randomOptions(rng, n)
		w, h := must(NewContinuous(g, o)), literalHamiltonian(g, o)
		product := identity(n).scale(z).plus(-1, h).times(newMatrix(n, must(w.Green(t.Context(), z)).At))
		propagator := newMatrix(n, must(w.Propagator(t.Context(), 1.3)).At)
		for u, unit := range identity(n) {
			wantClose(t, "H", newMatrix(n, must(w.Hamiltonian()).At)[u], h[u], 1e-13)
			wantClose(t, "(z − H)·G", product[u], unit, 1e-11)
			wantClose(t, "propagator", propagator.apply(unit), h.exp(-1.3i, unit), 1e-11)
		}
	}
	wantError(t, errorOf(must(NewContinuous(named("cycle:5"), ContinuousOptions{})).Green(t.Context(), -2)), "pole")
}
