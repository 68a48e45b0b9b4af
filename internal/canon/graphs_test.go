package canon

import (
	"math/bits"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
)

func shuffled(g *graph.Graph, seed uint64) *graph.Graph {
	h, _ := g.Shuffle(seed)
	return h
}

func union(graphs ...*graph.Graph) *graph.Graph { return testkit.Must(graph.Union(graphs...)) }

// copyOf starts a builder with all of g.
func copyOf(g *graph.Graph) *graph.Builder {
	b := graph.NewBuilder(g.Order())
	b.SetDirected(g.Directed())
	for v := range g.Order() {
		b.SetLabel(v, g.Label(v))
	}
	for e := range g.Edges() {
		b.Add(e)
	}
	return b
}

// substitute joins each vertex v of base to a copy of gadget(v).
func substitute(base *graph.Graph, gadget func(v int) *graph.Graph) *graph.Graph {
	all := []*graph.Graph{base}
	for v := range base.Order() {
		all = append(all, gadget(v))
	}
	b, next := copyOf(union(all...)), base.Order()
	for v, g := range all[1:] {
		for range g.Order() {
			b.AddEdge(v, next)
			next++
		}
	}
	return testkit.Must(b.Build())
}

// fill adds an edge of weight 7 wherever there is none.
func fill(g *graph.Graph) *graph.Graph {
	b := copyOf(g)
	for u := range g.Order() {
		for v := range g.Order() {
			if (u < v || u > v && g.Directed()) && !g.HasEdge(u, v) {
				b.Add(graph.Edge{From: u, To: v, Weight: 7})
			}
		}
	}
	return testkit.Must(b.Build())
}

// lift returns a random k-fold cover of g. Colour refinement cannot tell two
// covers of a graph apart. Cyclic ones have automorphisms too.
func lift(rng *rand.Rand, g *graph.Graph, k int, cyclic bool) *graph.Graph {
	b := graph.NewBuilder(k * g.Order())
	b.SetDirected(g.Directed())
	for v := range b.Order() {
		b.SetLabel(v, g.Label(v/k))
	}
	for e := range g.Edges() {
		to, shift := rng.Perm(k), rng.IntN(k)
		for i := range k {
			if cyclic {
				to[i] = (i + shift) % k
			}
			b.Add(graph.Edge{From: k*e.From + i, To: k*e.To + to[i], Weight: e.Weight, Label: e.Label})
		}
	}
	return testkit.Must(b.Build())
}

// stubborn returns a graph of any kind on which refinement stalls. The same
// shape and another seed give one that is much like it.
func stubborn(shape, seed uint64) *graph.Graph {
	fixed, rng := rand.New(rand.NewPCG(shape, 0)), rand.New(rand.NewPCG(seed, 1))
	kind := testkit.Kind(fixed.Uint32()&fixed.Uint32()) & testkit.AllKinds
	small := func() *graph.Graph { return testkit.RandomGraph(fixed, 1+fixed.IntN(4), kind) }
	g := lift(rng, small(), 2+fixed.IntN(3), fixed.IntN(2) == 0)
	for range fixed.IntN(3) {
		switch base, k, cyclic := small(), 2+fixed.IntN(2), fixed.IntN(2) == 0; fixed.IntN(4) {
		case 0:
			g = lift(rng, g, k, cyclic)
		case 1:
			g = union(g, shuffled(g, 1), lift(rng, base, k, cyclic))
		case 2:
			g = fill(g)
		case 3:
			g = substitute(g, func(int) *graph.Graph { return lift(rng, base, 2, true) })
		}
		if g.Order() > 60 {
			break
		}
	}
	return g
}

// cospectral returns the two strongly regular graphs on 16 vertices.
func cospectral() [2]*graph.Graph {
	return [2]*graph.Graph{testkit.Must(family.Shrikhande()), testkit.Must(family.Rook(4, 4))}
}

// hadamard returns the graph of Sylvester's Hadamard matrix of order 16. The
// switch negates four columns of four rows whose product is constant, and gives
// a Hadamard matrix with less symmetry.
func hadamard(switched bool) *graph.Graph {
	const n = 16
	b := graph.NewBuilder(4 * n)
	for row := range n {
		for column := range n {
			sign := bits.OnesCount(uint(row&column)) % 2
			if switched && row < 4 && column%4 == 0 {
				sign ^= 1
			}
			b.AddEdge(2*row, 2*(n+column)+sign)
			b.AddEdge(2*row+1, 2*(n+column)+1-sign)
		}
	}
	return testkit.Must(b.Build())
}
