//go:build cuda

package cuda

// What a device does with a batch of dense tasks.
//
// Gonum's matrices are row-major and the libraries' are column-major, so the
// device sees each H as Hᵀ = conj(H), and finds its eigenvectors U = conj(V).
// It computes f(H)ᵀ = U·diag(f)·Uᴴ, which the host reads as f(H), and for states
// in the rows of Ψ it computes Ψ·f(H)ᵀ. U is always the right-hand factor,
// which lets a real U stay real.

import (
	"fmt"
	"slices"

	"gorgonia.org/cu"

	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
)

// decompose solves a batch, and keeps the eigenvectors on the device.
func (d *device) decompose(batch []*task) error {
	n, field, count := batch[0].order, batch[0].field, len(batch)
	problem := nv.Eigenproblem{Squares: nv.Squares{Field: field, Order: n, Count: count}}
	info := make([]int32, count)
	if err := d.mem.alloc(
		want{&problem.Data, field.Bytes(n * n * count)},
		want{&problem.Values, nv.Real.Bytes(n * count)},
		want{&problem.Info, len(bytesOf(info))},
	); err != nil {
		return err
	}
	size, err := d.lib.EigenWorkspace(problem)
	if err != nil {
		return err
	}
	var work cu.DevicePtr
	if err := d.mem.alloc(want{&work, size.Device}); err != nil {
		return err
	}
	if err := d.send(problem.Data, batch, inputOf); err != nil {
		return err
	}
	if err := d.lib.Eigen(problem, size, work); err != nil {
		return err
	}
	if err := download(bytesOf(info), problem.Info); err != nil {
		return err
	}
	if i := slices.IndexFunc(info, func(code int32) bool { return code < 0 }); i >= 0 {
		return fmt.Errorf("the eigensolver refused its argument %d", -info[i])
	}
	if err := d.receive(batch, problem.Values); err != nil {
		return err
	}
	d.mem.keep(problem.Data, field.Bytes(n*n), vectorsOf(batch)...)
	for i, t := range batch {
		if info[i] > 0 {
			t.err = fmt.Errorf("the eigensolver did not converge (info %d): try the CPU backend", info[i])
		}
	}
	return nil
}

// query answers a batch of questions about matrices that decompose has solved.
func (d *device) query(batch []*task) error {
	s, count := batch[0].shape, len(batch)
	address, err := d.mem.stack(vectorsOf(batch)...)
	if err != nil {
		return err
	}
	if s.op == opVectors {
		return d.receive(batch, address)
	}
	u := nv.Squares{Data: address, Field: s.field, Order: s.order, Count: count}

	rows, columns := s.states, s.order*count
	if s.op == opMatrix {
		rows = s.order
	}
	var weights, left, result cu.DevicePtr
	if err := d.mem.alloc(
		want{&weights, nv.Complex.Bytes(columns)},
		want{&left, nv.Complex.Bytes(rows * columns)},
		want{&result, nv.Complex.Bytes(rows * columns)},
	); err != nil {
		return err
	}
	if err := d.send(weights, batch, weightsOf); err != nil {
		return err
	}

	// The result is X·diag(f)·Uᴴ, where X is Ψ·U, or U itself.
	x := left
	switch {
	case s.op == opApply:
		if err = d.send(result, batch, inputOf); err == nil {
			err = d.lib.Multiply(x, result, rows, u)
		}
	case s.field == nv.Real:
		err = d.lib.Widen(x, u.Data, rows*columns)
	default:
		x = u.Data
	}
	if err != nil {
		return err
	}
	// A stack is also one wide matrix, so one call scales the whole batch.
	if err := d.lib.ScaleColumns(left, x, rows, columns, weights); err != nil {
		return err
	}
	if err := d.lib.MultiplyAdjoint(result, left, rows, u); err != nil {
		return err
	}
	return d.receive(batch, result)
}

func inputOf(t *task) []byte   { return t.input }
func weightsOf(t *task) []byte { return t.weights }

func vectorsOf(batch []*task) []*span {
	spans := make([]*span, len(batch))
	for i, t := range batch {
		spans[i] = t.vectors
	}
	return spans
}

// send uploads a part of every task, end to end, in one transfer.
func (d *device) send(dst cu.DevicePtr, batch []*task, part func(*task) []byte) error {
	if len(batch) == 1 {
		return upload(dst, part(batch[0]))
	}
	size := len(part(batch[0]))
	staged := d.stage(size * len(batch))
	for i, t := range batch {
		copy(staged[i*size:], part(t))
	}
	return upload(dst, staged)
}

// receive downloads the output of every task in one transfer.
func (d *device) receive(batch []*task, src cu.DevicePtr) error {
	if len(batch) == 1 {
		return download(batch[0].output, src)
	}
	size := len(batch[0].output)
	staged := d.stage(size * len(batch))
	if err := download(staged, src); err != nil {
		return err
	}
	for i, t := range batch {
		copy(t.output, staged[i*size:])
	}
	return nil
}

func (d *device) stage(size int) []byte {
	d.staging = slices.Grow(d.staging[:0], size)[:size]
	return d.staging
}
