package cpu

import (
	"context"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/sparse"
)

var _ backend.SparseBackend = (*Backend)(nil)

// Prepare implements [backend.SparseBackend].
func (b *Backend) Prepare(_ context.Context, h backend.Sparse) (backend.Operator, error) {
	plain, err := sparse.NewPlain(h)
	if err != nil {
		return nil, err
	}
	return plain, nil
}
