package cpu

import (
	"fmt"

	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/eigen"
	"github.com/qwbench/qwbench/internal/validate"
)

// A solver does the arithmetic for one matrix: eigen.Solver, or the reference.
type solver interface {
	Decompose(dst eigen.System, h backend.Hermitian) error
	Propagate(dst []complex128, system eigen.System, h backend.Hermitian, t float64) (done bool, err error)
	Matrix(dst []complex128, system eigen.System, weights []complex128) error
	Apply(dst []complex128, system eigen.System, weights []complex128, states cblas128.General) error
}

// A worker takes one matrix of a batch at a time, and outlives the call so that
// the next finds its workspace ready.
type worker struct {
	solver solver
	fast   eigen.Solver

	values, vectors dense.Buffer
	weights         []complex128
}

func (w *worker) decompose(index int, dst eigen.System, h backend.Hermitian) error {
	if h.Order() == 0 {
		return nil
	}
	return check(index, dst, w.solver.Decompose(dst, h))
}

// check returns the error, if any, of a decomposition.
func check(index int, system eigen.System, err error) error {
	if err != nil {
		return fmt.Errorf("matrix %d: %w", index, err)
	}
	return validate.Values(index, system.Values)
}

func (w *worker) evolve(index int, dst *mat.CDense, h backend.Hermitian, t float64, states blocks) error {
	if dst.IsEmpty() {
		return nil
	}
	n := h.Order()
	system := eigen.System{Values: w.values.Floats(n), Vectors: w.vectors.Matrix(n, n, h.Complex != nil)}
	var done bool
	var err error
	if states == nil {
		done, err = w.solver.Propagate(dst.RawCMatrix().Data, system, h, t)
	} else {
		system.Deferred = eigen.WorthDeferring(n, states.rows(index, n))
		err = w.solver.Decompose(system, h)
	}
	if err := check(index, system, err); err != nil || done {
		return err
	}
	return w.query(index, dst, system, backend.Phase(t), states)
}

func (w *worker) query(index int, dst *mat.CDense, system eigen.System, f backend.Func, states blocks) error {
	if dst.IsEmpty() {
		return nil
	}
	n := len(system.Values)
	if len(w.weights) < n {
		w.weights = make([]complex128, n)
	}
	if err := validate.Evaluate(index, w.weights, f, system.Values); err != nil {
		return err
	}
	if states == nil {
		return w.solver.Matrix(dst.RawCMatrix().Data, system, w.weights[:n])
	}
	return w.solver.Apply(dst.RawCMatrix().Data, system, w.weights[:n], states[index].RawCMatrix())
}
