package eigen

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/internal/testmat"
)

var stress = flag.Int("stress", 1, "multiply the number of random matrices by this")

// symmetricGraph returns a matrix of a graph with repeated eigenvalues, in a random
// vertex order: rounding then leaves clusters a few ulps wide.
func symmetricGraph(rng *rand.Rand, n int) backend.Hermitian {
	order, period := rng.Perm(n), 1+rng.IntN(n)
	arcs := make([]bool, n*n)
	steps, density := rng.Uint64()&rng.Uint64(), rng.Float64()
	for i := range n {
		for j := range n {
			switch a, b := order[i], order[j]; period % 3 {
			case 0: // a circulant
				arcs[i*n+j] = steps>>((a-b+n)%n%64)&1 == 1
			case 1: // a graph with twin vertices
				arcs[i*n+j] = steps>>((a%period*7+b%period*11)%64)&1 == 0
			default:
				arcs[i*n+j] = rng.Float64() < density*density
			}
		}
	}
	weight := func(i, j int) float64 {
		if i != j && arcs[i*n+j] {
			return 1
		}
		return 0
	}
	switch rng.IntN(3) {
	case 0: // directed
		return testmat.Hermitian(n, func(i, j int) complex128 {
			return complex(weight(i, j)+weight(j, i), weight(i, j)-weight(j, i)) / 2
		})
	case 1: // the Laplacian
		return testmat.Symmetric(n, func(i, j int) (entry float64) {
			for k := 0; i == j && k < n; k++ {
				entry += max(weight(i, k), weight(k, i))
			}
			return entry - max(weight(i, j), weight(j, i))
		})
	}
	return testmat.Symmetric(n, func(i, j int) float64 { return max(weight(i, j), weight(j, i)) })
}

// cubicGraph returns a random cubic graph. Small ones have many symmetries.
func cubicGraph(rng *rand.Rand, n int) backend.Hermitian {
	n = max(8, n&^1)
	a := mat.NewSymDense(n, nil)
	for edge := range testkit.Must(family.Parse(fmt.Sprintf("regular:%d,3", n), rng.Uint64())).Edges() {
		a.SetSym(edge.From, edge.To, 1)
	}
	return backend.Hermitian{Real: a}
}

// nearTolerance returns a tridiagonal matrix whose gaps and couplings are large, or
// of about the sizes at which the solver decides to drop them.
func nearTolerance(rng *rand.Rand, n int) backend.Hermitian {
	centre, floor := 1+rng.Float64(), 40*rng.Float64()
	scales := []float64{roundoff * floor, 3 * roundoff * floor, math.Pow(roundoff, rng.Float64()), 1}[:1+rng.IntN(4)]
	return testmat.Symmetric(n, func(i, j int) float64 {
		switch j - i {
		case 0:
			return centre + scales[rng.IntN(len(scales))]*float64(rng.IntN(3)-1)
		case 1:
			return scales[rng.IntN(len(scales))]
		}
		return 0
	})
}

// gluedPaths returns equal paths joined by a few ulps. Their clusters lie above the
// largest entry, where a shift is rounded most coarsely.
func gluedPaths(rng *rand.Rand, n int) backend.Hermitian {
	length, weight, glue := 2+rng.IntN(3), 1+rng.Float64(), roundoff*math.Pow(64, rng.Float64())
	return testmat.Symmetric(n, func(i, j int) float64 {
		switch {
		case j > i+1:
			return 0
		case j/length != i/length:
			return weight * glue
		}
		return weight
	})
}

func TestManyDegenerateMatrices(t *testing.T) {
	count := 2000 * *stress
	if testing.Short() {
		count = 300
	}
	for _, tier := range simd.Available() {
		s := newSolver(t, tier, 1)
		for seed := range count {
			rng := seeded(seed)
			n := 2 + rng.IntN(14)
			if seed%31 == 0 {
				n = 17 + rng.IntN(50)
			}
			h := []func(*rand.Rand, int) backend.Hermitian{symmetricGraph, cubicGraph, nearTolerance, gluedPaths}[seed%4](rng, n)
			system := newSystem(h)
			err := s.Decompose(system, h)
			if err == nil {
				err = testmat.Verify(h, system.Values, eigenvectors(system))
			}
			if err != nil {
				t.Errorf("%v, seed %d, order %d: %v", tier, seed, n, err)
			}
		}
	}
}
