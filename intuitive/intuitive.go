// Package intuitive is the Intuitive Method: to try u with v, hang a leaf on
// each and ask Qiang1 whether the graphs differ. Each pair is judged alone, so
// on a symmetric graph the pairs seldom fit together.
//
// It is reconstructed, as IsoMarking with the first marking type alone. That
// fits the published description, complexity and accuracy, and may differ from
// the author's code.
package intuitive

import (
	"context"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
)

// Method is the Intuitive Method. The zero value is ready to use.
type Method struct {
	// Probe reads the walks. Nil means iso.GreenProbe{}.
	Probe iso.Probe

	// Trace, if set, is told of each trial.
	Trace func(iso.Trial)
}

// Name returns "intuitive".
func (Method) Name() string { return "intuitive" }

// Match implements iso.Method.
func (m Method) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	return isomarking.Method{Probe: m.Probe, Marks: 1, Trace: m.Trace}.Match(ctx, g, h)
}
