// Package vf2pp is the VF2++ algorithm of Jüttner and Madarasi: a complete
// search that extends a mapping one pair of vertices at a time.
//
//   - The vertices of g are taken in a fixed order, breadth first, the most
//     constrained of each level first.
//   - The candidates for a vertex are the neighbours of the image of one of its
//     matched neighbours.
//   - The consistency rule compares a pair's edges to the matched vertices.
//   - The cutting rule compares its neighbours among the others.
//
// A vertex's degree counts as a part of its label, and the cutting rule tells
// the frontier apart by which matched vertices it touches. Both only cut more
// than the published rules do. The search keeps its own stack and takes every
// kind of graph. It can take exponential time, as on large sparse regular graphs.
package vf2pp

import (
	"context"
	"fmt"

	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/iso"
)

// Method is VF2++ as an [iso.Method]. The zero value is ready to use.
type Method struct{}

// Name returns "vf2pp".
func (Method) Name() string { return "vf2pp" }

// Match returns a checked mapping from g to h, or a proven NotIsomorphic, or
// Undecided if ctx ends first. It uses one thread and O(n + m) memory.
func (Method) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	if degreesDiffer(csr.Of(g), csr.Of(h)) {
		return iso.Result{Verdict: iso.NotIsomorphic, Proven: true, Reason: "the degrees differ"}, nil
	}
	meter := refine.NewMeter(ctx)
	a, b, alike := pairing.Encode(g, h, &meter)
	if !alike {
		return pairing.Refute(&meter, pairing.Unlike)
	}
	inG, inH := newState(a, &meter), newState(b, &meter)
	labels, alike := classify(inG.view, inH.view, &meter)
	if !alike {
		return pairing.Refute(&meter, "the vertices differ in their labels or their edges")
	}
	s := search{
		steps:     plan(&inG, matchingOrder(a, &labels, &meter), &meter),
		labels:    &labels,
		h:         &inH,
		f:         pairing.Unmapped(g.Order()),
		validator: pairing.NewValidator(a, b),
		meter:     &meter,
	}
	if !s.run() {
		return pairing.Refute(&meter, fmt.Sprintf("a complete search found no mapping (pairs tried: %d)", s.trials))
	}
	return iso.Verify(g, h, s.f), nil
}

// A step is the matching of one vertex of g, and one frame of the stack. The
// order is fixed, so g's side of each rule is worked out once.
type step struct {
	u         int32
	parent    int32  // a neighbour that is matched earlier; None at the root of a component
	at        int32  // the index of the next candidate; they are taken in a circle
	seen      int32  // how many have been looked at
	view      uint64 // of u, when its turn comes
	lookahead uint64
}

// begin goes on from where a sibling stopped, or the children of a hub would
// each scan past the images of all the others.
func (s *step) begin(previous *step) {
	s.at, s.seen = 0, 0
	if s.parent == previous.parent && s.parent != pairing.None {
		s.at = previous.at
	}
}

func plan(g *state, order []int32, meter *refine.Meter) []step {
	steps := make([]step, len(order))
	for depth, u := range order {
		if !meter.Add(1 + len(g.Row(u))) {
			break
		}
		steps[depth] = step{u: u, parent: g.narrowestMatchedNeighbour(u), view: g.view[u], lookahead: g.lookahead(u)}
		g.match(u, depth)
	}
	return steps
}

type search struct {
	steps     []step
	labels    *labelling
	h         *state
	f         []int
	validator pairing.Validator
	meter     *refine.Meter
	trials    int
}

// run reports whether f could be completed.
func (s *search) run() bool {
	for depth := 0; depth < len(s.steps) && s.meter.Err == nil; {
		step := &s.steps[depth]
		if v := s.nextFeasible(step); v != pairing.None {
			s.f[step.u] = int(v)
			s.h.match(v, depth)
			if depth++; depth < len(s.steps) {
				s.steps[depth].begin(step)
			}
			continue
		}
		// The earlier components are matched with whole components of h. Any
		// other choice for them would leave the same graph over.
		if step.parent == pairing.None {
			return false
		}
		depth--
		u := s.steps[depth].u
		s.h.unmatch(int32(s.f[u]), depth)
		s.f[u] = pairing.None
	}
	return s.meter.Err == nil
}

// nextFeasible returns the next candidate that passes both rules, or None.
func (s *search) nextFeasible(step *step) int32 {
	candidates := s.candidates(step)
	for int(step.seen) < len(candidates) && s.meter.Add(1) {
		if int(step.at) >= len(candidates) {
			step.at = 0
		}
		v := candidates[step.at]
		step.at++
		step.seen++
		// One comparison turns away the vertices that have another label or touch
		// other matched vertices.
		if s.h.view[v] != step.view || s.h.matched[v] {
			continue
		}
		s.trials++
		s.meter.Add(len(s.h.Row(v)))
		cut := s.h.lookahead(v) != step.lookahead
		if !cut && s.validator.Consistent(s.f, step.u, v) {
			return v
		}
	}
	return pairing.None
}

// candidates returns a list that holds every vertex to which step.u could go.
func (s *search) candidates(step *step) []int32 {
	if step.parent != pairing.None {
		return s.h.Row(int32(s.f[step.parent]))
	}
	// What is matched when a component starts stays matched.
	label := &s.labels.labels[s.labels.of[step.u]]
	for step.seen == 0 && len(label.inH) > 0 && s.h.matched[label.inH[0]] {
		label.inH = label.inH[1:]
	}
	return label.inH
}
