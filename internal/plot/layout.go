package plot

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// The largest graph that is drawn as dots and lines.
const (
	maxVertices = 2000
	maxEdges    = 100_000
)

func checkSize(g *graph.Graph) error {
	if g.Order() > maxVertices || g.Size() > maxEdges {
		return fmt.Errorf("a drawing takes at most %d vertices and %d edges, and the graph has %d and %d", maxVertices, maxEdges, g.Order(), g.Size())
	}
	return nil
}

// layout places the vertices in the complex plane, so that their distances
// resemble those in the graph. It is stress minimisation by stochastic gradient
// descent, from a fixed seed.
func layout(ctx context.Context, g *graph.Graph) ([]complex128, error) {
	n := g.Order()
	pairs, farthest, err := allPairs(ctx, csr.Of(g))
	if err != nil {
		return nil, err
	}
	at := make([]complex128, n)
	for v := range at {
		at[v] = cmplx.Rect(1, math.Pi/2-2*math.Pi*float64(v)/float64(n))
	}
	if farthest <= 1 {
		return at, nil // all distances are equal, and a circle hides the fewest edges
	}

	const rounds = 30
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range rounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// At first even the farthest pairs move all the way; at last neighbours move a fiftieth.
		rate := farthest * farthest * math.Pow(0.02/(farthest*farthest), float64(round)/(rounds-1))
		rng.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		for _, p := range pairs {
			apart, want := at[p.u]-at[p.v], float64(p.distance)
			length := math.Sqrt(real(apart)*real(apart) + imag(apart)*imag(apart) + 1e-12)
			move := apart * complex(min(rate/(want*want), 1)*(length-want)/(2*length), 0)
			at[p.u], at[p.v] = at[p.u]-move, at[p.v]+move
		}
	}
	level(at)
	return at, nil
}

type pair struct{ u, v, distance int32 }

// allPairs puts separate components a little farther apart than any joined pair.
func allPairs(ctx context.Context, g *csr.Data) (pairs []pair, farthest float64, err error) {
	var diameter int32
	for u := range g.N {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		for v, distance := range g.Distances(u)[:u] {
			pairs, diameter = append(pairs, pair{int32(u), int32(v), distance}), max(diameter, distance)
		}
	}
	for i := range pairs {
		if pairs[i].distance < 0 {
			pairs[i].distance = diameter + 1
		}
		farthest = max(farthest, float64(pairs[i].distance))
	}
	return pairs, farthest, nil
}

// level centres the points and turns their longest axis to the horizontal.
func level(at []complex128) {
	var mean, squares complex128
	for _, z := range at {
		mean += z / complex(float64(len(at)), 0)
	}
	for _, z := range at {
		squares += (z - mean) * (z - mean)
	}
	turn := cmplx.Rect(1, -cmplx.Phase(squares)/2)
	if real((at[0]-mean)*turn) > 0 {
		turn = -turn // the first vertex is on the left
	}
	for v := range at {
		at[v] = (at[v] - mean) * turn
	}
}
