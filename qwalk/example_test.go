package qwalk_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/qwalk"
)

// must keeps the examples short.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// On a long line, the amplitude at distance x is iˣ·Jₓ(2t).
func Example() {
	walk := must(qwalk.NewContinuous(must(family.Path(101)), qwalk.ContinuousOptions{}))
	state := must(walk.Evolve(context.Background(), must(walk.Localized(50)), 5))
	fmt.Printf("%.10f\n%.10f\n", imag(state.Amplitude(51)), math.J1(10))
	// Output:
	// 0.0434727462
	// 0.0434727462
}

// The Hadamard walk spreads as √(1 − 1/√2)·t = 0.5412·t, where a random walk
// spreads as √t.
func Example_hadamardWalk() {
	ctx, line := context.Background(), must(family.Path(2001))
	quantum := must(qwalk.NewCoined(line, qwalk.CoinedOptions{Coin: qwalk.Hadamard(), Shift: qwalk.Persistent}))
	classical := must(qwalk.NewClassical(line, qwalk.ClassicalOptions{Discrete: true}))

	// (|right⟩ + i|left⟩)/√2 spreads evenly to both sides.
	right := must(quantum.OnArc(1000, 1001)).Amplitudes()
	start := make([]complex128, quantum.Dim())
	for arc, left := range must(quantum.OnArc(1000, 999)).Amplitudes() {
		start[arc] = right[arc] + 1i*left
	}
	for _, steps := range []float64{100, 400, 900} {
		_, fast := must(quantum.Evolve(ctx, must(quantum.NewState(start)), steps)).Moments(nil)
		_, slow := must(classical.Evolve(ctx, must(classical.Localized(1000)), steps)).Moments(nil)
		fmt.Printf("%v steps: quantum %.4f·t, classical %.1f\n", steps, fast/steps, slow)
	}
	// Output:
	// 100 steps: quantum 0.5412·t, classical 10.0
	// 400 steps: quantum 0.5412·t, classical 20.0
	// 900 steps: quantum 0.5412·t, classical 30.0
}

// With γ = 1/n, search on the complete graph is certain at t = π√n/2.
func Example_searchCompleteGraph() {
	walk := must(qwalk.NewContinuous(must(family.Complete(100)), qwalk.ContinuousOptions{Gamma: 0.01, Marked: []int{7}}))
	found := must(walk.Search(context.Background(), walk.Uniform(), must(qwalk.Range(0, 40, 1)), 7))
	fmt.Printf("probability %.6f at t = %.4fπ\n", found.Optimal.Probability, found.Optimal.Time/math.Pi)
	// Output: probability 1.000000 at t = 5.0000π
}

// Coined search on the hypercube nears probability 1/2 in about (π/2)·√(n/2)
// steps, which is 36 here.
func Example_searchHypercube() {
	walk := must(qwalk.NewCoined(must(family.Hypercube(10)), qwalk.CoinedOptions{Marked: []int{0}}))
	found := must(walk.Search(context.Background(), walk.Uniform(), must(qwalk.Range(0, 100, 1)), 0))
	fmt.Printf("probability %.4f after %v steps\n", found.Optimal.Probability, found.Optimal.Time)
	// Output: probability 0.4350 after 38 steps
}

// On a torus, coined search reaches a probability of order 1/log n in of order
// √(n·log n) steps.
func Example_searchTorus() {
	for _, side := range []int{16, 32, 64} {
		walk := must(qwalk.NewCoined(must(family.Torus(side, side)), qwalk.CoinedOptions{Marked: []int{0}}))
		peak := must(walk.Search(context.Background(), walk.Uniform(), qwalk.Times{Step: 1, Count: 3 * side}, 0)).Optimal
		fmt.Printf("%d×%d: probability %.4f after %v steps\n", side, side, peak.Probability, peak.Time)
	}
	// Output:
	// 16×16: probability 0.2559 after 22 steps
	// 32×32: probability 0.2027 after 58 steps
	// 64×64: probability 0.1770 after 126 steps
}

// Two binary trees are glued at their leaves by a random cycle. A quantum walk
// crosses from root to root in a time linear in the height. A random walk is
// lost in the middle, and never gives the far root more than its even share.
func Example_gluedTrees() {
	const size, leaves = 255, 128
	b, rng := graph.NewBuilder(2*size), rand.New(rand.NewPCG(1, 1))
	for v := 1; v < size; v++ {
		b.AddEdge((v-1)/2, v)
		b.AddEdge(size+(v-1)/2, size+v)
	}
	left, right := rng.Perm(leaves), rng.Perm(leaves)
	for i, leaf := range left {
		b.AddEdge(size-1-leaf, 2*size-1-right[i])
		b.AddEdge(size-1-leaf, 2*size-1-right[(i+1)%leaves])
	}
	g := must(b.Build())

	quantum := must(qwalk.NewContinuous(g, qwalk.ContinuousOptions{}))
	classical := must(qwalk.NewClassical(g, qwalk.ClassicalOptions{}))
	for _, walk := range []*qwalk.Walk{quantum.Walk, classical} {
		peak := must(walk.Search(context.Background(), must(walk.Localized(0)), must(qwalk.Range(0, 20, 0.5)), size)).Highest
		fmt.Printf("%.4f at t = %.2f\n", peak.Probability, peak.Time)
	}
	// Output:
	// 0.6147 at t = 6.43
	// 0.0019 at t = 20.00
}

// The hypercube carries a state to the opposite corner at t = π/2.
func ExampleContinuous_PerfectTransfer() {
	walk := must(qwalk.NewContinuous(must(family.Hypercube(6)), qwalk.ContinuousOptions{}))
	transfer := must(walk.PerfectTransfer(context.Background(), 0, 63))
	fmt.Printf("%v at t = %.4fπ\n", transfer.Perfect, transfer.Time/math.Pi)
	// Output: true at t = 0.5000π
}

// On one edge, G(z) has the diagonal z/(z² − 1).
func ExampleContinuous_Green() {
	walk := must(qwalk.NewContinuous(must(family.Path(2)), qwalk.ContinuousOptions{}))
	fmt.Printf("%.4f\n", must(walk.Green(context.Background(), 1+1i)).At(0, 0))
	// Output: (0.2000-0.6000i)
}

// On one edge, the walker has crossed with probability sin² t.
func ExampleWalk_Run() {
	walk := must(qwalk.NewContinuous(must(family.Path(2)), qwalk.ContinuousOptions{}))
	times := must(qwalk.Range(0, math.Pi/2, math.Pi/6))
	err := walk.Run(context.Background(), must(walk.Localized(0)), times, func(t float64, s *qwalk.State) error {
		_, err := fmt.Printf("%.3f %.2f\n", t, s.Probability(1))
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0.000 0.00
	// 0.524 0.25
	// 1.047 0.75
	// 1.571 1.00
}

// The Hong–Ou–Mandel effect: two bosons that meet on an edge leave together.
func ExampleNewParticles() {
	walk := must(qwalk.NewParticles(must(family.Path(2)), qwalk.ParticleOptions{Statistics: qwalk.Bosons}))
	state := must(walk.Evolve(context.Background(), must(walk.Localized(0, 1)), math.Pi/4))
	i := 0
	for vertices := range walk.Configurations() {
		z := state.Amplitude(i)
		fmt.Printf("%v %.2f\n", vertices, real(z)*real(z)+imag(z)*imag(z))
		i++
	}
	// Output:
	// [0 0] 0.50
	// [0 1] 0.00
	// [1 1] 0.50
}
