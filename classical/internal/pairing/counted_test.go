package pairing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/testkit"
)

// sameClasses reports whether x and y are equal but for the names of the values.
func sameClasses(n int, x, y func(i int) int32) bool {
	for i := range n {
		for j := range i {
			if (x(i) == x(j)) != (y(i) == y(j)) {
				return false
			}
		}
	}
	return true
}

func TestCountedAgreesWithTheEncoder(t *testing.T) {
	rng, meter, compared := rand.New(rand.NewPCG(1, 1)), refine.NewMeter(t.Context()), 0
	for round := range 1000 {
		kind := testkit.Kind(rng.Uint32()) & (testkit.Directed | testkit.Loops | testkit.Parallel | testkit.VertexLabels)
		d := csr.Of(testkit.RandomGraph(rng, rng.IntN(9), kind))
		fast, plain := counted(d, &meter), new(refine.Encoder).Encode(d, &meter)
		if fast == nil {
			continue
		}
		compared++
		tints := func(g *refine.Graph) func(int) int32 { return func(v int) int32 { return g.Tint(int32(v)) } }
		if !slices.Equal(fast.Offsets, plain.Offsets) || !slices.Equal(fast.Heads, plain.Heads) ||
			!sameClasses(len(fast.Heads), fast.Colour, plain.Colour) || !sameClasses(d.N, tints(fast), tints(plain)) {
			t.Fatalf("graph %d: got %+v, want the like of %+v", round, fast, plain)
		}
	}
	if compared < 500 {
		t.Errorf("only %d graphs took the fast path", compared)
	}
}

// In a colour, this many arcs one way would look like one arc the other way.
func TestCountsThatDoNotFit(t *testing.T) {
	b, meter := graph.NewBuilder(2), refine.NewMeter(t.Context())
	b.SetDirected(true)
	for range 1 << countBits {
		b.AddEdge(0, 1)
	}
	g := testkit.Must(b.Build())
	if a, _, alike := Encode(g, g, &meter); !alike || a.Colour(0) == a.Colour(1) || counted(csr.Of(g), &meter) != nil {
		t.Errorf("got %+v, alike %v", a, alike)
	}
}
