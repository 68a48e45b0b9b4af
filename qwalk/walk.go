package qwalk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// Walk holds the verbs that all models share. Get one from a constructor.
type Walk struct {
	space    space
	dynamics dynamics
	backend  backend.Backend
	discrete bool
}

// dynamics is a model's law of motion. The arguments of run have been checked.
type dynamics interface {
	run(ctx context.Context, start *State, times Times, visit visitor) error
	limit(ctx context.Context, w *Walk) (limit, error)
}

// visitor takes the state at point i of a grid.
type visitor func(i int, s *State) error

// Order returns the number of vertices.
func (w *Walk) Order() int { return w.space.order() }

// Dim returns the dimension of the Hilbert space: the length of the amplitudes
// that NewState takes.
func (w *Walk) Dim() int { return w.space.dim() }

// Discrete reports whether time goes in whole steps.
func (w *Walk) Discrete() bool { return w.discrete }

// Localized returns the state on one vertex, or the equal superposition of
// several. In a coined walk it is even over the arcs that leave each. For
// [Particles] the arguments are instead the vertex of each particle.
func (w *Walk) Localized(vertices ...int) (*State, error) {
	if len(vertices) == 0 {
		return nil, errors.New("a localized state needs at least one vertex")
	}
	if err := checkVertices("start", vertices, w.Order()); err != nil {
		return nil, err
	}
	return w.space.localized(vertices)
}

// Uniform returns the equal superposition of all basis states. In a Szegedy
// walk it is the equal superposition of the localized states.
func (w *Walk) Uniform() *State { return w.space.uniform() }

// NewState returns the state with these amplitudes, scaled to norm 1. A
// Lindblad walk takes them as a pure state, and a classical walk takes their
// squared moduli.
func (w *Walk) NewState(amplitudes []complex128) (*State, error) {
	if len(amplitudes) != w.Dim() {
		return nil, fmt.Errorf("the state has %d amplitudes, but a state of %v has %d", len(amplitudes), w.space, w.Dim())
	}
	unit, err := normalized(amplitudes)
	if err != nil {
		return nil, err
	}
	return w.space.pure(unit), nil
}

// Evolve returns the state at time t of a walk that is in start at time 0.
func (w *Walk) Evolve(ctx context.Context, start *State, t float64) (*State, error) {
	var end *State
	// Nothing overwrites the last state of a run.
	err := w.Run(ctx, start, Times{Start: t, Count: 1}, func(_ float64, s *State) error {
		end = s
		return nil
	})
	return end, err
}

// Run calls visit with the state at each time in turn, for a walk that is in
// start at time 0. Memory does not grow with the number of times, because the
// state is valid only during the call: keep it with [State.Clone]. An error
// from visit ends the run, and Run returns it.
//
// Times may descend. They may be negative too, except in Lindblad and
// classical walks.
func (w *Walk) Run(ctx context.Context, start *State, times Times, visit func(t float64, s *State) error) error {
	if err := w.owns(start); err != nil {
		return err
	}
	if err := times.check(w.discrete); err != nil {
		return err
	}
	return w.dynamics.run(ctx, start, times, func(i int, s *State) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(times.At(i), s)
	})
}

// Close releases what the walk keeps on its backend, and must not overlap
// another call. On the CPU backend it is optional.
func (w *Walk) Close() error {
	if closer, ok := w.dynamics.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// owns accepts the states of any walk with a space of the same kind and size,
// so that one walk can continue from where another ended.
func (w *Walk) owns(s *State) error {
	if s == nil || s.space == nil {
		return errors.New("there is no state: make one with Localized, Uniform or NewState")
	}
	if s.space.String() != w.space.String() {
		return fmt.Errorf("the state is one of %v, but the walk needs one of %v", s.space, w.space)
	}
	return nil
}

// adjacency returns the rows of a graph that can be walked on.
func adjacency(g *graph.Graph) (*csr.Data, error) {
	if g == nil || g.Order() == 0 {
		return nil, errors.New("a walk needs a graph with at least one vertex")
	}
	return csr.Of(g), nil
}

func checkVertices(role string, vertices []int, n int) error {
	for _, v := range vertices {
		if v < 0 || v >= n {
			return fmt.Errorf("there is no %s vertex %d: the vertices are 0 to %d", role, v, n-1)
		}
	}
	return nil
}

// distinct returns a sorted copy without repeats.
func distinct(vertices []int) []int { return slices.Compact(slices.Sorted(slices.Values(vertices))) }

func orDefault(b backend.Backend) backend.Backend {
	if b == nil {
		return cpu.Default()
	}
	return b
}

// threadsOf returns the threads for work on the host beside a backend; 0 is all.
func threadsOf(b backend.Backend) int {
	if limited, ok := b.(interface{ Threads() int }); ok {
		return limited.Threads()
	}
	return 0
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
