//go:build cuda

package cuda

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"
	"gorgonia.org/cu"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
)

// termsPerWait keeps the host from running so far ahead of the device that a
// cancelled call leaves it a long queue of work.
const termsPerWait = 16

// sum evaluates the series on a range of states, on the device's thread.
func (o *operator) sum(ctx context.Context, dst []*mat.CDense, series backend.Series, states *mat.CDense, r stateRange) (err error) {
	d := o.device
	matrix, err := o.matrix()
	if err != nil {
		return err
	}
	c := chebyshev{lib: d.lib, length: o.order * r.count}
	size := nv.Complex.Bytes(c.length)
	if err := d.mem.alloc(want{&c.terms[0], size}, want{&c.terms[1], size}, want{&c.sums, size * len(dst)}); err != nil {
		return err
	}
	if c.recurrence, err = d.lib.NewRecurrence(matrix, c.terms, r.count); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.recurrence.Close()) }()
	workspace, err := c.recurrence.Workspace()
	if err != nil {
		return err
	}
	if err := d.mem.alloc(want{&c.work, workspace}); err != nil {
		return err
	}

	packed := make([]complex128, c.length)
	r.pack(packed, states)
	if err := errors.Join(upload(c.terms[0], bytesOf(packed)), d.lib.Zero(c.terms[1], size), d.lib.Zero(c.sums, size*len(dst))); err != nil {
		return err
	}
	if err := c.run(ctx, series); err != nil {
		return err
	}
	for j, block := range dst {
		if err := errors.Join(ctx.Err(), download(bytesOf(packed), c.sum(j))); err != nil {
			return err
		}
		r.unpack(block, packed)
	}
	return nil
}

// chebyshev is the state of the recurrence on a device.
type chebyshev struct {
	lib        *nv.Libraries
	recurrence *nv.Recurrence
	length     int             // complex numbers in a block
	terms      [2]cu.DevicePtr // Tₖψ is in terms[k%2]
	sums       cu.DevicePtr    // a block for each series
	work       cu.DevicePtr
}

func (c *chebyshev) sum(j int) cu.DevicePtr { return at(c.sums, nv.Complex.Bytes(j*c.length)) }

// run adds every term to the sums. It starts with ψ and zero in the terms.
func (c *chebyshev) run(ctx context.Context, series backend.Series) error {
	for k := range series.Terms() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if k > 0 {
			if err := c.advance(k, series); err != nil {
				return err
			}
		}
		for j, set := range series.Coefficients {
			if k < len(set) {
				if err := c.lib.AddScaled(c.sum(j), set[k], c.terms[k%2], c.length); err != nil {
					return err
				}
			}
		}
		if (k+1)%termsPerWait == 0 {
			if err := c.lib.Wait(); err != nil {
				return err
			}
		}
	}
	return nil
}

// advance computes Tₖ = 2X·Tₖ₋₁ − Tₖ₋₂, or T₁ = X·T₀, with X = (H − center)/radius.
func (c *chebyshev) advance(k int, series backend.Series) error {
	scale, from := 2/series.Radius, (k-1)%2
	if k == 1 {
		scale = 1 / series.Radius
	}
	if err := c.recurrence.Step(scale, from, c.work); err != nil {
		return err
	}
	return c.lib.AddScaled(c.terms[k%2], complex(-scale*series.Center, 0), c.terms[from], c.length)
}
