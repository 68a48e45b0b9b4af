package qwalk

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
)

func TestStaggeredMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	g := must(graph.FromEdges(6, [][2]int{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {0, 4}, {1, 4}, {2, 2}}))
	given := []Tessellation{{{0, 1, 2}, {4, 3}}, {{2, 3}, {}}, {{0, 1, 4}, {5}}}
	polygonOf := [][]int{{0, 0, 0, 1, 1, 2}, {0, 1, 2, 2, 3, 4}, {0, 0, 1, 2, 0, 3}}
	for _, angle := range []float64{0, 0.7} {
		u := identity(6)
		u[3][3] = -1
		for _, of := range polygonOf {
			h := newMatrix(6, func(i, j int) complex128 {
				var size complex128
				for _, polygon := range of {
					size += indicator(polygon == of[i])
				}
				return 2*indicator(of[i] == of[j])/size - indicator(i == j)
			})
			if angle != 0 {
				h = identity(6).scale(complex(math.Cos(angle), 0)).plus(complex(0, math.Sin(angle)), h)
			}
			u = h.times(u)
		}
		wantSteps(t, rng, must(NewStaggered(g, StaggeredOptions{Tessellations: given, Angle: angle, Marked: []int{3}})), u)
	}
}

// digits returns the vertices of k numbered particles in state i of nᵏ.
func digits(i, n, k int) []int {
	vertices := make([]int, k)
	for p := k - 1; p >= 0; p-- {
		vertices[p], i = i%n, i/n
	}
	return vertices
}

// symmetrized returns a basis state as one of numbered particles.
func symmetrized(vertices []int, n int, statistics Statistics) []complex128 {
	k := len(vertices)
	psi := make([]complex128, int(math.Pow(float64(n), float64(k))))
	for i := range psi {
		x := digits(i, n, k)
		if statistics == Distinguishable {
			psi[i] = indicator(slices.Equal(x, vertices))
			continue
		}
		psi[i] = indicator(slices.Equal(slices.Sorted(slices.Values(x)), vertices))
		for p := range x {
			for _, later := range x[p:] {
				psi[i] *= 1 - 2*indicator(statistics == Fermions && later < x[p])
			}
		}
	}
	return must(normalized(psi))
}

func TestParticlesMatchNumberedParticles(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 48 {
		g := randomGraph(rng, 4, 0)
		n, k := g.Order(), 2+trial%2
		o := ParticleOptions{k, Statistics(trial % 3), rng.NormFloat64(), randomOptions(rng, n)}
		if o.Statistics == Fermions && n < k {
			wantError(t, errorOf(NewParticles(g, o)), "no room")
			continue
		}
		w, single := must(NewParticles(g, o)), literalHamiltonian(g, o.Single)
		var basis matrix
		for vertices := range w.Configurations() {
			wantNear(t, "localized", must(w.Localized(vertices...)).Amplitude(len(basis)), 1, 0)
			basis = append(basis, symmetrized(vertices, n, o.Statistics))
		}
		h := newMatrix(len(basis[0]), func(i, j int) (sum complex128) {
			x, y := digits(i, n, k), digits(j, n, k)
			for p := range k {
				moved := slices.Clone(x)
				moved[p] = y[p]
				sum += indicator(slices.Equal(moved, y)) * single[x[p]][y[p]]
				for q := range p {
					sum += indicator(i == j && x[p] == x[q]) * complex(o.Interaction, 0)
				}
			}
			return sum
		})

		start := randomState(rng, w.Walk)
		embedded := func(s *State) []complex128 {
			psi := make([]complex128, len(h))
			for b, z := range s.Amplitudes() {
				for i := range psi {
					psi[i] += z * basis[b][i]
				}
			}
			return psi
		}
		end, want := must(w.Evolve(t.Context(), start, -0.8)), h.exp(0.8i, embedded(start))
		wantClose(t, "amplitudes", embedded(end), want, 1e-11)
		p := make([]float64, n)
		for i, z := range want {
			for _, v := range digits(i, n, k) {
				p[v] += abs2(z) / float64(k)
			}
		}
		wantClose(t, "probabilities", end.Probabilities(nil), p, 1e-11)
	}
}

func TestEntanglement(t *testing.T) {
	for _, c := range []struct {
		statistics Statistics
		vertices   []int
		want       float64
	}{
		{Distinguishable, []int{0, 2}, 0}, {Bosons, []int{1, 1}, 0}, {Bosons, []int{0, 2}, 1},
		{Fermions, []int{3, 0, 2}, math.Log2(3)}, {Bosons, []int{1, 0, 1}, math.Log2(3) - 2.0/3},
	} {
		// Without interaction the entropy never changes.
		w := must(NewParticles(named("path:5"), ParticleOptions{Count: len(c.vertices), Statistics: c.statistics}))
		s := must(w.Evolve(t.Context(), must(w.Localized(c.vertices...)), 1.3))
		wantNear(t, "entropy", must(w.Entanglement(t.Context(), s)), c.want, 1e-11)
	}
}

func TestExchangingFermionsNegatesTheState(t *testing.T) {
	w := must(NewParticles(named("path:3"), ParticleOptions{Statistics: Fermions}))
	wantClose(t, "state", must(w.Localized(2, 0)).Amplitudes(), []complex128{0, -1, 0}, 0)
}

var forwardGrids = []Times{{0, 1, 3}, {4, -2, 3}, {3, 0, 1}}

func TestLindbladMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for trial := range 30 {
		g := randomGraph(rng, 4, 0)
		n, sink := g.Order(), float64(trial%2)
		o := LindbladOptions{[]float64{0, 1, 0.3, 0.8}[rng.IntN(4)], randomOptions(rng, n), map[int]float64{0: sink}}
		h := literalHamiltonian(g, o.Coherent)
		unit := func(u, v int) matrix {
			return newMatrix(n, func(i, j int) complex128 { return indicator(i == u && j == v) })
		}
		derivative := func(rho matrix) matrix {
			sum := h.times(rho).plus(-1, rho.times(h)).scale(complex(0, o.Omega-1))
			sum = sum.plus(complex(-sink/2, 0), unit(0, 0).times(rho).plus(1, rho.times(unit(0, 0))))
			for arc := range n * n {
				l := unit(arc%n, arc/n)
				both := l.dagger().times(l)
				jump := l.times(rho).times(l.dagger()).plus(-0.5, both.times(rho).plus(1, rho.times(both)))
				sum = sum.plus(complex(o.Omega*math.Abs(o.Coherent.Gamma)*g.Weight(arc/n, arc%n), 0), jump)
			}
			return sum
		}
		var columns []matrix
		for j := range n * n {
			columns = append(columns, derivative(unit(j/n, j%n)))
		}
		super := newMatrix(n*n, func(i, j int) complex128 { return columns[j][i/n][i%n] })

		w := must(NewLindblad(g, o))
		start := randomState(rng, w)
		wantRun(t, w, start, forwardGrids[trial%3], func(t float64) []complex128 {
			return super.exp(complex(t, 0), start.Density().RawCMatrix().Data)
		})
	}
}

func TestLindbladLimits(t *testing.T) {
	g, psi := named("petersen:5,2"), make([]complex128, 10)
	psi[0], psi[3] = 1, 2i
	at := func(w *Walk) *State { return must(w.Evolve(t.Context(), must(w.NewState(psi)), 1.5)) }

	pure := at(must(NewContinuous(g, ContinuousOptions{})).Walk)
	rho := at(must(NewLindblad(g, LindbladOptions{}))).Density()
	wantNear(t, "coherence", rho.At(1, 3), pure.Amplitude(1)*cmplx.Conj(pure.Amplitude(3)), 1e-12)
	wantClose(t, "classical", at(must(NewLindblad(g, LindbladOptions{Omega: 1}))).Probabilities(nil),
		at(must(NewClassical(g, ClassicalOptions{}))).Probabilities(nil), 1e-12)
}

// literalChain returns the step of a discrete walk, or the generator of a
// continuous one.
func literalChain(g *graph.Graph, o ClassicalOptions) matrix {
	return newMatrix(g.Order(), func(v, u int) complex128 {
		total := 0.0
		for x := range g.Order() {
			total += g.Weight(u, x)
		}
		switch {
		case total == 0 || slices.Contains(o.Marked, u):
			return indicator(o.Discrete && u == v)
		case o.Discrete:
			return complex(g.Weight(u, v)/total, 0)
		}
		return complex(o.Gamma, 0) * (complex(g.Weight(u, v), 0) - indicator(u == v)*complex(total, 0))
	})
}

func TestClassicalMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for trial := range 120 {
		g := randomGraph(rng, 7, 0)
		o := ClassicalOptions{Discrete: trial%2 == 0, Gamma: 0.4, Marked: rng.Perm(g.Order())[:rng.IntN(2)]}
		w, m := must(NewClassical(g, o)), literalChain(g, o)
		start := randomState(rng, w)
		wantRun(t, w, start, forwardGrids[trial%3], func(t float64) []complex128 {
			if o.Discrete {
				return m.power(t, start.values)
			}
			return m.exp(complex(t, 0), start.values)
		})

		// A lazy chain has the same limit, and tends to it.
		lazy := identity(g.Order()).plus(0.02, m)
		if o.Discrete {
			lazy = lazy.scale(1 / 1.02)
		}
		for range 22 {
			lazy = lazy.times(lazy)
		}
		settled := State{space: w.space, values: lazy.apply(start.values)}
		wantClose(t, "limit", must(w.Limiting(t.Context(), start)), settled.Probabilities(nil), 1e-7)
	}
}

// The grid is longer than one block of a descending run.
func TestClassicalDescendsALongGrid(t *testing.T) {
	w := must(NewClassical(named("path:2"), ClassicalOptions{}))
	wantRun(t, w, must(w.Localized(0)), must(Range(5, 0, -0.001)), func(t float64) []complex128 {
		crossed := complex((1-math.Exp(-2*t))/2, 0)
		return []complex128{1 - crossed, crossed}
	})
}
