// Package canon decides isomorphism and computes canonical forms, by marking
// vertices and refining.
//
// Start with match.go and label.go, which are the two strategies. Both work on
// the search tree of tree.go. Hashes and random choices steer them and never
// decide: a mapping or an automorphism counts only once it has been checked arc
// by arc, and a branch is dropped only for an invariant that differs or for such
// an automorphism.
package canon

import (
	"bytes"
	"context"
	"encoding/binary"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/refine"
)

// A Workspace holds buffers, so that a small graph costs next to no allocation.
// The zero value is ready. It serves one goroutine at a time, and must not be
// copied once used.
type Workspace struct {
	shared   shared
	encoders [2]refine.Encoder
	trees    [2]tree
	form     []int32
}

// Options steer Match. They change its time and its mapping, never its verdict.
type Options struct {
	Seed    uint64
	NoWalks bool // do without walk invariants
}

// Reason says why two graphs are not isomorphic, or that they are.
type Reason uint8

// The reasons. All but the first name what differs.
const (
	Isomorphic         Reason = iota
	Attributes                // order, direction, or the labels, weights and multiplicities in use
	Refinement                // the result of colour refinement
	Components                // the pieces that are left after refinement
	ClosedWalks               // walkinv.ClosedWalks
	NeighbourhoodWalks        // walkinv.Neighbourhoods
	Meetings                  // walkinv.Meetings
	GreensFunction            // walkinv.Green
	Search                    // the search trees
)

// Stats counts what a call did.
type Stats struct {
	Nodes         int64 // marks, each followed by a refinement
	Automorphisms int64 // found and checked
	Invariants    int   // walk invariants computed
}

// Result is the outcome of Match.
type Result struct {
	Reason  Reason
	Mapping []int // for Isomorphic: the vertex of h for each vertex of g
	Stats
}

// Match decides whether g and h are isomorphic. An error is the context's, or
// wraps memory.ErrTooLarge.
func (w *Workspace) Match(ctx context.Context, g, h *graph.Graph, options Options) (Result, error) {
	if err := w.begin(ctx, options, g, h); err != nil {
		return Result{}, err
	}
	meter, a, b := &w.shared.meter, &w.trees[0], &w.trees[1]
	first, second := w.encoders[0].Encode(csr.Of(g), meter), w.encoders[1].Encode(csr.Of(h), meter)
	result := Result{Reason: Attributes}
	if meter.Err == nil && g.Order() == h.Order() && bytes.Equal(w.encoders[0].Palette, w.encoders[1].Palette) {
		result.Reason = match(a, first, b, second)
	}
	if meter.Err != nil {
		return Result{}, meter.Err
	}
	if result.Reason == Isomorphic {
		result.Mapping = make([]int, g.Order())
		for i, v := range a.leaf {
			result.Mapping[v] = int(b.leaf[i])
		}
	}
	result.Stats = w.shared.stats
	return result, nil
}

// AppendForm appends the canonical form of g. Two graphs have equal forms exactly
// when they are isomorphic, on any machine. Any change to traces, targets or
// invariants changes the forms, and so the fingerprints that users have stored.
// An error is the context's, or wraps memory.ErrTooLarge.
func (w *Workspace) AppendForm(ctx context.Context, dst []byte, g *graph.Graph) ([]byte, error) {
	return w.appendForm(ctx, dst, g, Options{})
}

func (w *Workspace) appendForm(ctx context.Context, dst []byte, g *graph.Graph, options Options) ([]byte, error) {
	if err := w.begin(ctx, options, g); err != nil {
		return dst, err
	}
	meter, t := &w.shared.meter, &w.trees[0]
	encoded := w.encoders[0].Encode(csr.Of(g), meter)
	if meter.Err == nil {
		t.label(encoded, true)
	}
	if meter.Err != nil {
		return dst, meter.Err
	}
	w.form = w.shared.checker.appendForm(w.form[:0], encoded, t.leaf, meter)
	dst = append(dst, w.encoders[0].Palette...)
	for _, x := range w.form {
		dst = binary.AppendUvarint(dst, uint64(uint32(x)))
	}
	return dst, nil
}

// The memory that a graph's buffers take, short of a hard search.
const (
	bytesPerVertex = 300
	bytesPerEdge   = 60
)

func (w *Workspace) begin(ctx context.Context, options Options, graphs ...*graph.Graph) error {
	s := &w.shared
	s.meter, s.noWalks, s.stats = refine.NewMeter(ctx), options.NoWalks, Stats{}
	s.rng.Seed(options.Seed, 0x77616c6b)
	w.trees[0].shared, w.trees[1].shared = s, s
	need := 0.0
	for _, g := range graphs {
		need += bytesPerVertex*float64(g.Order()) + bytesPerEdge*float64(g.Size())
	}
	return memory.Fits(need, "the search of a graph of %d vertices", graphs[0].Order())
}
