//go:build cuda

package cuda

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/validate"
)

// Decompose factorises each matrix as H = V·diag(λ)·Vᴴ. The eigenvectors stay on
// the GPU until the spectra are closed, unless it needs the room.
func (b *Backend) Decompose(ctx context.Context, batch []backend.Hermitian) (backend.Spectra, error) {
	if err := validate.Batch(batch); err != nil {
		return nil, err
	}
	s, err := b.decompose(ctx, batch, 0)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Propagators returns exp(−iHt) for each matrix H.
func (b *Backend) Propagators(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
	if err := errors.Join(validate.Time(t), validate.Batch(batch)); err != nil {
		return nil, err
	}
	if err := squaresFit(validate.Orders(batch), "the batch of propagators"); err != nil {
		return nil, err
	}
	return b.inPieces(ctx, batch, func(s *spectra, _ int) ([]*mat.CDense, error) {
		return s.Matrices(ctx, backend.Phase(t))
	})
}

// Evolve returns exp(−iHt)·ψ for each matrix H and each state ψ in the block of
// the same index.
func (b *Backend) Evolve(ctx context.Context, batch []backend.Hermitian, t float64, states []*mat.CDense) ([]*mat.CDense, error) {
	if err := errors.Join(validate.Time(t), validate.Batch(batch)); err != nil {
		return nil, err
	}
	if err := validate.States(validate.Orders(batch), states); err != nil {
		return nil, err
	}
	return b.inPieces(ctx, batch, func(s *spectra, first int) ([]*mat.CDense, error) {
		return s.apply(ctx, backend.Phase(t), states[first:][:len(s.systems)])
	})
}

// inPieces decomposes and queries a batch a piece at a time, each so small that
// its eigenvectors need never leave the devices.
func (b *Backend) inPieces(ctx context.Context, batch []backend.Hermitian, query func(s *spectra, first int) ([]*mat.CDense, error)) ([]*mat.CDense, error) {
	results := make([]*mat.CDense, 0, len(batch))
	for first := 0; first < len(batch); first = len(results) {
		s, err := b.decompose(ctx, b.nextPiece(batch[first:]), first)
		if err != nil {
			return nil, err
		}
		piece, err := query(s, first)
		s.release()
		if err != nil {
			return nil, err
		}
		results = append(results, piece...)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return results, nil
}

// nextPiece returns the start of a batch: at least a matrix for each device.
func (b *Backend) nextPiece(batch []backend.Hermitian) []backend.Hermitian {
	room := 0
	for _, d := range b.devices {
		room += d.mem.batchBytes() / 2
	}
	for i, h := range batch {
		if room -= matrixBytes(h); room < 0 && i >= len(b.devices) {
			return batch[:i]
		}
	}
	return batch
}

func matrixBytes(h backend.Hermitian) int { return fieldOf(h).Bytes(h.Order() * h.Order()) }

// decompose solves valid matrices, which errors number from first.
func (b *Backend) decompose(ctx context.Context, batch []backend.Hermitian, first int) (*spectra, error) {
	bytes := 0.0
	for _, h := range batch {
		bytes += float64(matrixBytes(h))
	}
	if err := memory.Fits(bytes, "the batch of matrices"); err != nil {
		return nil, err
	}

	s := &spectra{systems: make([]system, len(batch))}
	scales := make([]float64, len(batch))
	var tasks []*task
	for i, h := range batch {
		sys := &s.systems[i]
		sys.index, sys.field, sys.values = first+i, fieldOf(h), make([]float64, h.Order())
		// With the context ended, submit is left to tidy up and say so.
		if n := int64(h.Order()); n > 0 && ctx.Err() == nil {
			sys.device, sys.vectors = b.leastLoaded(), &span{}
			t := sys.newTask(opDecompose, bytesOf(sys.values))
			t.load = n * n * n
			t.device.load.Add(t.load)
			t.input, scales[i] = packHermitian(h)
			tasks = append(tasks, t)
		}
	}
	err := submit(ctx, tasks)
	for i := 0; i < len(batch) && err == nil; i++ {
		values := s.systems[i].values
		for k := range values {
			values[k] *= scales[i]
		}
		err = validate.Values(first+i, values)
	}
	if err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}
