package iso

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
)

// literalSignature solves (z − A − loops)·x = 1 for each set of loops, as a real
// system of twice the size, with gonum's LU.
func literalSignature(t *testing.T, r *resolvent[complex128], g *graph.Graph, k int) *signature {
	t.Helper()
	s, n := new(signature), g.Order()
	for set := range subsets(n, k) {
		system, ones := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
		add := func(u, v int, x complex128) {
			for _, part := range [][3]float64{{0, 0, real(x)}, {1, 1, real(x)}, {1, 0, imag(x)}, {0, 1, -imag(x)}} {
				i, j := u+n*int(part[0]), v+n*int(part[1])
				system.Set(i, j, system.At(i, j)+part[2])
			}
		}
		for u := range n {
			ones.SetVec(u, 1)
			add(u, u, r.z)
			for v := range n {
				add(u, v, -complex(g.Weight(u, v)+g.Weight(v, u), g.Weight(u, v)-g.Weight(v, u))/2)
			}
		}
		for _, v := range set {
			add(v, v, -1)
		}
		var x mat.VecDense
		if err := x.SolveVec(system, ones); err != nil {
			t.Fatal(err)
		}
		amplitudes := make([]complex128, n)
		for u := range n {
			amplitudes[u] = complex(x.AtVec(u), x.AtVec(n+u))
		}
		s.add(r.digest(amplitudes))
	}
	s.sort()
	return s
}

func randomMarks(rng *rand.Rand, n int) []int {
	marks := make([]int, rng.IntN(6))
	for i := range marks {
		marks[i] = rng.IntN(n+1) - 1
	}
	return marks
}

func TestUpdatesMatchALinearSolve(t *testing.T) {
	rng, ctx := rand.New(rand.NewPCG(1, 1)), t.Context()
	for _, tier := range simd.Available() {
		probe := GreenProbe{Backend: testkit.Must(cpu.New(cpu.Options{Tier: tier.String()}))}
		for kind := range testkit.Directed | testkit.Loops | testkit.Parallel + 1 {
			g := testkit.RandomGraph(rng, 1+rng.IntN(8), kind)
			m := testkit.Must(probe.Compare(ctx, g, g)).(*resolventComparison[complex128]).sides[0]
			for k := 1; k <= 3; k++ {
				if got := testkit.Must(m.resolvent.signature(ctx, k)); !got.equal(literalSignature(t, m.resolvent, g, k)) {
					t.Fatalf("%v, kind %d: the signature for k = %d is wrong", tier, kind, k)
				}
			}
			for range 3 {
				marks := randomMarks(rng, g.Order())
				if err := m.setMarks(ctx, marks); err != nil {
					t.Fatal(err)
				}
				got, want := testkit.Must(m.signature(ctx)), literalSignature(t, m.resolvent, testkit.Must(Mark(g, marks...)), 1)
				padding := m.digest(make([]complex128, m.width-m.order)).value
				for i := range want.values {
					want.values[i] += padding
				}
				if !got.equal(want) || got.tolerance > 1e-8 {
					t.Fatalf("%v, kind %d, marks %v:\ngot  %v\nwant %v", tier, kind, marks, got, want)
				}
			}
		}
	}
}

func TestExactUpdatesMatchAFreshInverse(t *testing.T) {
	rng, ctx := rand.New(rand.NewPCG(2, 2)), t.Context()
	open := func(g *graph.Graph) *marked[uint64] {
		return testkit.Must(ExactProbe{}.Compare(ctx, g, g)).(*resolventComparison[uint64]).sides[0]
	}
	for trial := range 40 {
		g := testkit.RandomGraph(rng, 1+rng.IntN(8), testkit.Kind(trial%8))
		m, marks := open(g), randomMarks(rng, g.Order())
		if err := m.setMarks(ctx, marks); err != nil {
			t.Fatal(err)
		}
		fresh := open(testkit.Must(Mark(g, marks...)))
		if !m.sameTotal(m.markedTotal, fraction[uint64]{whole: fresh.total, denominator: 1}, 0) ||
			!testkit.Must(m.signature(ctx)).equal(testkit.Must(fresh.resolvent.signature(ctx, 1))) {
			t.Fatalf("trial %d, marks %v: the bordered and the fresh inverse differ", trial, marks)
		}
	}
}

func TestZeroPivotTakesTheNextZ(t *testing.T) {
	// 2 is an eigenvalue of a cycle, and −1 of the triangle of type 3.
	draws := []uint64{2, field.Neg(1), 123456789}
	nextZ := func() (z uint64) {
		z, draws = draws[0], draws[1:]
		return z
	}
	g := testkit.Must(family.Cycle(5))
	c := testkit.Must(ExactProbe{}.compare(t.Context(), g, g, 1, nextZ))
	if !testkit.Must(c.AgreeMarked(t.Context(), []int{0, 1, 2}, []int{2, 3, 4})) ||
		testkit.Must(c.AgreeMarked(t.Context(), []int{0, 1, 2}, []int{0, 3, 4})) || len(draws) > 0 {
		t.Errorf("wrong answers, or %d values of z unused", len(draws))
	}
}

func TestTrialsDoNotAllocate(t *testing.T) {
	g, ctx := testkit.Must(family.Cycle(30)), t.Context()
	for _, probe := range []Probe{GreenProbe{}, ExactProbe{}} {
		c := testkit.Must(probe.Compare(ctx, g, g))
		gMarks, hMarks, accepted := make([]int, 4), make([]int, 4), 0
		allocations := testing.AllocsPerRun(9, func() {
			for i := range gMarks {
				gMarks[i], hMarks[i] = accepted+i, accepted+i+5
			}
			for hMarks[0] = range g.Order() {
				if testkit.Must(c.AgreeMarked(ctx, gMarks, hMarks)) {
					accepted++
				}
			}
		})
		if allocations != 0 || accepted != 10 {
			t.Errorf("%s: %v allocations for 30 trials, and %d of 10 accepted", probe.Name(), allocations, accepted)
		}
	}
}

// The tolerance must lie well above the noise, on graphs that strain it.
func TestNoiseStaysBelowTheTolerance(t *testing.T) {
	specs := []string{"complete:60", "star:60", "path:70", "paley:61", "hypercube:6", "gnp:60,0.5", "tree:70"}
	if !testing.Short() {
		specs = append(specs, "cycle:300", "bipartite:150,150", "regular:300,3")
	}
	for _, spec := range specs {
		g := testkit.Must(family.Parse(spec, 1))
		h, f := g.Shuffle(1)
		c := testkit.Must(GreenProbe{}.Compare(t.Context(), g, h)).(*resolventComparison[complex128])
		if !testkit.Must(c.AgreeMarked(t.Context(), []int{0, 9, 3, 27}, []int{f[0], f[9], f[3], f[27]})) {
			t.Fatalf("%s differs from a shuffled copy", spec)
		}
		a, b, noise := c.sides[0].loops, c.sides[1].loops, 0.0
		for i := range a.values {
			noise = max(noise, math.Abs(a.values[i]-b.values[i]))
		}
		t.Logf("%s: noise %.1e, tolerance %.1e", spec, noise, a.tolerance)
		if noise > a.tolerance/30 {
			t.Errorf("%s: the noise is too near the tolerance", spec)
		}
	}
}
