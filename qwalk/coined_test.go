package qwalk

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/lattice"
	"github.com/qwbench/qwbench/internal/testkit"
)

func groverMatrix(d int) matrix {
	return newMatrix(d, func(j, k int) complex128 { return complex(2/float64(d), 0) - indicator(j == k) })
}

func fourierMatrix(d int) matrix {
	return newMatrix(d, func(j, k int) complex128 {
		return cmplx.Rect(1/math.Sqrt(float64(d)), -2*math.Pi*float64(j*k)/float64(d))
	})
}

// skewMatrix is a unitary with no symmetry.
func skewMatrix(d int) matrix {
	phases := newMatrix(d, func(j, k int) complex128 { return indicator(j == k) * cmplx.Rect(1, float64(j*j+1)) })
	return fourierMatrix(d).times(phases).times(groverMatrix(d))
}

func hadamardMatrix(d int) matrix {
	if d == 1 {
		return identity(1)
	}
	half := hadamardMatrix(d / 2)
	return newMatrix(d, func(j, k int) complex128 {
		return half[j%(d/2)][k%(d/2)] * (1 - 2*indicator(min(j, k) >= d/2)) / math.Sqrt2
	})
}

// arc tells parallel arcs apart by their rank.
type arc struct{ tail, head, rank int }

// literalStep returns S·C. The arcs of a vertex enter its coin in the order of key.
func literalStep(g *graph.Graph, coin func(v int) matrix, key func(arc) int, shift func(arc) arc) matrix {
	var arcs []arc
	for u := range g.Order() {
		for v := range g.Neighbors(u) {
			a := arc{u, v, 0}
			for slices.Contains(arcs, a) {
				a.rank++
			}
			arcs = append(arcs, a)
		}
	}
	place := make([]int, len(arcs))
	for i, a := range arcs {
		for j, b := range arcs {
			if b.tail == a.tail && (key(b) < key(a) || key(b) == key(a) && j < i) {
				place[i]++
			}
		}
	}
	u := identity(len(arcs)).scale(0)
	for i, a := range arcs {
		to, c := slices.Index(arcs, shift(a)), coin(a.tail)
		for j, b := range arcs {
			if b.tail == a.tail {
				u[to][j] = c[place[i]][place[j]]
			}
		}
	}
	return u
}

func flipFlop(a arc) arc { return arc{a.head, a.tail, a.rank} }

func wantSteps(t *testing.T, rng *rand.Rand, w *Walk, u matrix) {
	t.Helper()
	start := randomState(rng, w)
	for _, times := range stepGrids {
		wantRun(t, w, start, times, func(t float64) []complex128 { return u.power(t, start.Amplitudes()) })
	}
}

func TestCoinedMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 60 {
		g := randomGraph(rng, 7, testkit.Directed)
		if g.Size() == 0 || lattice.Detect(csr.Of(g)) != nil {
			continue
		}
		o := CoinedOptions{Coins: map[int]Coin{}, Marked: []int{rng.IntN(g.Order())}}
		coins := make([]matrix, g.Order())
		for v := range coins {
			switch d := g.Degree(v); {
			case v == o.Marked[0]:
				coins[v] = identity(d).scale(-1)
			case d == 0 || rng.IntN(4) == 0:
				coins[v] = groverMatrix(d)
			case rng.IntN(3) == 0:
				coins[v], o.Coins[v] = fourierMatrix(d).scale(-1), Fourier().Negated()
			case d&(d-1) == 0:
				coins[v], o.Coins[v] = hadamardMatrix(d), Hadamard()
			default:
				coins[v], o.Coins[v] = skewMatrix(d), must(Unitary(skewMatrix(d).gonum()))
			}
		}
		u := literalStep(g, func(v int) matrix { return coins[v] }, func(a arc) int { return a.head }, flipFlop)
		wantSteps(t, rng, must(NewCoined(g, o)).Walk, u)
	}
}

func TestCoinedOnLattices(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, c := range []struct {
		spec          string
		rows, columns int
	}{{"cycle:5", 1, 5}, {"cycle:3", 1, 3}, {"path:6", 1, 6}, {"torus:3x4", 3, 4}, {"grid:4x3", 4, 3}} {
		g := named(c.spec)
		moves := [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}
		move := func(v, direction int) int {
			r, col := v/c.columns+moves[direction][0]+c.rows, v%c.columns+moves[direction][1]+c.columns
			return r%c.rows*c.columns + col%c.columns
		}
		direction := func(a arc) int {
			return slices.IndexFunc([]int{0, 1, 2, 3}, func(d int) bool { return move(a.tail, d) == a.head })
		}
		straight := func(a arc) arc {
			if next := move(a.head, direction(a)); g.HasEdge(a.head, next) {
				return arc{a.head, next, 0}
			}
			return flipFlop(a)
		}
		inner := 2 * min(c.rows, 2)
		for coin, literal := range map[Coin]func(d int) matrix{
			Grover():  groverMatrix,
			Fourier(): fourierMatrix,
			Hadamard(): func(d int) matrix {
				if d == 3 {
					return groverMatrix(d)
				}
				return hadamardMatrix(d)
			},
			must(Unitary(skewMatrix(inner).gonum())): func(d int) matrix {
				if d < inner {
					return groverMatrix(d)
				}
				return skewMatrix(d)
			},
		} {
			for shift, literalShift := range []func(arc) arc{FlipFlop: flipFlop, Persistent: straight} {
				u := literalStep(g, func(v int) matrix { return literal(g.Degree(v)) }, direction, literalShift)
				wantSteps(t, rng, must(NewCoined(g, CoinedOptions{Coin: coin, Shift: Shift(shift)})).Walk, u)
			}
		}
	}

	cube := named("hypercube:4")
	u := literalStep(cube, func(int) matrix { return hadamardMatrix(4) }, func(a arc) int { return a.tail ^ a.head }, flipFlop)
	wantSteps(t, rng, must(NewCoined(cube, CoinedOptions{Coin: Hadamard(), Shift: Persistent})).Walk, u)
}

// The values are from NumPy, with the explicit operator.
func TestCoinedSearchOnCompleteGraph(t *testing.T) {
	w := must(NewCoined(named("complete:100"), CoinedOptions{Marked: []int{0}, MarkedCoin: Grover().Negated()}))
	for steps, want := range []float64{0.01, 0.01, 0.08759208244, 0.08292119900, 0.22290073556} {
		wantNear(t, "P(0)", must(w.Evolve(t.Context(), w.Uniform(), float64(steps))).Probability(0), want, 1e-10)
	}
}

func TestArcStates(t *testing.T) {
	g := must(graph.FromEdges(5, [][2]int{{0, 1}, {1, 3}, {3, 3}}))
	w := must(NewCoined(g, CoinedOptions{}))
	var arcs [][2]int
	for tail, head := range w.Arcs() {
		arcs = append(arcs, [2]int{tail, head})
	}
	if want := [][2]int{{0, 1}, {1, 0}, {1, 3}, {3, 1}, {3, 3}}; !slices.Equal(arcs, want) {
		t.Errorf("arcs %v, want %v", arcs, want)
	}
	wantClose(t, "arc", must(w.OnArc(1, 3)).Amplitudes(), []complex128{0, 0, 1, 0, 0}, 0)
	wantClose(t, "two vertices", must(w.Localized(3, 0)).Amplitudes(), []complex128{1 / math.Sqrt2, 0, 0, 0.5, 0.5}, 1e-15)
	wantError(t, errorOf(w.OnArc(0, 3)), "no arc")
}

func TestSzegedyMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 40 {
		g := randomGraph(rng, 5, 0)
		if g.Size() == 0 {
			continue
		}
		n, marked := g.Order(), rng.IntN(2*g.Order())
		var o SzegedyOptions
		if marked < n {
			o.Marked = []int{marked}
		}
		// On all n² pairs, with loops that make the chain stay at its dead ends.
		root := func(u, v int) complex128 {
			total := 0.0
			for x := range n {
				total += g.Weight(u, x)
			}
			if u == marked || total == 0 {
				return indicator(u == v && !g.HasEdge(u, u))
			}
			return complex(math.Sqrt(g.Weight(u, v)/total), 0)
		}
		r := newMatrix(n*n, func(i, j int) complex128 {
			return 2*indicator(i/n == j/n)*root(i/n, i%n)*root(j/n, j%n) - indicator(i == j)
		})
		swap := newMatrix(n*n, func(i, j int) complex128 { return indicator(i == j%n*n+j/n) })
		full := swap.times(r).times(swap).times(r)

		w := must(NewSzegedy(g, o))
		var pairs []int
		for u, v := range w.Arcs() {
			pairs = append(pairs, u*n+v)
		}
		wantSteps(t, rng, w.Walk, newMatrix(len(pairs), func(i, j int) complex128 { return full[pairs[i]][pairs[j]] }))
		wantClose(t, "uniform", w.Uniform().Probabilities(nil), slices.Repeat([]float64{1 / float64(n)}, n), 1e-15)
	}
}

// Turning back twice reuses the walker's memory, after an odd or an even step.
func TestDiscreteWalksTurnBack(t *testing.T) {
	g := named("torus:50x50")
	for _, options := range []CoinedOptions{{}, {Coin: Fourier()}, {Coin: Fourier(), Shift: Persistent}} {
		w := must(NewCoined(g, options))
		start := must(w.OnArc(1275, 1276))
		at := must(w.dynamics.(reversible)(start))
		for _, steps := range []int{3, -4, 5, -1, -3} {
			if err := at.step(t.Context(), steps); err != nil {
				t.Fatal(err)
			}
		}
		wantClose(t, "state", at.state.vector(), start.vector(), 1e-14)
	}
}
