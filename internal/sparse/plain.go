package sparse

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
)

// plain is the recurrence as it is defined, on one thread and straight from the
// caller's arrays. It is the reference for operator.
type plain struct{ h backend.Sparse }

// NewPlain checks h, and returns the reference operator for it.
func NewPlain(ctx context.Context, h backend.Sparse) (backend.Operator, error) {
	if err := cmp.Or(h.Validate(), ctx.Err()); err != nil {
		return nil, err
	}
	return &plain{h}, nil
}

// Chebyshev implements backend.Operator.
func (p *plain) Chebyshev(ctx context.Context, dst []*mat.CDense, series backend.Series, states *mat.CDense) error {
	n := p.h.Order()
	if n == 0 {
		return errClosed
	}
	if err := series.Validate(n, dst, states); err != nil {
		return err
	}
	if err := memory.Fits(32*float64(n), "the Chebyshev recurrence of order %d", n); err != nil {
		return err
	}
	current, previous := make([]complex128, n), make([]complex128, n)
	count, _ := states.Dims()
	for state := range count {
		copy(current, row(states, state))
		clear(previous)
		for _, block := range dst {
			clear(row(block, state))
		}
		for k := range series.Terms() {
			if err := ctx.Err(); err != nil {
				return err
			}
			if k > 0 {
				p.step(previous, current, series, float64(min(k, 2)))
				current, previous = previous, current
			}
			for j, set := range series.Coefficients {
				if k < len(set) {
					sum := row(dst[j], state)
					for i, x := range current {
						sum[i] += set[k] * x
					}
				}
			}
		}
	}
	return ctx.Err()
}

// step sets y = factor·(H − center)/radius·x − y.
func (p *plain) step(y, x []complex128, series backend.Series, factor float64) {
	h := &p.h
	for i := range y {
		var sum complex128
		for entry := h.Offsets[i]; entry < h.Offsets[i+1]; entry++ {
			sum += h.Value(entry) * x[h.Columns[entry]]
		}
		energy := -series.Center
		if h.Diagonal != nil {
			energy += h.Diagonal[i]
		}
		y[i] = complex(factor*(h.Scale/series.Radius), 0)*sum + complex(factor*(energy/series.Radius), 0)*x[i] - y[i]
	}
}

// Close implements backend.Operator.
func (p *plain) Close() error {
	p.h = backend.Sparse{}
	return nil
}
