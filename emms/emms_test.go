package emms_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/emms"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
)

// auxiliary builds the full graph. The indicator of (u, v) is n + m + u·m + v.
func auxiliary(g, h *graph.Graph) *graph.Graph {
	b := testkit.Must(graph.Union(g, h)).Builder()
	for u := range g.Order() {
		for v := range h.Order() {
			indicator := b.AddVertices(1)
			for _, end := range []int{u, g.Order() + v} {
				if b.AddEdge(end, indicator); g.Directed() {
					b.AddEdge(indicator, end)
				}
			}
		}
	}
	return testkit.Must(b.Build())
}

// literalContinuous uses gonum's Padé exponential on the full graph, with the
// real and imaginary parts stacked.
func literalContinuous(g, h *graph.Graph) *mat.Dense {
	full, n, m := auxiliary(g, h), g.Order(), h.Order()
	size := full.Order()
	generator, start := mat.NewDense(2*size, 2*size, nil), mat.NewVecDense(2*size, nil) // −iH
	for u := range size {
		row, degree := make([]complex128, size), 0.0
		for v := range row {
			row[v] = -complex(full.Weight(u, v)+full.Weight(v, u), full.Weight(u, v)-full.Weight(v, u)) / 2
			degree += cmplx.Abs(row[v])
		}
		row[u] += complex(degree, 0)
		for v, x := range row {
			generator.Set(u, v, imag(x))
			generator.Set(size+u, size+v, imag(x))
			generator.Set(u, size+v, real(x))
			generator.Set(size+u, v, -real(x))
		}
		if u < n {
			start.SetVec(u, degree-float64(m))
		} else if u < n+m {
			start.SetVec(u, float64(n)-degree)
		}
	}
	if norm := start.Norm(2); norm > 0 {
		start.ScaleVec(1/norm, start)
	}
	var propagator mat.Dense
	generator.Scale(0.5, generator)
	propagator.Exp(generator)
	costs := mat.NewDense(n, m, nil)
	for range 4 { // t = 0.5, 1, 2, 4
		var state mat.VecDense
		state.MulVec(&propagator, start)
		costs.Apply(func(u, v int, sum float64) float64 {
			at := n + m + u*m + v
			return sum + math.Pow(state.AtVec(at), 2) + math.Pow(state.AtVec(size+at), 2)
		}, costs)
		propagator.Mul(&propagator, &propagator)
	}
	return costs
}

// literalDiscrete steps every arc of the full graph.
func literalDiscrete(g, h *graph.Graph, steps int) *mat.Dense {
	type arc struct {
		tail, reverse int
	}
	full, n, m := auxiliary(g, h), g.Order(), h.Order()
	var arcs []arc
	var state []float64
	for e := range full.Edges() {
		sign := 0.0
		if e.To < n {
			sign = 1
		} else if e.To < n+m {
			sign = -1
		}
		if i := len(arcs); e.From == e.To {
			arcs, state = append(arcs, arc{e.From, i}), append(state, sign)
		} else {
			arcs, state = append(arcs, arc{e.From, i + 1}, arc{e.To, i}), append(state, sign, sign)
		}
	}
	normSquared := max(1, 2*float64(g.Size()+h.Size())-float64(g.Loops()+h.Loops()))
	sums := func() []float64 {
		at := make([]float64, full.Order())
		for i, a := range arcs {
			at[a.tail] += state[i]
		}
		return at
	}
	costs := mat.NewDense(n, m, nil)
	for range steps {
		before, next := sums(), make([]float64, len(arcs))
		for i, a := range arcs {
			next[a.reverse] = 2*before[a.tail]/float64(full.Degree(a.tail)) - state[i]
		}
		state = next
		after := sums()
		costs.Apply(func(u, v int, sum float64) float64 {
			a := after[n+m+u*m+v]
			return sum + a*a/2/normSquared
		}, costs)
	}
	return costs
}

func TestReducedSystemsMatchTheFullGraph(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	wantSame := func(got emms.Alignment, want *mat.Dense) {
		t.Helper()
		got.Costs.Sub(got.Costs, want)
		if difference := got.Costs.Norm(math.Inf(1)); !(difference < 1e-12) {
			t.Fatalf("the costs differ by %g from\n%v", difference, mat.Formatted(want))
		}
	}
	for trial := range 48 {
		kind := testkit.Kind(trial) & (testkit.Directed | testkit.Loops | testkit.Parallel | testkit.Weighted)
		g, h := testkit.RandomGraph(rng, 1+rng.IntN(5), kind), testkit.RandomGraph(rng, 1+rng.IntN(5), kind)
		if kind&testkit.Weighted != 0 && trial >= 32 {
			b := g.Builder()
			b.Add(graph.Edge{From: 0, To: g.Order() - 1, Weight: -3})
			g = testkit.Must(b.Build())
		}
		wantSame(testkit.Must(emms.Continuous{}.Align(t.Context(), g, h)), literalContinuous(g, h))
		if kind&(testkit.Directed|testkit.Weighted) == 0 {
			wantSame(testkit.Must(emms.Discrete{Steps: 15}.Align(t.Context(), g, h)), literalDiscrete(g, h, 15))
		}
	}
}

type aligner interface {
	iso.Method
	Align(context.Context, *graph.Graph, *graph.Graph) (emms.Alignment, error)
}

func TestShuffledCopiesAreAtDistanceZero(t *testing.T) {
	for _, m := range []aligner{emms.Continuous{}, emms.Discrete{}} {
		for _, spec := range []string{"empty:0", "empty:3", "gnp:80,0.5", "star:80", "tree:90", "complete:70", "path:2"} {
			g := testkit.Must(family.Parse(spec, 1))
			h, _ := g.Shuffle(1)
			if a := testkit.Must(m.Align(t.Context(), g, h)); a.Distance != 0 {
				t.Errorf("%s on %s: distance %g", m.Name(), spec, a.Distance)
			}
		}
	}
}

func TestDistanceRanksANearCopyFirst(t *testing.T) {
	g := testkit.Must(family.ScaleFree(30, 2, 1))
	b := g.Builder()
	b.AddEdge(28, 29)
	near, _ := testkit.Must(b.Build()).Shuffle(1)
	for _, m := range []aligner{emms.Continuous{}, emms.Discrete{}} {
		distance := testkit.Must(m.Align(t.Context(), g, near)).Distance
		for seed := range uint64(5) {
			far := testkit.Must(m.Align(t.Context(), g, testkit.Must(family.ScaleFree(30, 2, 2+seed)))).Distance
			if !(0 < distance && distance < far) {
				t.Errorf("%s: one more edge gives %g, and another graph %g", m.Name(), distance, far)
			}
		}
	}
}

func TestUnequalSizes(t *testing.T) {
	small, large := testkit.Must(family.Tree(7, 1)), testkit.Must(family.Tree(9, 1))
	for _, m := range []aligner{emms.Continuous{}, emms.Discrete{}} {
		there, back := testkit.Must(m.Align(t.Context(), small, large)), testkit.Must(m.Align(t.Context(), large, small))
		if math.Abs(there.Distance-back.Distance) > 1e-12 || slices.Contains(there.Mapping, -1) ||
			!slices.Equal(slices.Sorted(slices.Values(back.Mapping)), []int{-1, -1, 0, 1, 2, 3, 4, 5, 6}) {
			t.Errorf("%s: there %v, back %v", m.Name(), there, back)
		}
	}
}

func ExampleContinuous_Align() {
	path, _ := family.Path(6)
	shuffled, _ := path.Shuffle(1)
	star, _ := family.Bipartite(1, 5)
	for _, other := range []*graph.Graph{shuffled, star} {
		alignment, err := emms.Continuous{}.Align(context.Background(), path, other)
		if err != nil {
			panic(err)
		}
		fmt.Printf("%.3f\n", alignment.Distance)
	}
	// Output:
	// 0.000
	// 0.017
}
