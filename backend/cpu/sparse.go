package cpu

import (
	"context"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/sparse"
)

var _ backend.SparseBackend = (*Backend)(nil)

// Prepare implements [backend.SparseBackend].
func (b *Backend) Prepare(ctx context.Context, h backend.Sparse) (backend.Operator, error) {
	if b.reference {
		return sparse.NewPlain(ctx, h)
	}
	return sparse.New(ctx, h, b.threads, b.tier)
}
