package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/internal/testmat"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 4)) }

type shape struct {
	name  string
	n     int
	edges [][2]int
}

func star(n int) [][2]int {
	var edges [][2]int
	for leaf := 1; leaf < n; leaf++ {
		edges = append(edges, [2]int{0, leaf})
	}
	return edges
}

func shuffled(rng *rand.Rand, n int, edges [][2]int) [][2]int {
	name := rng.Perm(n)
	for i, e := range edges {
		edges[i] = [2]int{name[e[0]], name[e[1]]}
	}
	return edges
}

// shapes reach shifts, gathers, padding, hubs, renumbering and skipped tiles.
func shapes(rng *rand.Rand) []shape {
	const large = leastToRenumber + 77
	all := []shape{
		{"band", 3001, testmat.CirculantEdges(3001, 1, 40)},
		{"random", 1100, testmat.RandomEdges(rng, 1100, 2000)},
		{"wheel", 1500, append(star(1500), testmat.CirculantEdges(1500, 1)...)},
		{"dense", 70, testmat.RandomEdges(rng, 70, 5000)},
	}
	if testing.Short() {
		return all
	}
	return append(all,
		shape{"long band", 20000, testmat.CirculantEdges(20000, 1, 700)},
		shape{"shuffled band", large, shuffled(rng, large, testmat.CirculantEdges(large, 1, 90))},
		shape{"many components", large, append(star(300), testmat.RandomEdges(rng, large, large)...)},
	)
}

// startStates are localised and real, localised and complex, and spread and complex.
func startStates(rng *rand.Rand, n int) *mat.CDense {
	states := testmat.States(rng, 4, n)
	clear(row(states, 0))
	clear(row(states, 3))
	states.Set(0, rng.IntN(n), 1)
	states.Set(3, rng.IntN(n), 0.6+0.8i)
	return states
}

func expansion(t testing.TB, h backend.Sparse, arguments ...float64) backend.Series {
	spectrum := testkit.Must(chebyshev.Bounds(t.Context(), h, 100))
	times := slices.Clone(arguments)
	for i := range times {
		times[i] /= spectrum.Radius()
	}
	return testkit.Must(chebyshev.Exp(spectrum, times, 1e-8))
}

func apply(t testing.TB, op backend.Operator, series backend.Series, states *mat.CDense) []*mat.CDense {
	t.Helper()
	dst := testmat.Blocks(len(series.Coefficients), states)
	if err := op.Chebyshev(t.Context(), dst, series, states); err != nil {
		t.Fatal(err)
	}
	return dst
}

func wantNear(t *testing.T, what string, got, want []*mat.CDense, tolerance float64) {
	t.Helper()
	for j := range want {
		if err := testmat.Near(got[j], want[j], tolerance); err != nil {
			t.Fatalf("%s, series %d: %v", what, j, err)
		}
	}
}

func TestEveryTierAgreesWithPlainAndEveryThreadCountWithOne(t *testing.T) {
	rng := seeded(1)
	for i, s := range shapes(rng) {
		for _, values := range []testmat.Values{testmat.Ones, testmat.Reals, testmat.Complexes} {
			t.Run(fmt.Sprint(s.name, " ", values), func(t *testing.T) {
				h := testmat.Sparse(rng, s.n, s.edges, values)
				h.Scale = -0.3
				if (i+int(values))%2 == 0 { // constant on some tiles, and not on others
					h.Diagonal = slices.Repeat([]float64{1.5}, s.n)
					h.Diagonal[s.n-1], h.Diagonal[s.n/2] = -1, 2
				}
				series, states := expansion(t, h, []float64{6, -1, 0}[:1+i%3]...), startStates(rng, s.n)
				want := apply(t, testkit.Must(NewPlain(t.Context(), h)), series, states)
				for _, tier := range simd.Available() {
					got := apply(t, testkit.Must(New(t.Context(), h, 1, tier)), series, states)
					wantNear(t, tier.String(), got, want, 1e-13)
					threaded := apply(t, testkit.Must(New(t.Context(), h, 3, tier)), series, states)
					wantNear(t, tier.String()+" on three threads", threaded, got, 0)
				}
			})
		}
	}
}

// One operator takes calls of every form in turn, so each finds the workspace as
// another left it.
func TestCallsOfAnyFormInAnyOrder(t *testing.T) {
	rng := seeded(2)
	n, calls := 40_000, 16
	if testing.Short() {
		n, calls = 4000, 5
	}
	h := testmat.Sparse(rng, n, testmat.CirculantEdges(n, 1, 333), testmat.Ones)
	op, plain := testkit.Must(New(t.Context(), h, 2, simd.Best())), testkit.Must(NewPlain(t.Context(), h))
	for call := range calls {
		arguments := make([]float64, []int{20, 1, 2, 1, 5}[call%5])
		for i := range arguments {
			arguments[i] = 20 * rng.Float64()
		}
		first := rng.IntN(4)
		series, states := expansion(t, h, arguments...), startStates(rng, n).Slice(first, min(first+1+call%2, 4), 0, n).(*mat.CDense)
		wantNear(t, fmt.Sprint("call ", call), apply(t, op, series, states), apply(t, plain, series, states), 1e-13)
	}
}

func TestPrefetchingChangesNothing(t *testing.T) {
	rng := seeded(6)
	h := testmat.Sparse(rng, 1100, testmat.RandomEdges(rng, 1100, 2000), testmat.Reals)
	op := testkit.Must(New(t.Context(), h, 1, simd.Best())).(*operator)
	series, states := expansion(t, h, 3), startStates(rng, 1100)
	want := apply(t, op, series, states)
	for i := range op.tiles {
		op.tiles[i].scattered = true
	}
	wantNear(t, "prefetched", apply(t, op, series, states), want, 0)
}

func TestLayoutFollowsStructure(t *testing.T) {
	const n = 2 * leastToRenumber
	rng := seeded(3)
	prepared := func(edges [][2]int) (op *operator, indices int) {
		op = testkit.Must(New(t.Context(), testmat.Sparse(rng, n, edges, testmat.Ones), 1, simd.Best())).(*operator)
		for _, tile := range op.tiles {
			indices += len(tile.code)
		}
		return op, indices
	}
	if op, indices := prepared(testmat.CirculantEdges(n, 1, 100)); op.place != nil || indices > n/20 {
		t.Errorf("a lattice took %d indices; renumbered: %v", indices, op.place != nil)
	}
	if op, _ := prepared(shuffled(rng, n, testmat.CirculantEdges(n, 1, 100))); op.place == nil {
		t.Error("a shuffled lattice was not renumbered")
	}
	if _, indices := prepared(testmat.RandomEdges(rng, n, 2*n)); indices > 4*n*11/10 {
		t.Errorf("padding took %d entries to %d", 4*n, indices)
	}
	if _, indices := prepared(star(n)); indices > 11*n/10 {
		t.Errorf("a star took %d indices beside its hub", indices)
	}
}

// From the hub of a star with L leaves, the hub's amplitude is cos(t√L).
func TestHubKeepsAccuracyAtLargeTimes(t *testing.T) {
	leaves := 10_000
	if testing.Short() {
		leaves = 100
	}
	h := testmat.Sparse(seeded(4), leaves+1, star(leaves+1), testmat.Ones)
	time := 10_000 / math.Sqrt(float64(leaves))
	series := testkit.Must(chebyshev.Exp(testkit.Must(chebyshev.Bounds(t.Context(), h, time)), []float64{time}, 1e-14))
	start := mat.NewCDense(1, leaves+1, nil)
	start.Set(0, 0, 1)
	want := testmat.Matrix(1, leaves+1, func(int, int) complex128 { return complex(0, -math.Sin(10_000)/math.Sqrt(float64(leaves))) })
	want.Set(0, 0, complex(math.Cos(10_000), 0))
	wantNear(t, "star", apply(t, testkit.Must(New(t.Context(), h, 1, simd.Best())), series, start), []*mat.CDense{want}, 2e-11)
}

func TestCancellingMidwayLeavesTheOperatorSound(t *testing.T) {
	rng := seeded(5)
	h := testmat.Sparse(rng, 5000, testmat.CirculantEdges(5000, 1, 50), testmat.Ones)
	op := testkit.Must(New(t.Context(), h, 1, simd.Best()))
	series, states := expansion(t, h, 60), startStates(rng, 5000)
	want := apply(t, op, series, states)
	if err := op.Chebyshev(testkit.CancelAfter(t.Context(), 9), testmat.Blocks(1, states), series, states); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	wantNear(t, "afterwards", apply(t, op, series, states), want, 0)
}

func TestWorkTooLargeForMemoryIsRefused(t *testing.T) {
	const n = 100_000
	h := backend.Sparse{Offsets: make([]int, n+1)}
	op, states := testkit.Must(New(t.Context(), h, 1, simd.Best())), mat.NewCDense(1, n, nil)
	t.Setenv(memory.LimitVariable, "1M")
	_, packing := New(t.Context(), h, 1, simd.Best())
	running := op.Chebyshev(t.Context(), nil, backend.Series{Radius: 1}, states)
	if !errors.Is(packing, memory.ErrTooLarge) || !errors.Is(running, memory.ErrTooLarge) {
		t.Errorf("got %v and %v", packing, running)
	}
}
