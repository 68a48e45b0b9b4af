// Package qiang has two of Qiang's methods: [Qiang1], which tells graphs apart,
// and [Qiang3], which finds a mapping.
//
// Both are reconstructed. They fit the published description, complexity and
// accuracy, and may differ from the author's code.
package qiang

import (
	"cmp"
	"context"
	"fmt"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
)

// Qiang1 compares the signatures that iso.Comparison defines. It finds no
// mapping, so its verdict is NotIsomorphic or Undecided. The zero value is ready
// to use.
type Qiang1 struct {
	// Probe reads the walks. Nil means iso.GreenProbe{}.
	Probe iso.Probe

	// K is the number of vertices that get a loop at a time. Zero means 1.
	// Strongly regular graphs with the same parameters need at least 3.
	K int
}

// Name returns "qiang1".
func (Qiang1) Name() string { return "qiang1" }

// Match implements iso.Method.
func (m Qiang1) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if m.K < 0 {
		return iso.Result{}, fmt.Errorf("the set size k must be at least 1, not %d", m.K)
	}
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	walks, err := cmp.Or[iso.Probe](m.Probe, iso.GreenProbe{}).Compare(ctx, g, h)
	if err != nil {
		return iso.Abort(err)
	}
	k := cmp.Or(m.K, 1)
	same, err := walks.Agree(ctx, k)
	switch {
	case err != nil:
		return iso.Abort(err)
	case same:
		return iso.Result{Reason: fmt.Sprintf("the signatures for k = %d agree, and Qiang1 finds no mapping", k)}, nil
	}
	return iso.Result{Verdict: iso.NotIsomorphic, Proven: walks.Exact(), Reason: fmt.Sprintf("the signatures for k = %d differ", k)}, nil
}
