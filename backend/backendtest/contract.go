package backendtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/testmat"
)

// smallProblem has a real and a complex matrix at each of two orders.
func smallProblem() *problem {
	rng := seeded(6)
	return newProblem([]backend.Hermitian{
		testmat.Random(rng, 4, false), testmat.Random(rng, 4, true),
		testmat.Random(rng, 19, false), testmat.Random(rng, 19, true),
	}, 0.4)
}

// checkViews passes windows of larger matrices, with NaN in every place that a
// backend must not read.
func checkViews(ctx context.Context, b backend.Backend) error {
	window := func(rows, columns int, entry func(i, j int) complex128) *mat.CDense {
		whole := testmat.Matrix(rows+3, columns+5, func(_, _ int) complex128 { return cmplx.NaN() })
		view := whole.Slice(1, 1+rows, 2, 2+columns).(*mat.CDense)
		view.Copy(testmat.Matrix(rows, columns, entry))
		return view
	}
	p := smallProblem()
	for index, h := range p.batch {
		n := h.Order()
		count, _ := p.states[index].Dims()
		p.states[index] = window(count, n, p.states[index].At)
		if h.Complex != nil {
			p.batch[index].Complex = window(n, n, func(i, j int) complex128 {
				switch {
				case i == j:
					return complex(real(h.At(i, i)), math.NaN())
				case i > j:
					return cmplx.NaN()
				}
				return h.At(i, j)
			})
			continue
		}
		whole := mat.NewSymDense(n+3, nil)
		for i := range whole.RawSymmetric().Data {
			whole.RawSymmetric().Data[i] = math.NaN()
		}
		p.batch[index].Real = whole.SliceSym(1, 1+n).(*mat.SymDense)
		p.batch[index].Real.CopySym(h.Real)
	}
	return p.check(ctx, b)
}

// checkOwnership checks that arguments stay as they were, and that a Spectra
// shares memory with neither its input nor its results.
func checkOwnership(ctx context.Context, b backend.Backend) error {
	p, pristine := smallProblem(), smallProblem()
	got, err := p.solve(ctx, b)
	if err != nil {
		return err
	}
	if !reflect.DeepEqual(p, pristine) {
		return errors.New("a call changed its arguments")
	}
	err = withSpectra(ctx, b, p.batch, func(s backend.Spectra) error {
		var first answers
		if err := p.query(ctx, s, &first); err != nil {
			return err
		}
		for i, h := range p.batch {
			clear(first.values[i])
			first.greens[i].Zero()
			first.resolved[i].Zero()
			p.states[i].Zero()
			if h.Real != nil {
				h.Real.Zero()
				first.vectors[i].Real.Zero()
			} else {
				h.Complex.Zero()
				first.vectors[i].Complex.Zero()
			}
		}
		return pristine.query(ctx, s, got)
	})
	if err != nil {
		return err
	}
	// A backend that recycles memory must not take back what it has returned.
	if _, err := p.solve(ctx, b); err != nil {
		return err
	}
	return within("after overwriting arguments and earlier results", pristine.verify(got))
}

// failure drops a call's result.
func failure[T any](_ T, err error) error { return err }

func checkBadInput(ctx context.Context, b backend.Backend) error {
	var accepted []error
	refuses := func(what string, errs ...error) {
		for i, err := range errs {
			if err == nil {
				accepted = append(accepted, fmt.Errorf("%s: call %d of %d gave no error", what, i+1, len(errs)))
			}
		}
	}
	nan, inf := math.NaN(), math.Inf(1)
	good := testmat.Random(seeded(7), 2, false)
	pair := []backend.Hermitian{good, good}
	state := mat.NewCDense(1, 2, []complex128{1, 0})
	states := []*mat.CDense{state, state}

	for what, h := range map[string]backend.Hermitian{
		"a NaN entry":              {Real: mat.NewSymDense(2, []float64{0, nan, nan, 0})},
		"an infinite diagonal":     {Real: mat.NewSymDense(2, []float64{0, 1, 1, -inf})},
		"a NaN imaginary part":     {Complex: mat.NewCDense(2, 2, []complex128{0, complex(1, nan), 0, 0})},
		"an infinite real part":    {Complex: mat.NewCDense(2, 2, []complex128{0, 1, 1, complex(inf, 0)})},
		"an oblong matrix":         {Complex: mat.NewCDense(2, 3, nil)},
		"both Real and Complex":    {Real: good.Real, Complex: mat.NewCDense(2, 2, nil)},
		"an overflowing λ = 3e308": {Real: mat.NewSymDense(2, []float64{1.5e308, 1.5e308, 1.5e308, 1.5e308})},
	} {
		batch := []backend.Hermitian{good, h}
		refuses(what, failure(b.Decompose(ctx, batch)), failure(b.Propagators(ctx, batch, 1)), failure(b.Evolve(ctx, batch, 1, states)))
	}
	for _, t := range []float64{nan, inf, -inf} {
		refuses(fmt.Sprint("t = ", t), failure(b.Propagators(ctx, pair, t)), failure(b.Evolve(ctx, pair, t, states)))
	}
	err := withSpectra(ctx, b, pair, func(s backend.Spectra) error {
		for what, bad := range map[string][]*mat.CDense{
			"too few blocks":    {state},
			"too many blocks":   {state, state, state},
			"a nil block":       {state, nil},
			"a state too long":  {state, mat.NewCDense(1, 3, nil)},
			"a state as column": {state, mat.NewCDense(2, 1, nil)},
			"a NaN in a state":  {state, mat.NewCDense(1, 2, []complex128{0, complex(0, nan)})},
		} {
			refuses(what, failure(b.Evolve(ctx, pair, 1, bad)), failure(s.Apply(ctx, backend.Phase(1), bad)))
		}
		for what, f := range map[string]backend.Func{
			"a nil function":       nil,
			"a NaN function":       func(float64) complex128 { return cmplx.NaN() },
			"an infinite function": func(float64) complex128 { return cmplx.Inf() },
		} {
			refuses(what, failure(s.Matrices(ctx, f)), failure(s.Apply(ctx, f, states)))
		}
		return within("after the refusals", failure(s.Matrices(ctx, backend.Phase(1))))
	})
	return errors.Join(append(accepted, err)...)
}

// queries makes each query that can fail, and returns the errors by name.
func (p *problem) queries(ctx context.Context, s backend.Spectra) map[string]error {
	return map[string]error{
		"Vectors":  failure(s.Vectors(ctx)),
		"Matrices": failure(s.Matrices(ctx, backend.Phase(p.t))),
		"Apply":    failure(s.Apply(ctx, backend.Phase(p.t), p.states)),
	}
}

func checkClose(ctx context.Context, b backend.Backend) error {
	p := smallProblem()
	s, err := b.Decompose(ctx, p.batch)
	if err != nil {
		return err
	}
	if err := errors.Join(s.Close(), within("a second Close", s.Close())); err != nil {
		return err
	}
	for name, err := range p.queries(ctx, s) {
		if err == nil {
			return fmt.Errorf("%s gave no error after Close", name)
		}
	}
	return nil
}

func checkCancellation(ctx context.Context, b backend.Backend) error {
	p := smallProblem()
	ended, cancel := context.WithCancel(ctx)
	cancel()
	err := withSpectra(ctx, b, p.batch, func(s backend.Spectra) error {
		errs := p.queries(ended, s)
		errs["Decompose"] = failure(b.Decompose(ended, p.batch))
		errs["Propagators"] = failure(b.Propagators(ended, p.batch, p.t))
		errs["Evolve"] = failure(b.Evolve(ended, p.batch, p.t, p.states))
		for name, err := range errs {
			if !errors.Is(err, context.Canceled) {
				return errors.Join(fmt.Errorf("%s did not return the context's error", name), err)
			}
		}

		// The function ends the context, so it ends in the middle of the call.
		ending, cancel := context.WithCancel(ctx)
		defer cancel()
		_, err := s.Matrices(ending, func(float64) complex128 { cancel(); return 1 })
		if !errors.Is(err, context.Canceled) {
			return errors.Join(errors.New("a context that ended during Matrices went unnoticed"), err)
		}
		return nil
	})
	return errors.Join(err, within("after cancellation", p.check(ctx, b)))
}

func checkConcurrency(ctx context.Context, b backend.Backend) error {
	p := smallProblem()
	return withSpectra(ctx, b, p.batch, func(shared backend.Spectra) error {
		errs := make([]error, 4)
		var group sync.WaitGroup
		for i := range errs {
			group.Go(func() {
				got, err := p.solve(ctx, b)
				if errs[i] = errors.Join(err, p.query(ctx, shared, got)); errs[i] == nil {
					errs[i] = p.verify(got)
				}
			})
		}
		group.Wait()
		return errors.Join(errs...)
	})
}
