package certificate

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/testkit"
)

// These tests check that each exact certificate confuses the same graphs as
// its definition does when that is followed literally, in floating point.

func closeTo(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < 1e-10 })
}

func TestModuliSeparateLikeTheirDefinition(t *testing.T) {
	for what, graphs := range smallCatalogues(t) {
		for _, c := range particleChoices {
			exact := c.new()
			want := confusedBy(graphs, func(g *graph.Graph) []float64 {
				a, _ := floatWalkMatrix(csr.Of(g))
				h := newFockSpace(exact.particles, g.Order()).floatHamiltonian(t.Context(), a, g.Directed())
				var moduli []float64
				for _, x := range propagator(t, h).RawCMatrix().Data {
					moduli = append(moduli, cmplx.Abs(x))
				}
				slices.Sort(moduli)
				return moduli
			}, closeTo)
			wantConfused(t, what, exact, graphs, want)
			if len(want) == 0 && what != "simple" && !testing.Short() {
				t.Errorf("%v confuses nothing in %s, so that catalogue tests little", exact, what)
			}
			c.options.Float = true
			wantConfused(t, what, c.new(), graphs, want)
		}
	}
}

func propagator(t *testing.T, h backend.Hermitian) *mat.CDense {
	return testkit.Must(cpu.Default().Propagators(t.Context(), []backend.Hermitian{h}, 1.637))[0]
}

// subsets returns the k-subsets of the numbers below n, or the multisets.
func subsets(n, k int, repeats bool) (all [][]int) {
	if k == 0 {
		return [][]int{{}}
	}
	for _, rest := range subsets(n, k-1, repeats) {
		for v := range n {
			if k == 1 || v > rest[k-2] || repeats && v == rest[k-2] {
				all = append(all, append(slices.Clone(rest), v))
			}
		}
	}
	return all
}

func TestQiangSeparatesLikeItsDefinition(t *testing.T) {
	for what, graphs := range smallCatalogues(t) {
		for k := 1; k <= 3; k++ {
			want := confusedBy(graphs, func(g *graph.Graph) (signature []float64) {
				n := g.Order()
				for _, set := range subsets(n, k, false) {
					a, _ := floatWalkMatrix(csr.Of(g))
					for _, v := range set {
						a[v*n+v]++
					}
					u, sum := propagator(t, backend.Hermitian{Complex: mat.NewCDense(n, n, a)}), 0.0
					for i := range n {
						var amplitude complex128
						for j := range n {
							amplitude += u.At(i, j)
						}
						sum += math.Cos(1.3*real(amplitude) + 2.9*imag(amplitude) + 0.4)
					}
					signature = append(signature, sum)
				}
				slices.Sort(signature)
				return signature
			}, closeTo)
			wantConfused(t, what, choice{"qiang1", Options{K: k}}.new(), graphs, want)
		}
	}
}

// groverStep returns U = S·C for a graph with no parallel edges, and its arcs.
func groverStep(g *graph.Graph) (u *mat.Dense, arcs [][2]int) {
	for tail := range g.Order() {
		for head := range g.Neighbors(tail) {
			arcs = append(arcs, [2]int{tail, head})
		}
	}
	u = mat.NewDense(max(1, len(arcs)), max(1, len(arcs)), nil)
	for i, to := range arcs {
		for j, from := range arcs {
			if from[0] == to[1] {
				u.Set(i, j, 2/float64(g.Degree(from[0])))
			}
			if from == [2]int{to[1], to[0]} {
				u.Set(i, j, u.At(i, j)-1)
			}
		}
	}
	return u, arcs
}

// literalDouglasWang reduces the history of each pair by a smooth function.
func literalDouglasWang(g *graph.Graph, steps int) (histories []float64) {
	u, arcs := groverStep(g)
	n := g.Order()
	for pair := range n * n {
		state, history := make([]complex128, len(arcs)), 0.0
		for i, arc := range arcs {
			state[i] = complex(1/math.Sqrt(float64(n*g.Degree(arc[0]))), 0)
		}
		for step := range steps {
			next, probabilities := make([]complex128, len(arcs)), make([]float64, n)
			for j, arc := range arcs {
				if arc[0] == pair/n {
					state[j] *= cmplx.Rect(1, 0.83)
				}
				if arc[0] == pair%n {
					state[j] *= cmplx.Rect(1, 2.41)
				}
				for i := range next {
					next[i] += complex(u.At(i, j), 0) * state[j]
				}
			}
			state = next
			for i, arc := range arcs {
				probabilities[arc[0]] += real(state[i] * cmplx.Conj(state[i]))
			}
			for _, p := range probabilities {
				history += math.Cos(31*p + float64(step+1))
			}
		}
		histories = append(histories, history)
	}
	slices.Sort(histories)
	return histories
}

func TestDouglasWangSeparatesLikeItsDefinition(t *testing.T) {
	catalogues := smallCatalogues(t)
	for _, what := range []string{"simple", "loops"} {
		// Short walks, as long ones confuse no small graphs.
		for steps := 1; steps <= 4; steps++ {
			want := confusedBy(catalogues[what], func(g *graph.Graph) []float64 { return literalDouglasWang(g, steps) }, closeTo)
			wantConfused(t, what, choice{"douglas-wang", Options{Steps: steps}}.new(), catalogues[what], want)
		}
	}
}

func literalSupport(g *graph.Graph) (support *mat.Dense, size int) {
	u, arcs := groverStep(g)
	support = &mat.Dense{}
	support.Product(u, u, u)
	support.Apply(func(_, _ int, x float64) float64 {
		if x > 1e-12 {
			return 1
		}
		return 0
	}, support)
	return support, len(arcs)
}

func TestSupportCubeSeparatesLikeItsDefinition(t *testing.T) {
	catalogues := smallCatalogues(t)
	for _, what := range []string{"simple", "loops"} {
		// The eigenvalues of a defective matrix are ill-conditioned; their power sums are not.
		want := confusedBy(catalogues[what], func(g *graph.Graph) (sums []float64) {
			support, size := literalSupport(g)
			power := mat.DenseCopyOf(support)
			for range size {
				sums = append(sums, math.Log1p(mat.Trace(power))*100)
				power.Mul(power, support)
			}
			return sums
		}, closeTo)
		wantConfused(t, what, choice{name: "support-cube"}.new(), catalogues[what], want)
	}
}

// literalColours refines the colours of the tuples of one or two vertices. The
// names are shared by all graphs, and so is the number of rounds.
func literalColours(g *graph.Graph, pairs bool, names map[string]int) []int {
	name := func(parts ...any) int {
		text := fmt.Sprintln(parts...)
		if _, known := names[text]; !known {
			names[text] = len(names)
		}
		return names[text]
	}
	n, arcs := g.Order(), map[[2]int]string{}
	for e := range g.Edges() {
		arcs[[2]int{e.From, e.To}] += fmt.Sprint(e.Weight, e.Label, ";")
		if !g.Directed() {
			arcs[[2]int{e.To, e.From}] = arcs[[2]int{e.From, e.To}]
		}
	}
	colours := make([]int, n*n)
	for at := range colours {
		u, v := at/n, at%n
		colours[at] = name(u == v, g.Label(u), "|", arcs[[2]int{u, v}], "|", arcs[[2]int{v, u}])
	}
	for range n {
		next := slices.Clone(colours)
		for at := range colours {
			if u, v := at/n, at%n; pairs || u == v {
				around := make([]int, n)
				for x := range n {
					if pairs {
						around[x] = colours[u*n+x]<<24 + colours[x*n+v]
					} else {
						around[x] = colours[u*n+x]<<24 + colours[x*n+x]
					}
				}
				slices.Sort(around)
				next[at] = name(colours[at], around)
			}
		}
		colours = next
	}
	slices.Sort(colours)
	return colours
}

func TestYardsticksSeparateLikeTheirDefinitions(t *testing.T) {
	catalogues := smallCatalogues(t)
	for _, what := range []string{"simple", "directed", "labelled"} {
		for name, pairs := range map[string]bool{"colour-refinement": false, "wl2": true} {
			names := map[string]int{}
			want := confusedBy(catalogues[what], func(g *graph.Graph) []int { return literalColours(g, pairs, names) }, slices.Equal)
			wantConfused(t, what, choice{name: name}.new(), catalogues[what], want)
		}
	}
}
