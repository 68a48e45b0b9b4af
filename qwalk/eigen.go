package qwalk

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
)

// eigenMatrices counts H, its eigenvectors and the solver's workspace.
const eigenMatrices = 6

func (e *evolution) eigenFits() error {
	return memory.Fits(eigenMatrices*denseBytes(e.h), "the eigendecomposition of a Hamiltonian of order %d", e.h.Order())
}

// eigenCost estimates a run, in the units of chebyshevPlan.cost. It does not
// ask whether H has been decomposed already, so that a result never depends on
// the calls before it.
func (e *evolution) eigenCost(times Times) float64 {
	n := float64(e.h.Order())
	cost := n * n * (0.15*n + 60 + 0.3*float64(times.Count))
	if e.h.Complex != nil {
		cost *= 3
	}
	return cost
}

func (e *evolution) decomposed(ctx context.Context) (backend.Spectra, error) {
	return e.spectra.get(ctx, func() (backend.Spectra, error) {
		if err := e.eigenFits(); err != nil {
			return nil, err
		}
		h, err := dense(e.h)
		if err != nil {
			return nil, err
		}
		return e.backend.Decompose(ctx, []backend.Hermitian{h})
	})
}

// runEigen works on blocks of consecutive times, so that the backend multiplies
// matrices rather than vectors. Each later block is the first one moved on in
// time, so errors do not build up along the grid.
func (e *evolution) runEigen(ctx context.Context, start []complex128, times Times, emit func(int, []complex128) error) error {
	spectra, err := e.decomposed(ctx)
	if err != nil {
		return err
	}
	n := len(start)
	moved := func(states []complex128, t float64) (*mat.CDense, error) {
		block := mat.NewCDense(len(states)/n, n, states)
		if t == 0 {
			return block, nil
		}
		results, err := spectra.Apply(ctx, backend.Phase(t), []*mat.CDense{block})
		if err != nil {
			return nil, err
		}
		return results[0], nil
	}

	// The first block doubles in length until it is full.
	full := statesAhead(times, n, 128)
	first := make([]complex128, 0, full*n)
	for done := 0; done < times.Count; {
		source, t := start, times.Start
		if done > 0 {
			source, t = first[:min(len(first)/n, times.Count-done)*n], float64(done)*times.Step
		}
		block, err := moved(source, t)
		if err != nil {
			return err
		}
		for i := range len(source) / n {
			state := row(block, i)
			if done < full {
				first = append(first, state...)
			}
			if err := emit(done, state); err != nil {
				return err
			}
			done++
		}
	}
	return nil
}

func row(m *mat.CDense, i int) []complex128 {
	raw := m.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols:raw.Cols]
}
