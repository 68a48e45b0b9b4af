package qwalk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/memory"
)

// Solver is a way to compute exp(−iHt)·ψ.
type Solver int

// The solvers.
const (
	// Auto takes the solver that it estimates to be faster for each run.
	Auto Solver = iota
	// Eigen decomposes H once, in O(n³) time and O(n²) memory. Any time then
	// costs O(n²).
	Eigen
	// Chebyshev expands the propagator in about t‖H‖ products with the sparse
	// H, and never forms a dense matrix.
	Chebyshev
)

// evolution is the dynamics of a Hamiltonian.
type evolution struct {
	h         backend.Sparse
	solver    Solver
	tolerance float64
	backend   backend.Backend

	spectra  lazy[backend.Spectra]
	operator lazy[backend.Operator]
}

func newEvolution(h backend.Sparse, o ContinuousOptions) (*evolution, error) {
	e := &evolution{
		h: h, solver: o.Solver, tolerance: cmp.Or(o.Tolerance, 1e-13), backend: orDefault(o.Backend),
		spectra: newLazy[backend.Spectra](), operator: newLazy[backend.Operator](),
	}
	_, isSparse := e.backend.(backend.SparseBackend)
	switch {
	case o.Solver < Auto || o.Solver > Chebyshev:
		return nil, fmt.Errorf("there is no solver numbered %d", o.Solver)
	case !(e.tolerance >= 1e-30 && e.tolerance < 1):
		return nil, fmt.Errorf("the tolerance is %v: it must be at least 1e-30 and below 1", o.Tolerance)
	case o.Solver == Chebyshev && !isSparse:
		return nil, fmt.Errorf("the %s backend has no sparse kernels: use the eigen solver", e.backend.Name())
	case o.Solver == Eigen || !isSparse:
		e.solver = Eigen
		return e, e.eigenFits()
	}
	return e, memory.Fits(chebyshevVectors*16*float64(h.Order()), "a walk with %d amplitudes", h.Order())
}

// maxPhase is the t‖H‖ at which rounding leaves a phase barely one digit.
const maxPhase = 1e15

// blockBytes bounds the states that a run computes ahead of its visitor.
const blockBytes = 128 << 20

func (e *evolution) plan(ctx context.Context, times Times) (chebyshevPlan, error) {
	spectrum, err := chebyshev.Bounds(ctx, e.h, times.travel())
	if err != nil {
		return chebyshevPlan{}, err
	}
	if phase := times.travel() * max(-spectrum.Low, spectrum.High); phase > maxPhase {
		return chebyshevPlan{}, fmt.Errorf("t‖H‖ reaches %.3g, and beyond %g double precision cannot hold the phases: use shorter times", phase, maxPhase)
	}
	return e.planChebyshev(spectrum, times), nil
}

func (e *evolution) run(ctx context.Context, start *State, times Times, visit visitor) error {
	plan, err := e.plan(ctx, times)
	if err != nil {
		return err
	}
	emit := func(i int, amplitudes []complex128) error { return visit(i, start.space.pure(amplitudes)) }
	if e.choose(plan) == Eigen {
		return e.runEigen(ctx, start.vector(), times, emit)
	}
	return e.runChebyshev(ctx, start.vector(), plan, emit)
}

func (e *evolution) choose(plan chebyshevPlan) Solver {
	switch {
	case e.solver != Auto:
		return e.solver
	case e.eigenCost(plan.times) < plan.cost && e.eigenFits() == nil:
		return Eigen
	}
	return Chebyshev
}

// statesAhead returns how many states of a grid to compute at once, at most.
func statesAhead(times Times, entries, limit int) int {
	return max(1, min(times.Count, limit, blockBytes/16/max(entries, 1)))
}

// Close releases the decomposition and the operator.
func (e *evolution) Close() error { return errors.Join(e.spectra.close(), e.operator.close()) }

// lazy holds a resource of a backend that is made on first use. Unlike with
// sync.Once, a cancelled attempt is not final, and a waiting call can give up.
type lazy[T io.Closer] struct {
	lock  chan struct{}
	value *T
}

func newLazy[T io.Closer]() lazy[T] { return lazy[T]{lock: make(chan struct{}, 1)} }

func (l *lazy[T]) get(ctx context.Context, build func() (T, error)) (value T, err error) {
	select {
	case l.lock <- struct{}{}:
		defer func() { <-l.lock }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if l.value != nil {
		return *l.value, nil
	}
	if value, err = build(); err == nil {
		l.value = &value
	}
	return value, err
}

func (l *lazy[T]) close() error {
	if l.value == nil {
		return nil
	}
	value := *l.value
	l.value = nil
	return value.Close()
}
