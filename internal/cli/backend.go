package cli

import (
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
)

// backendFlags choose where the linear algebra runs.
type backendFlags struct {
	name, tier string
	cuda       cudaFlags

	device backend.Backend // the GPU, opened once and shared by all who ask
}

func (f *backendFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.name, "backend", "cpu", "where the linear algebra runs: cpu, gonum or cuda")
	flags.StringVar(&f.tier, "tier", "", "force the CPU kernels: portable, avx2 or avx512")
	f.cuda.register(flags)
}

func (f *backendFlags) close() error {
	if closer, ok := f.device.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// openBackend returns the backend that the flags name, with so many threads for
// each call. Run closes it.
func (a *app) openBackend(threads int) (backend.Backend, error) {
	f := &a.backend
	if err := f.cuda.check(f.name); err != nil {
		return nil, err
	}
	switch f.name {
	case "cpu", "gonum":
		b, err := cpu.New(cpu.Options{Threads: threads, Tier: f.tier, Reference: f.name == "gonum"})
		if err != nil {
			return nil, err
		}
		return b, nil
	case "cuda":
		return a.openDevice()
	}
	return nil, fmt.Errorf("there is no backend %q: choose cpu, gonum or cuda", f.name)
}

func (a *app) openDevice() (backend.Backend, error) {
	if a.backend.device != nil {
		return a.backend.device, nil
	}
	device, err := a.openCUDA()
	if err == nil {
		a.backend.device = device
	}
	return device, err
}
