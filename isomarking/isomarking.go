// Package isomarking finds an isomorphism by marking vertices and comparing
// quantum walks.
//
// It matches the vertices of g in order. To try u with v it marks them, and the
// pairs that it matched last, each in a different way, and asks Qiang1 whether
// the marked graphs differ. The marks break the symmetry that defeats other
// walk methods on regular graphs. It never backtracks, so it can miss a mapping.
//
// The algorithm and its marks follow the IsoMarking paper. Qiang1, on which it
// rests, is reconstructed; see package qiang.
package isomarking

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
)

// DefaultMarks is the number of marking types in the paper.
const DefaultMarks = 4

// Method is IsoMarking. The zero value is ready to use.
type Method struct {
	// Probe reads the walks. Nil means iso.GreenProbe{}.
	Probe iso.Probe

	// Marks is the number of marking types. Zero means DefaultMarks.
	Marks int

	// Trace, if set, is told of each trial.
	Trace func(iso.Trial)
}

// Name returns "isomarking".
func (Method) Name() string { return "isomarking" }

// Match implements iso.Method.
func (m Method) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if m.Marks < 0 {
		return iso.Result{}, fmt.Errorf("the number of marking types must be at least 1, not %d", m.Marks)
	}
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	walks, err := cmp.Or[iso.Probe](m.Probe, iso.GreenProbe{}).Compare(ctx, g, h)
	if err != nil {
		return iso.Abort(err)
	}

	// First try with the O(1) test alone. If that ends in an isomorphism, the
	// full test would have accepted each of its pairs, since the marked graphs
	// are isomorphic, and rejected all that it rejected: the mapping is the same.
	if screener, ok := walks.(iso.Screener); ok && m.Trace == nil {
		f, err := m.assign(ctx, g.Order(), screener.MayAgreeMarked)
		if err != nil {
			return iso.Abort(err)
		}
		if result := iso.Verify(g, h, f); result.Verdict == iso.Isomorphic {
			return result, nil
		}
	}

	if same, err := walks.Agree(ctx, 1); err != nil {
		return iso.Abort(err)
	} else if !same {
		return iso.Result{Verdict: iso.NotIsomorphic, Proven: walks.Exact(), Reason: "the Qiang1 signatures differ"}, nil
	}
	f, err := m.assign(ctx, g.Order(), walks.AgreeMarked)
	if err != nil {
		return iso.Abort(err)
	}
	return iso.Verify(g, h, f), nil
}

// assign gives each u in turn the first unused v for which the marked graphs
// agree. It stops short at a u that has none.
func (m Method) assign(ctx context.Context, n int, agree func(ctx context.Context, gMarks, hMarks []int) (bool, error)) ([]int, error) {
	// Position 0 holds the pair on trial, and the rest the latest matches.
	types := min(cmp.Or(m.Marks, DefaultMarks), n)
	gMarks, hMarks := slices.Repeat([]int{-1}, types), slices.Repeat([]int{-1}, types)
	f, used := make([]int, 0, n), make([]bool, n)

	for u := 0; u < n && len(f) == u; u++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		copy(gMarks[1:], gMarks)
		copy(hMarks[1:], hMarks)
		for v := 0; v < n && len(f) == u; v++ {
			if used[v] {
				continue
			}
			gMarks[0], hMarks[0] = u, v
			accepted, err := agree(ctx, gMarks, hMarks)
			if err != nil {
				return nil, err
			}
			if m.Trace != nil {
				earlier := min(u+1, types)
				m.Trace(iso.Trial{U: u, V: v, Accepted: accepted, GMarks: slices.Clone(gMarks[1:earlier]), HMarks: slices.Clone(hMarks[1:earlier])})
			}
			if accepted {
				f, used[v] = append(f, v), true
			}
		}
	}
	return f, nil
}
