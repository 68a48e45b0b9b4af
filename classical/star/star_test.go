package star_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/classical/star"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/iso"
)

func build(n int, edges ...graph.Edge) *graph.Graph {
	b := graph.NewBuilder(n)
	for _, e := range edges {
		b.Add(e)
	}
	return must(b.Build())
}

// reweighted draws each weight from a pool of values between 10^±orders.
func reweighted(rng *rand.Rand, g *graph.Graph, pool int, orders float64) *graph.Graph {
	weights, edges := make([]float64, pool), slices.Collect(g.Edges())
	for i := range weights {
		weights[i] = math.Pow(10, orders*(2*rng.Float64()-1))
	}
	weights[0], weights[pool-1] = math.Pow(10, -orders), math.Pow(10, orders)
	for i := range edges {
		edges[i].Weight = weights[rng.IntN(pool)]
	}
	return build(g.Order(), edges...)
}

// byInversion is the paper's route to the resistances of a connected graph, in
// numbers so long that they lose nothing: it inverts the Laplacian less vertex 0.
func byInversion(g *graph.Graph) func(u, v int) float64 {
	n := g.Order()
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(2048) }
	x := make([][]*big.Float, n)
	for i := range x {
		for range n {
			x[i] = append(x[i], number(0))
		}
	}
	for e := range g.Edges() {
		for _, ends := range [][2]int{{e.From, e.To}, {e.To, e.From}} {
			u, v := ends[0], ends[1]
			x[u][u].Add(x[u][u], number(e.Weight))
			x[u][v].Sub(x[u][v], number(e.Weight))
		}
	}
	for i := range n {
		x[0][i], x[i][0] = number(0), number(0)
	}
	for k := 1; k < n; k++ { // Gauss-Jordan, in place
		pivot := x[k][k]
		x[k][k] = number(1)
		for _, entry := range x[k] {
			entry.Quo(entry, pivot)
		}
		for i, row := range x {
			if factor := row[k]; i != k {
				row[k] = number(0)
				for j, entry := range row {
					entry.Sub(entry, number(0).Mul(factor, x[k][j]))
				}
			}
		}
	}
	return func(u, v int) float64 {
		r := number(0).Add(x[u][u], x[v][v])
		value, _ := r.Sub(r, x[u][v]).Sub(r, x[v][u]).Float64()
		return value
	}
}

func TestErrorsAreWellWithinTheTolerance(t *testing.T) {
	rng, rounds := rand.New(rand.NewPCG(1, 1)), 120
	if testing.Short() {
		rounds = 12
	}
	for round := range rounds {
		n := 3 + rng.IntN(14)
		b := must(family.Tree(n, rng.Uint64())).Builder()
		for range rng.IntN(3) * rng.IntN(2*n) {
			b.AddEdge(rng.IntN(n), rng.IntN(n))
		}
		g := reweighted(rng, must(b.Build()), 2+rng.IntN(8), []float64{0, 1, 6, 99}[round%4])
		p, exact := must(star.NewProfile(t.Context(), g)), byInversion(g)
		sums, total, worst, greatest := make([]float64, n), 0.0, 0.0, 0.0
		for u := range n {
			for v := range n {
				r := exact(u, v)
				sums[u], total = sums[u]+r, total+r/2
				worst, greatest = max(worst, math.Abs(p.Resistance(u, v)-r)), max(greatest, r)
			}
		}
		for u, sum := range sums {
			worst = max(worst, math.Abs(p.Star(u)-(float64(n-1)*sum-total)/float64((n-1)*(n-2))))
		}
		if !(worst < p.Tolerance()/10 && p.Tolerance() < 1e-12*greatest) {
			t.Fatalf("graph %d: error %g and tolerance %g, for resistances up to %g", round, worst, p.Tolerance(), greatest)
		}
	}
}

func TestClosedForms(t *testing.T) {
	const n = 300
	for spec, form := range map[string]func(d float64) float64{
		"path:300":     func(d float64) float64 { return d },
		"cycle:300":    func(d float64) float64 { return d * (n - d) / n },
		"complete:300": func(d float64) float64 { return min(d, 2.0/n) },
	} {
		p := must(star.NewProfile(t.Context(), must(family.Parse(spec, 0))))
		for u := range n {
			for v := range n {
				if got, want := p.Resistance(u, v), form(math.Abs(float64(u-v))); !(math.Abs(got-want) < p.Tolerance()/10) {
					t.Fatalf("%s: the resistance from %d to %d is %v, want %v", spec, u, v, got, want)
				}
			}
		}
	}
}

func TestCopiesWithWideWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, spec := range []string{"path:150", "tree:150", "torus:12x12", "complete:70", "regular:100,3", "gnp:120,0.02"} {
		for _, pool := range []int{2, 3, 1000} {
			g := reweighted(rng, must(family.Parse(spec, 1)), pool, 6)
			h, _ := g.Shuffle(rng.Uint64())
			if got := must(star.Method{}.Match(t.Context(), g, h)); got.Verdict != iso.Isomorphic {
				t.Errorf("%s with %d weights: got %v (%s)", spec, pool, got.Verdict, got.Reason)
			}
		}
	}
}

func TestSeparateAndTinyCircuits(t *testing.T) {
	p := must(star.NewProfile(t.Context(), build(6,
		graph.Edge{From: 0, To: 1, Weight: 1}, graph.Edge{From: 0, To: 1, Weight: 3}, graph.Edge{From: 1, To: 1, Weight: 5},
		graph.Edge{From: 1, To: 2, Weight: 0}, graph.Edge{From: 2, To: 3, Weight: 1}, graph.Edge{From: 3, To: 4, Weight: 0.5})))
	inf := math.Inf(1)
	if got, want := []float64{p.Resistance(0, 1), p.Resistance(1, 2), p.Resistance(2, 4), p.Resistance(4, 5), p.Resistance(5, 5)},
		[]float64{0.25, inf, 3, inf, 0}; !slices.Equal(got, want) {
		t.Errorf("got the resistances %v, want %v", got, want)
	}
	for v, want := range []float64{0.125, 0.125, 1, 0, 2, 0} {
		if got := p.Star(v); got != want {
			t.Errorf("the star resistance of %d is %v, want %v", v, got, want)
		}
	}
}

func TestOnlyExactVerdictsAreProven(t *testing.T) {
	parse := func(spec string) *graph.Graph { return must(family.Parse(spec, 1)) }
	labelled := func(v int, label string) *graph.Graph {
		b := parse("path:3").Builder()
		b.SetLabel(v, label)
		return must(b.Build())
	}
	for _, c := range []struct {
		g, h   *graph.Graph
		reason string
		proven bool
	}{
		{parse("path:3"), parse("path:4"), "3 and 4 vertices", true},
		{parse("cycle:6"), must(graph.Union(parse("cycle:3"), parse("cycle:3"))), "equivalent resistances", false},
		{parse("regular:100,3"), must(family.Regular(100, 3, 2)), "equivalent resistances", false},
		{labelled(0, "x"), labelled(0, "y"), "labels", true},
		{labelled(0, "x"), labelled(1, "x"), "fails the validation", false},
		{must(family.Rook(4, 4)), must(family.Shrikhande()), "among the repeated", false},
	} {
		got := must(star.Method{}.Match(t.Context(), c.g, c.h))
		if got.Verdict != iso.NotIsomorphic || got.Proven != c.proven || !strings.Contains(got.Reason, c.reason) {
			t.Errorf("got %+v; want %q, proven %v", got, c.reason, c.proven)
		}
	}
}

// endsAfter is a context whose time runs out at a set look.
type endsAfter struct {
	context.Context
	looks int
}

func (c *endsAfter) Err() (err error) {
	if c.looks--; c.looks < 0 {
		err = context.DeadlineExceeded
	}
	return err
}

func TestPartialMappingWhenTimeRunsOut(t *testing.T) {
	// The two CFI graphs are not isomorphic, and the search would never end.
	base, rigid := must(family.Regular(30, 3, 1)), must(family.Regular(20, 3, 1))
	var graphs [2]*graph.Graph
	for i := range graphs {
		graphs[i] = must(graph.Union(reweighted(rand.New(rand.NewPCG(3, 3)), rigid, 100, 1), must(family.CFI(base, i == 1))))
	}
	h, moved := graphs[1].Shuffle(1)
	p, q := must(star.NewProfile(t.Context(), graphs[0])), must(star.NewProfile(t.Context(), h))
	got := must(star.Method{}.Compare(&endsAfter{t.Context(), 20}, p, q))
	want := slices.Concat(moved[:20], slices.Repeat([]int{-1}, h.Order()-20))
	if got.Verdict != iso.Undecided || got.Mapping != nil || !strings.HasPrefix(got.Reason, "time ran out") || !slices.Equal(got.Partial, want) {
		t.Errorf("got %+v; want undecided, with the partial mapping %v", got, want)
	}
}

func TestRefusals(t *testing.T) {
	fine := build(2, graph.Edge{To: 1, Weight: 1})
	arrow := fine.Builder()
	arrow.SetDirected(true)
	for reason, g := range map[string]*graph.Graph{
		"needs undirected":  must(arrow.Build()),
		"0–1 has weight -2": build(2, graph.Edge{To: 1, Weight: -2}),
		"from 1e-100":       build(2, graph.Edge{To: 1, Weight: 1e300}),
	} {
		_, first := star.Method{}.Match(t.Context(), g, fine)
		_, second := star.Method{}.Match(t.Context(), fine, g)
		_, alone := star.NewProfile(t.Context(), g)
		for _, err := range []error{first, second, alone} {
			if !errors.Is(err, iso.ErrUnsupported) || !strings.Contains(err.Error(), reason) {
				t.Errorf("got the error %v; want ErrUnsupported, saying %q", err, reason)
			}
		}
	}
	if _, err := (star.Method{}).Compare(t.Context(), new(star.Profile), nil); err == nil {
		t.Error("profiles of no graph were compared")
	}
	t.Setenv(memory.LimitVariable, "50M")
	if _, err := star.NewProfile(t.Context(), must(family.Path(5000))); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("5000 vertices in 50 MB give the error %v", err)
	}
}
