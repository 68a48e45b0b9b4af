package emms

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/walkmatrix"
	"github.com/qwbench/qwbench/iso"
)

// Continuous uses the continuous-time walk whose Hamiltonian is the Laplacian of
// the auxiliary graph. It starts from +deg(u) on g and −deg(v) on h, normalised.
// A pair's cost is its indicator's probability, summed over the times.
//
// It takes every kind of graph. The degree of u is Σ|A[u,v]|, and labels become
// loops and weights as they do for an iso.Probe. The zero value is ready to use.
type Continuous struct {
	// Backend does the walk. Nil means the CPU.
	Backend backend.Backend

	// Times are when the indicators are read. Nil means 0.5, 1, 2 and 4.
	// Each is at most 1e9 in size.
	Times []float64
}

// Past largestNorm, rounding error would swamp every cost.
const largestNorm = 2e12

// Name returns "emms".
func (Continuous) Name() string { return "emms" }

// Match implements iso.Method. It scales weights as an iso.Probe does.
func (m Continuous) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	pair, err := walkmatrix.Condition(ctx, g, h)
	if err != nil {
		return iso.Abort(err)
	}
	alignment, err := m.Align(ctx, pair[0], pair[1])
	if err != nil {
		return iso.Abort(err)
	}
	return verdict(g, h, alignment), nil
}

// Align matches two graphs inexactly. It takes their weights as they are.
func (m Continuous) Align(ctx context.Context, g, h *graph.Graph) (Alignment, error) {
	if err := cmp.Or(csr.Given(g, h), walkmatrix.CheckTimes(m.Times...)); err != nil {
		return Alignment{}, err
	}
	if m.Backend == nil {
		m.Backend = cpu.Default()
	}
	if len(m.Times) == 0 {
		m.Times = []float64{0.5, 1, 2, 4}
	}
	order, bytesPerEntry, walk := float64(g.Order()+h.Order()), 24.0, separatedWalk
	if g.Directed() || h.Directed() || hasNegativeWeight(g) || hasNegativeWeight(h) {
		bytesPerEntry, walk = 320, reducedWalk
	}
	if err := memory.Fits(bytesPerEntry*order*order, "Emms's walk on %d and %d vertices", g.Order(), h.Order()); err != nil {
		return Alignment{}, err
	}
	c, err := newCosts(g, h)
	if err != nil {
		return Alignment{}, err
	}
	pair, err := walkmatrix.Unlabel(ctx, g, h)
	if err != nil {
		return Alignment{}, err
	}
	sides, err := await.Sized(ctx, g.Size()+h.Size(), func() ([2]side, error) { return [2]side{newSide(pair[0]), newSide(pair[1])}, nil })
	if err != nil {
		return Alignment{}, err
	}
	norm := 2*walkmatrix.Norm(pair[:]...) + order
	if norm > largestNorm {
		return Alignment{}, fmt.Errorf("the weights are too large: a degree exceeds %g, so scale them down", largestNorm/2)
	}

	if len(c.sums) > 0 && normalise(sides) {
		err := walk(ctx, m.Backend, sides, m.Times, func(t float64, x, y []complex128) {
			// The state has norm 1, and x[u] is shared by a whole row of indicators.
			c.add(x, y, rounding*(norm*math.Abs(t)+order)/math.Sqrt(float64(min(len(x), len(y)))))
		})
		if err != nil {
			return Alignment{}, err
		}
	}
	return c.align(ctx)
}

func hasNegativeWeight(g *graph.Graph) bool {
	if g.Weighted() {
		for e := range g.Edges() {
			if e.Weight < 0 {
				return true
			}
		}
	}
	return false
}

// side is one of the two graphs in the auxiliary graph.
type side struct {
	laplacian backend.Hermitian // D − A
	start     []float64
}

func newSide(g *graph.Graph) side {
	n := g.Order()
	s := side{walkmatrix.Adjacency(g), make([]float64, n)}
	// Parallel and opposite arcs share an entry, which is negated at the first.
	entries := make([][2]int, 0, g.Size())
	for e := range g.Edges() {
		entries = append(entries, [2]int{min(e.From, e.To), max(e.From, e.To)})
	}
	slices.SortFunc(entries, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	for _, entry := range slices.Compact(entries) {
		u, v := entry[0], entry[1]
		a := s.laplacian.At(u, v)
		walkmatrix.Add(s.laplacian, u, v, -2*a)
		if s.start[u] += cmplx.Abs(a); u != v {
			s.start[v] += cmplx.Abs(a)
		}
	}
	for u, degree := range s.start {
		walkmatrix.Add(s.laplacian, u, u, complex(degree, 0))
	}
	return s
}

// normalise turns the degrees into the start state, and reports whether there
// is one: edgeless graphs have none.
func normalise(sides [2]side) bool {
	norm := math.Hypot(floats.Norm(sides[0].start, 2), floats.Norm(sides[1].start, 2))
	if norm == 0 {
		return false
	}
	for i, sign := range []float64{1, -1} {
		for v := range sides[i].start {
			sides[i].start[v] /= sign * norm
		}
	}
	return true
}
