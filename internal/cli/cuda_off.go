//go:build !cuda

package cli

import (
	"errors"

	"github.com/qwbench/qwbench/backend"
)

// openCUDA opens the GPU. If the result is an io.Closer, Run closes it.
func (a *app) openCUDA() (backend.Backend, error) {
	return nil, errors.New("this build has no CUDA backend: build one with \"go build -tags cuda ./cmd/qwbench\" (see docs/cuda.md)")
}
