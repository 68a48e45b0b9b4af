//go:build cuda

package cuda

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"
	"gorgonia.org/cu"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
	"github.com/qwbench/qwbench/internal/memory"
)

// An operator is a sparse matrix on one device. Its span holds the values, then
// the columns, then the offsets, which leaves each aligned.
type operator struct {
	device         *device
	data           span
	field          nv.Field
	order, entries int
	closed         atomic.Bool
}

// Prepare copies h to one of the GPUs, where all its calls will run.
func (b *Backend) Prepare(ctx context.Context, h backend.Sparse) (backend.Operator, error) {
	if err := h.Validate(); err != nil {
		return nil, err
	}
	most := len(h.Columns) + h.Order()
	if most > math.MaxInt32 {
		return nil, fmt.Errorf("the sparse matrix has %d entries with its diagonal, and the CUDA backend takes %d: use the CPU backend", most, math.MaxInt32)
	}
	if err := memory.Fits(28*float64(most), "the sparse matrix"); err != nil {
		return nil, err
	}
	offsets, columns, values, err := assemble(ctx, h)
	if err != nil {
		return nil, err
	}
	o := &operator{device: b.leastLoaded(), field: nv.Complex, order: h.Order(), entries: len(columns)}
	parts := [][]byte{bytesOf(values), bytesOf(columns), bytesOf(offsets)}
	if h.Complex == nil {
		o.field, parts[0] = nv.Real, bytesOf(realParts(values))
	}
	if err := o.do(ctx, func() error { return o.store(parts) }); err != nil {
		return nil, errors.Join(err, o.Close())
	}
	return o, nil
}

// assemble multiplies out Scale·M + diag(Diagonal), and adds entries that share
// a place, which cuSPARSE would not. Each row starts with its diagonal entry,
// so no array is ever empty.
func assemble(ctx context.Context, h backend.Sparse) (offsets, columns []int32, values []complex128, err error) {
	n := h.Order()
	offsets = make([]int32, n+1)
	columns = make([]int32, 0, len(h.Columns)+n)
	values = make([]complex128, 0, len(h.Columns)+n)
	place := slices.Repeat([]int32{-1}, n) // of each column's latest entry
	add := func(row int, column int32, x complex128) {
		if place[column] < offsets[row] {
			place[column] = int32(len(columns))
			columns, values = append(columns, column), append(values, 0)
		}
		values[place[column]] += x
	}
	for i := range n {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, nil, nil, ctx.Err()
		}
		diagonal := 0.0
		if h.Diagonal != nil {
			diagonal = h.Diagonal[i]
		}
		add(i, int32(i), complex(diagonal, 0))
		for entry := h.Offsets[i]; entry < h.Offsets[i+1]; entry++ {
			add(i, h.Columns[entry], complex(h.Scale, 0)*h.Value(entry))
		}
		offsets[i+1] = int32(len(columns))
	}
	return offsets, columns, values, nil
}

func realParts(values []complex128) []float64 {
	parts := make([]float64, len(values))
	for i, x := range values {
		parts[i] = real(x)
	}
	return parts
}

// do runs a job on the device's thread. Unlike a dense task, the job may use
// the caller's memory: it never runs on after do returns, and so must itself
// watch the context.
func (o *operator) do(ctx context.Context, job func() error) error {
	var running sync.Mutex
	err := submit(ctx, []*task{{
		shape: shape{op: opJob}, device: o.device,
		subject: fmt.Sprintf("the sparse matrix of order %d", o.order),
		job: func() error {
			running.Lock()
			defer running.Unlock()
			if err := ctx.Err(); err != nil {
				return err
			}
			return job()
		},
	}})
	running.Lock()
	defer running.Unlock()
	return err
}

func (o *operator) store(parts [][]byte) error {
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	var address cu.DevicePtr
	if err := o.device.mem.alloc(want{&address, size}); err != nil {
		return err
	}
	next := address
	for _, part := range parts {
		if err := upload(next, part); err != nil {
			return err
		}
		next = at(next, len(part))
	}
	o.device.mem.keep(address, size, &o.data)
	return nil
}

// matrix returns the matrix on the device, bringing it back if it had to leave.
func (o *operator) matrix() (nv.CSR, error) {
	values, err := o.device.mem.stack(&o.data)
	columns := at(values, o.field.Bytes(o.entries))
	return nv.CSR{
		Values: values, Columns: columns, Offsets: at(columns, 4*o.entries),
		Field: o.field, Order: o.order, Entries: o.entries,
	}, err
}

func (o *operator) Chebyshev(ctx context.Context, dst []*mat.CDense, series backend.Series, states *mat.CDense) error {
	if o.closed.Load() {
		return errors.New("the operator is closed")
	}
	if err := series.Validate(o.order, dst, states); err != nil {
		return err
	}
	// More states at once gain nothing, but more series share the recurrence.
	count, _ := states.Dims()
	width := min(maxBatch, o.device.mem.batchBytes()/nv.Complex.Bytes(o.order*(2+len(dst))))
	for _, r := range splitStates(count, width) {
		if err := o.sumInParts(ctx, dst, series, states, r); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// sumInParts halves the states, and then the series, until they fit.
func (o *operator) sumInParts(ctx context.Context, dst []*mat.CDense, series backend.Series, states *mat.CDense, r stateRange) error {
	if len(dst) == 0 {
		return nil
	}
	err := o.do(ctx, func() error { return o.sum(ctx, dst, series, states, r) })
	if !errors.Is(err, cu.OutOfMemory) || r.count == 1 && len(dst) == 1 {
		return err
	}
	if half := r.count / 2; half > 0 {
		if err := o.sumInParts(ctx, dst, series, states, stateRange{r.first, half}); err != nil {
			return err
		}
		return o.sumInParts(ctx, dst, series, states, stateRange{r.first + half, r.count - half})
	}
	half, front, back := len(dst)/2, series, series
	front.Coefficients, back.Coefficients = series.Coefficients[:half], series.Coefficients[half:]
	if err := o.sumInParts(ctx, dst[:half], front, states, r); err != nil {
		return err
	}
	return o.sumInParts(ctx, dst[half:], back, states, r)
}

func (o *operator) Close() error {
	if !o.closed.Swap(true) {
		o.device.queue.release(&o.data)
	}
	return nil
}
