package iso

import (
	"context"
	"fmt"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/walkmatrix"
)

// A Probe is a way to read a quantum walk: [TimeProbe], [GreenProbe] or
// [ExactProbe]. Amplitudes agree at all times exactly when Green's functions
// agree at all z, so the three should decide alike.
//
// The walk's matrix is A = (W + Wᵀ)/2 + i(W − Wᵀ)/2, for the weighted adjacency
// matrix W. Vertex labels become potentials and edge labels become weights, by
// one table for both graphs. Weights are divided by the largest; if they span
// too wide a range for floating point, or edges are parallel, they are treated as
// labels.
type Probe interface {
	// Name returns "time", "green" or "exact" for the probes here.
	Name() string

	// Compare prepares the walks on two graphs that have the same number of
	// vertices and are both directed or both undirected.
	Compare(ctx context.Context, g, h *graph.Graph) (Comparison, error)
}

// A Comparison answers questions about the walks on one pair of graphs. It
// keeps work between calls, so it is not safe for concurrent use.
//
// The signature of a graph, for a set size k, is this: for each set of k
// vertices, add a unit loop to each, walk from the uniform state, and take the
// multiset of amplitudes; then take the multiset of those multisets. Isomorphic
// graphs have the same signature.
type Comparison interface {
	// Exact reports whether a difference is a proof, resting on no tolerance.
	Exact() bool

	// Agree reports whether g and h have the same signature for set size k.
	Agree(ctx context.Context, k int) (bool, error)

	// AgreeMarked reports whether Mark(g, gMarks...) and Mark(h, hMarks...)
	// have the same signature for set size 1. It is quickest when, from one
	// call to the next, only hMarks[0] changes.
	AgreeMarked(ctx context.Context, gMarks, hMarks []int) (bool, error)

	// VertexClasses numbers the vertices of both graphs so that two have the
	// same number when their rows of the walk's operator have the same diagonal
	// entry and the same multiset of entries.
	VertexClasses(ctx context.Context) (inG, inH []int, err error)
}

// A Screener is a Comparison with a constant-time first look at marked graphs.
type Screener interface {
	Comparison

	// MayAgreeMarked is false only where AgreeMarked is false.
	MayAgreeMarked(ctx context.Context, gMarks, hMarks []int) (bool, error)
}

// epsilon is the spacing of float64s at 1, and slack is the constant allowed in
// the error bounds that tolerances follow.
const (
	epsilon = 0x1p-52
	slack   = 64
)

// walks is what every probe starts from.
type walks struct {
	graphs  [2]*graph.Graph // without labels, and with weights near 1
	backend backend.Backend
	tier    simd.Tier
	threads int
}

// prepare checks a pair, and that the probe's dense matrices fit in memory.
func prepare(ctx context.Context, probe Probe, b backend.Backend, g, h *graph.Graph, bytesPerEntry float64) (walks, error) {
	if err := csr.Given(g, h); err != nil {
		return walks{}, err
	}
	n := g.Order()
	if n != h.Order() || g.Directed() != h.Directed() {
		return walks{}, fmt.Errorf("the %s probe compares graphs of one order, both directed or both not", probe.Name())
	}
	if g.Directed() {
		bytesPerEntry *= 2
	}
	if err := memory.Fits(bytesPerEntry*float64(n)*float64(n), "the %s probe on %d vertices", probe.Name(), n); err != nil {
		return walks{}, err
	}
	if b == nil {
		b = cpu.Default()
	}
	w := walks{backend: b, threads: 1}
	if threaded, ok := b.(interface{ Threads() int }); ok {
		w.threads = max(1, min(threaded.Threads(), n))
	}
	var err error
	if w.tier, err = simd.Of(b); err != nil {
		return walks{}, err
	}
	w.graphs, err = walkmatrix.Condition(ctx, g, h)
	return w, err
}

func (w walks) matrices() []backend.Hermitian {
	return []backend.Hermitian{walkmatrix.Adjacency(w.graphs[0]), walkmatrix.Adjacency(w.graphs[1])}
}
