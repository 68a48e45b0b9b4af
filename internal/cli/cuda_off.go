//go:build !cuda

package cli

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/qwbench/qwbench/backend"
)

// cudaFlags are the options of the CUDA backend.
type cudaFlags struct{}

func (*cudaFlags) register(*pflag.FlagSet) {}

// openCUDA opens the GPU. If the result is an io.Closer, Run closes it.
func (a *app) openCUDA() (backend.Backend, error) {
	return nil, errors.New("this build has no CUDA backend: build one with \"go build -tags cuda ./cmd/qwbench\" (see docs/cuda.md)")
}
