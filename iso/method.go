// Package iso holds what the isomorphism methods share: the [Method] interface
// and its three-way [Result], [Check], [Mark], and the probes that read a walk.
package iso

import (
	"context"
	"errors"
	"fmt"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// Verdict is a method's answer for a pair of graphs.
type Verdict uint8

const (
	// Undecided means that a heuristic gave up, its mapping failed Check, or
	// time ran out.
	Undecided Verdict = iota
	// Isomorphic means that the mapping passed Check.
	Isomorphic
	// NotIsomorphic means that an invariant differs or a complete search ended.
	NotIsomorphic
)

// String returns "undecided", "isomorphic" or "not-isomorphic".
func (v Verdict) String() string {
	switch v {
	case Undecided:
		return "undecided"
	case Isomorphic:
		return "isomorphic"
	case NotIsomorphic:
		return "not-isomorphic"
	}
	return fmt.Sprintf("Verdict(%d)", uint8(v))
}

// MarshalText writes the verdict as String does.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (v *Verdict) UnmarshalText(text []byte) error {
	for _, known := range []Verdict{Undecided, Isomorphic, NotIsomorphic} {
		if string(text) == known.String() {
			*v = known
			return nil
		}
	}
	return fmt.Errorf("unknown verdict %q: it is isomorphic, not-isomorphic or undecided", text)
}

// Result is the outcome of matching a graph g with a graph h.
type Result struct {
	Verdict Verdict
	// Proven is false for Undecided, and for a NotIsomorphic that rests on a
	// comparison of floating-point numbers.
	Proven bool
	// Reason says in a phrase how the verdict was reached.
	Reason string
	// Mapping gives the vertex of h for each vertex of g. It is set only for
	// Isomorphic.
	Mapping []int
}

// A Method decides whether two graphs are isomorphic. It must be safe for
// concurrent use.
type Method interface {
	// Name returns the name that tables and the command line use.
	Name() string

	// Match compares g with h. If ctx ends first the verdict is Undecided and
	// there is no error. A kind of graph that the method cannot take gives an
	// error that wraps ErrUnsupported.
	Match(ctx context.Context, g, h *graph.Graph) (Result, error)
}

// ErrUnsupported is wrapped by the error of a method that cannot take a kind of
// graph.
var ErrUnsupported = errors.New("unsupported kind of graph")

// Verify turns a proposed mapping into a Result: Isomorphic if it passes
// Check, and otherwise Undecided, with the fault as the reason. A method that
// matches the vertices of g in order may stop short at one that has no partner.
func Verify(g, h *graph.Graph, f []int) Result {
	if g != nil && len(f) < g.Order() {
		return Result{Reason: "no partner was found for vertex " + g.Name(len(f))}
	}
	if err := Check(g, h, f); err != nil {
		return Result{Reason: "the mapping failed Check: " + err.Error()}
	}
	if f == nil {
		f = []int{}
	}
	return Result{Verdict: Isomorphic, Proven: true, Reason: "the mapping passed Check", Mapping: f}
}

// A Trial is one attempt to match vertex U of g with vertex V of h.
type Trial struct {
	U, V     int
	Accepted bool
	// GMarks and HMarks are the earlier matches that were marked too, with the
	// types from 2 up.
	GMarks, HMarks []int
}

// Screen is how Match begins. It compares the direction and the counts of
// vertices and edges. If done is set, Match should return the other two results:
// a proven NotIsomorphic, or the error for a nil graph.
func Screen(g, h *graph.Graph) (result Result, done bool, err error) {
	if err := csr.Given(g, h); err != nil {
		return Result{}, true, err
	}
	var reason string
	switch {
	case g.Order() != h.Order():
		reason = fmt.Sprintf("the graphs have %d and %d vertices", g.Order(), h.Order())
	case g.Directed() != h.Directed():
		reason = "one graph is directed and the other is not"
	case g.Size() != h.Size():
		reason = fmt.Sprintf("the graphs have %d and %d edges", g.Size(), h.Size())
	default:
		return Result{}, false, nil
	}
	return Result{Verdict: NotIsomorphic, Proven: true, Reason: reason}, true, nil
}

// Abort is what Match returns when err cuts it short: Undecided if err is the
// end of a context, and err itself otherwise.
func Abort(err error) (Result, error) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return Result{Reason: "time ran out"}, nil
	case errors.Is(err, context.Canceled):
		return Result{Reason: "interrupted"}, nil
	}
	return Result{}, err
}
