// Package star is the Star Method of Igelmo and Sanfeliu, "Filtering graphs to
// check isomorphism and extracting mapping by using the Conductance Electrical
// Model".
//
// A graph is a circuit whose conductances are the weights. Isomorphic graphs
// have the same equivalent resistances between pairs of vertices, and the same
// star resistances: those of the star, with a branch for each vertex, that comes
// closest to the circuit. Matching equal branches gives the mapping.
//
// Each connected circuit of a graph has its own star. Parallel edges add. Loops,
// labels and edges of weight 0 carry no current, so the filters do not see them,
// but the validation and the search do. Directed graphs and negative weights are
// refused with an error that wraps [iso.ErrUnsupported].
package star

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/iso"
)

// Method is the Star Method as an [iso.Method]. The zero value is ready to use.
type Method struct {
	// NoSearch keeps to O(n³) time: where star resistances repeat, the verdict
	// is Undecided and Compare gives the partial mapping.
	NoSearch bool
}

// Name returns "star".
func (Method) Name() string { return "star" }

// Match is [Method.Compare] on the profiles of g and h.
func (m Method) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	graphs := [2]*graph.Graph{g, h}
	for _, each := range graphs {
		if err := admit(each); err != nil {
			return iso.Result{}, err
		}
	}
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	var profiles [2]*Profile
	for i, each := range graphs {
		var err error
		if profiles[i], err = measure(ctx, each, 2); err != nil {
			return iso.Abort(err)
		}
	}
	comparison, err := m.Compare(ctx, profiles[0], profiles[1])
	return comparison.Result, err
}

// A Comparison is a verdict, with what is known of the mapping if there is none.
type Comparison struct {
	iso.Result

	// Partial is set when the search over repeated values was cut short. It gives
	// the image of each vertex whose star resistance is not repeated, nor that of
	// any neighbour, and −1 for the rest. Its pairs have been validated, and any
	// isomorphism has them, but there may be no isomorphism.
	Partial []int
}

// Compare matches the graphs of two profiles. A NotIsomorphic that rests on the
// resistances is not Proven, though their tolerance bounds the rounding error. If
// ctx ends first the verdict is Undecided, and there is no error.
func (m Method) Compare(ctx context.Context, p, q *Profile) (Comparison, error) {
	if p == nil || q == nil || p.graph == nil || q.graph == nil {
		return Comparison{}, errors.New("star: a profile to compare must come from NewProfile")
	}
	g, h := p.graph, q.graph
	if result, done, err := iso.Screen(g, h); done {
		return Comparison{Result: result}, err
	}
	meter, tolerance := refine.NewMeter(ctx), p.tolerance+q.tolerance
	if !agree(p.resistances, q.resistances, tolerance, &meter) {
		return refute(&meter, "the equivalent resistances differ")
	}
	if !agree(p.branches, q.branches, tolerance, &meter) {
		return refute(&meter, "the star resistances differ")
	}

	a, b, alike := pairing.Encode(g, h, &meter)
	if !alike {
		result, err := pairing.Refute(&meter, pairing.Unlike)
		return Comparison{Result: result}, err
	}
	classes := classify(p, q, tolerance)
	partial, mapped, valid := classes.validate(a, b, &meter)
	if !valid {
		return refute(&meter, "the mapping by star resistances fails the validation")
	}
	if mapped == g.Order() {
		return Comparison{Result: iso.Verify(g, h, partial)}, nil
	}

	cutShort, err := iso.Result{Reason: "star resistances repeat"}, error(nil)
	if !m.NoSearch {
		f, found := classes.search(a, b, &meter)
		if found {
			return Comparison{Result: iso.Verify(g, h, f)}, nil
		}
		if meter.Err == nil {
			return refute(&meter, "no mapping among the repeated star resistances passes the validation")
		}
		cutShort, err = iso.Abort(meter.Err)
	}
	cutShort.Reason += fmt.Sprintf(", with %d of %d vertices mapped", mapped, g.Order())
	return Comparison{cutShort, partial}, err
}

// refute returns a NotIsomorphic that rests on floats, unless the meter has stopped.
func refute(meter *refine.Meter, reason string) (Comparison, error) {
	result, err := pairing.Refute(meter, reason)
	result.Proven = false
	return Comparison{Result: result}, err
}

// agree compares two sorted lists. Sorting moves no value further from its true
// counterpart than the greatest error, so ties and near ties do no harm.
func agree(x, y []float64, tolerance float64, meter *refine.Meter) bool {
	if len(x) != len(y) {
		return false
	}
	for i := range x {
		if math.Abs(x[i]-y[i]) > tolerance || !meter.Add(1) {
			return false
		}
	}
	return true
}
