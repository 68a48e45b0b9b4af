// Package pairing holds what the classical methods share: one form for both
// graphs of a pair, the validation of a mapping vertex by vertex, and a search
// by individualisation and refinement.
package pairing

import (
	"bytes"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/iso"
)

// None stands in a mapping for the image of a vertex that has none.
const None = -1

// Encode brings g and h to the form in which labels, weights, directions, loops
// and parallel edges are all colours. It returns false if the meter stops, or
// if it finds them [Unlike].
func Encode(g, h *graph.Graph, meter *refine.Meter) (a, b *refine.Graph, alike bool) {
	x, y := csr.Of(g), csr.Of(h)
	if a, b = counted(x, meter), counted(y, meter); a != nil && b != nil {
		return a, b, x.Directed == y.Directed && slices.Equal(x.VertexLabelNames, y.VertexLabelNames)
	}
	encoders := new([2]refine.Encoder)
	a, b = encoders[0].Encode(x, meter), encoders[1].Encode(y, meter)
	return a, b, meter.Err == nil && bytes.Equal(encoders[0].Palette, encoders[1].Palette)
}

// Unlike is the reason why graphs that Encode turns down are not isomorphic.
const Unlike = "the graphs differ in their labels, weights, loops or kinds of edge"

// Refute returns a proven NotIsomorphic. If the meter has stopped, the failure
// to find a mapping means nothing, and it returns what [iso.Abort] does.
func Refute(meter *refine.Meter, reason string) (iso.Result, error) {
	if meter.Err != nil {
		return iso.Abort(meter.Err)
	}
	return iso.Result{Verdict: iso.NotIsomorphic, Proven: true, Reason: reason}, nil
}

// Unmapped returns a mapping of n vertices in which none has an image.
func Unmapped(n int) []int {
	f := make([]int, n)
	for u := range f {
		f[u] = None
	}
	return f
}

// Look hashes what v shows by itself: its colour, and those of its arcs.
func Look(g *refine.Graph, v int32) uint64 {
	look := refine.Mix(uint64(g.Tint(v))<<32 | uint64(len(g.Row(v))))
	if g.Colours != nil {
		for _, colour := range g.Colours[g.Offsets[v]:g.Offsets[v+1]] {
			look += refine.Salt(colour)
		}
	}
	return refine.Mix(look)
}

// A Validator checks the pairs of a mapping from g to h exactly.
type Validator struct {
	g, h *refine.Graph
	into []arc // by vertex of h: one of the arcs that end there, or none
}

type arc struct{ tail, colour int32 }

// NewValidator returns a Validator for two graphs of the same order.
func NewValidator(g, h *refine.Graph) Validator { return Validator{g, h, make([]arc, h.Order())} }

// Consistent reports whether u and v have the same colour and degree, and f
// sends each neighbour of u that it maps to a neighbour of v, joined alike. A
// bijection is an isomorphism if that holds for each vertex, and even if it
// held for each at the time when it was mapped.
func (c *Validator) Consistent(f []int, u, v int32) bool {
	g, h := c.g, c.h
	if g.Tint(u) != h.Tint(v) || len(g.Row(u)) != len(h.Row(v)) {
		return false
	}
	first := h.Offsets[v]
	for i, w := range h.Row(v) {
		c.into[w] = arc{v, h.Colour(first + i)}
	}
	first = g.Offsets[u]
	for i, w := range g.Row(u) {
		if f[w] != None && c.into[f[w]] != (arc{v, g.Colour(first + i)}) {
			return false
		}
	}
	return true
}
