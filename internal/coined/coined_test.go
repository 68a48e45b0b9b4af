package coined

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func flipFlopSpec(g *graph.Graph) Spec {
	rows := csr.Of(g).Out
	return Spec{Offsets: rows.Offsets, Shift: testkit.Must(FlipFlop(rows.Offsets, rows.Heads)), Coins: []Coin{{}}, Tier: simd.Best()}
}

// turned follows the shift by a rotation of each vertex's arcs, which keeps it
// local but no longer its own inverse.
func turned(spec Spec) Spec {
	rotation := make([]int32, len(spec.Shift))
	for v := range len(spec.Offsets) - 1 {
		for j := range spec.degree(v) {
			rotation[spec.Offsets[v]+j] = int32(spec.Offsets[v] + (j+1)%spec.degree(v))
		}
	}
	spec.Shift = slices.Clone(spec.Shift)
	for arc, to := range spec.Shift {
		spec.Shift[arc] = rotation[to]
	}
	return spec
}

func randomVector(rng *rand.Rand, length int, isComplex bool) []complex128 {
	x := make([]complex128, length)
	for i := range x {
		if x[i] = complex(rng.NormFloat64(), 0); isComplex {
			x[i] += complex(0, rng.NormFloat64())
		}
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(x, 2), x)
	return x
}

func randomUnitary(rng *rand.Rand, d int, isComplex bool) []complex128 {
	var rows []complex128
	for range d {
		row := randomVector(rng, d, isComplex)
		for earlier := range slices.Chunk(rows, d) {
			cmplxs.AddScaled(row, -cmplxs.Dot(earlier, row), earlier)
		}
		cmplxs.ScaleReal(1/cmplxs.Norm(row, 2), row)
		rows = append(rows, row...)
	}
	return rows
}

func begin(spec Spec, state []complex128) *State {
	return testkit.Must(testkit.Must(New(spec)).Start(func(arc int) complex128 { return state[arc] }))
}

// check takes the stages of steps on every tier, on one thread and on three, and
// compares every way of reading the state with the definition.
func check(t *testing.T, what string, spec Spec, start []complex128, stages ...int) {
	t.Helper()
	want := [][]complex128{start}
	for i, steps := range stages {
		want = append(want, plainSteps(spec, want[i], steps))
	}
	for _, spec.Tier = range simd.Available() {
		spec.Threads = 1
		alone := begin(spec, start)
		spec.Threads = 3
		threaded := begin(spec, start)
		got, same := make([]complex128, len(start)), make([]complex128, len(start))
		probabilities := make([]float64, len(spec.Offsets)-1)
		for i, steps := range stages {
			if err := errors.Join(alone.Step(t.Context(), steps), threaded.Step(t.Context(), steps)); err != nil {
				t.Fatal(err)
			}
			alone.Amplitudes(got)
			threaded.Amplitudes(same)
			threaded.Probabilities(probabilities)
			for arc, x := range got {
				if !(cmplx.Abs(x-want[i+1][arc]) < 1e-12) || x != same[arc] || x != alone.Amplitude(arc) {
					t.Fatalf("%s, %v, stage %d: arc %d has %v, and %v with threads; want %v", what, spec.Tier, i, arc, x, same[arc], want[i+1][arc])
				}
			}
			for v, p := range probabilities {
				arcs := got[spec.Offsets[v]:spec.Offsets[v+1]]
				if !(math.Abs(p-real(cmplxs.Dot(arcs, arcs))) < 1e-13) || p != alone.Probability(v) {
					t.Fatalf("%s, %v, stage %d: vertex %d has probability %v and amplitudes %v", what, spec.Tier, i, v, p, arcs)
				}
			}
		}
	}
}

func TestEveryCoinAtEveryDegree(t *testing.T) {
	rng := seeded(1)
	degrees := []int{1, 2, 3, 4, 5, 6, 7, 8, 9, maxFourierMatrix + 1, 64}
	if testing.Short() {
		degrees = degrees[:9]
	}
	for _, d := range degrees {
		coins := []Coin{
			{}, {Negated: true}, {Kind: Identity, Negated: true}, {Kind: Fourier}, {Kind: Fourier, Negated: true},
			{Kind: Dense, Matrix: randomUnitary(rng, d, false)}, {Kind: Dense, Negated: true, Matrix: randomUnitary(rng, d, true)},
		}
		if d&(d-1) == 0 {
			coins = append(coins, Coin{Kind: Hadamard})
		}
		spec := flipFlopSpec(testkit.Must(family.Complete(d + 1)))
		if d < leastRun {
			spec = flipFlopSpec(testkit.Must(family.Regular(10, d, 1)))
		}
		for i, coin := range coins {
			spec.Coins = []Coin{coin}
			for _, isComplex := range []bool{false, true} {
				what, start := fmt.Sprintf("degree %d, coin %d, complex %v", d, i, isComplex), randomVector(rng, len(spec.Shift), isComplex)
				check(t, what, spec, start, 1, 2)
				check(t, what+", turned", turned(spec), start, 1, 2)
			}
		}
	}
}

func TestRandomGraphsCoinsAndShifts(t *testing.T) {
	rng := seeded(2)
	for trial := range 60 {
		n := 1 + rng.IntN(12)
		spec := flipFlopSpec(testkit.RandomGraph(rng, n, testkit.Loops|testkit.Parallel))
		isComplex := trial%2 == 0
		for v := range n {
			coin := Coin{Kind: []Kind{Grover, Identity, Dense, Fourier}[rng.IntN(4-trial%2)], Negated: rng.IntN(2) == 0}
			if coin.Kind == Dense {
				coin.Matrix = randomUnitary(rng, spec.degree(v), isComplex)
			}
			spec.Coins, spec.CoinOf = append(spec.Coins, coin), append(spec.CoinOf, int32(rng.IntN(2)*(v+1)))
			if trial%3 == 0 {
				for _, x := range randomVector(rng, spec.degree(v), false) {
					spec.Axis = append(spec.Axis, real(x))
				}
			}
		}
		if trial%5 < 2 {
			rng.Shuffle(len(spec.Shift), func(i, j int) { spec.Shift[i], spec.Shift[j] = spec.Shift[j], spec.Shift[i] })
		}
		check(t, fmt.Sprint("trial ", trial), spec, randomVector(rng, len(spec.Shift), trial%4 == 0), 0, 3, 2)
	}
}

// These have many tiles, which the wave reaches one by one. Where degrees differ,
// tiles end in the middle of a block of arcs.
func TestLargeGraphs(t *testing.T) {
	rng := seeded(3)
	graphs := []*graph.Graph{testkit.Must(family.Grid(12, 450))}
	if !testing.Short() {
		graphs = append(graphs, testkit.Must(family.Torus(60, 700)), testkit.Must(family.Regular(9000, 3, 1)), testkit.Must(family.Tree(9000, 1)))
	}
	for i, g := range graphs {
		spec := flipFlopSpec(g)
		spec.Coins, spec.CoinOf = []Coin{{}, {Kind: Identity, Negated: true}}, make([]int32, g.Order())
		spec.CoinOf[g.Order()/2] = 1
		local := make([]complex128, len(spec.Shift))
		local[len(local)/2+1] = 1
		check(t, fmt.Sprint("graph ", i), spec, local, 3, 22)
		local[len(local)-1] = 1i
		check(t, fmt.Sprint("graph ", i, ", turned"), turned(spec), local, 13)
		check(t, fmt.Sprint("graph ", i, ", spread"), spec, randomVector(rng, len(local), false), 9)
	}
}

// From one leaf of a star of d leaves, two steps leave 2/d on every other leaf.
func TestHubThatCoversTiles(t *testing.T) {
	const d = 3<<tileShift + 5
	spec := flipFlopSpec(testkit.Must(family.Bipartite(1, d)))
	start := make([]complex128, 2*d)
	start[2*d-1] = 1
	s := begin(spec, start)
	if err := s.Step(t.Context(), 2); err != nil {
		t.Fatal(err)
	}
	for arc := d; arc < 2*d; arc++ {
		if got, want := s.Amplitude(arc), 2.0/d-start[arc]; cmplx.Abs(got-want) > 1e-15 {
			t.Fatalf("arc %d has %v, want %v", arc, got, want)
		}
	}
}

func TestNormHoldsForTenThousandSteps(t *testing.T) {
	for _, coin := range []Coin{{}, {Kind: Fourier}, {Kind: Hadamard}} {
		for _, d := range []int{2, 7, 41} {
			if coin.Kind == Hadamard && d != 2 || testing.Short() && d > 7 {
				continue
			}
			spec := flipFlopSpec(testkit.Must(family.Bipartite(d, d)))
			spec.Coins = []Coin{coin}
			state := randomVector(seeded(4), len(spec.Shift), true)
			s := begin(spec, state)
			if err := s.Step(t.Context(), 10_000); err != nil {
				t.Fatal(err)
			}
			if s.Amplitudes(state); !(math.Abs(cmplxs.Norm(state, 2)-1) < 1e-11) {
				t.Errorf("coin %v, degree %d: the norm is %v", coin.Kind, d, cmplxs.Norm(state, 2))
			}
		}
	}
}

func TestFlipFlopReversesArcs(t *testing.T) {
	rng := seeded(5)
	for range 50 {
		rows := csr.Of(testkit.RandomGraph(rng, rng.IntN(9), testkit.Loops|testkit.Parallel|testkit.Weighted)).Out
		shift := testkit.Must(FlipFlop(rows.Offsets, rows.Heads))
		for u := range len(rows.Offsets) - 1 {
			for arc := rows.Offsets[u]; arc < rows.Offsets[u+1]; arc++ {
				back := int(shift[arc])
				if int(rows.Heads[back]) != u || int(shift[back]) != arc || rows.Weight(back) != rows.Weight(arc) || (int(rows.Heads[arc]) == u) != (back == arc) {
					t.Fatalf("arc %d of %v goes to %d", arc, rows, back)
				}
			}
		}
	}
	if _, err := FlipFlop([]int{0, 1, 2, 3}, []int32{1, 2, 0}); err == nil {
		t.Error("a directed triangle was accepted")
	}
}

func TestBadSpecsAreRefused(t *testing.T) {
	for cause, spoil := range map[string]func(*Spec){
		"not a permutation":  func(s *Spec) { s.Shift[0] = s.Shift[1] },
		"to arc -1":          func(s *Spec) { s.Shift[2] = -1 },
		"the graph's number": func(s *Spec) { s.Shift = s.Shift[1:] },
		"power of two":       func(s *Spec) { s.Coins[0].Kind = Hadamard },
		"has 4 entries":      func(s *Spec) { s.Coins[0] = Coin{Kind: Dense, Matrix: make([]complex128, 4)} },
		"has coin 1":         func(s *Spec) { s.CoinOf = []int32{0, 0, 1, 0} },
		"do not fit":         func(s *Spec) { s.Axis = []float64{1} },
	} {
		spec := flipFlopSpec(testkit.Must(family.Complete(4)))
		spoil(&spec)
		if _, err := New(spec); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func TestLimits(t *testing.T) {
	w := testkit.Must(New(flipFlopSpec(testkit.Must(family.Cycle(70_000)))))
	one := func(int) complex128 { return 1 }
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := testkit.Must(w.Start(one)).Step(ended, math.MaxInt); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from a cancelled walk", err)
	}
	t.Setenv(memory.LimitVariable, "1M")
	if _, err := w.Start(one); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got %v from a walk too large for memory", err)
	}
}
