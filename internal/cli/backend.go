package cli

import "github.com/spf13/pflag"

// backendFlags choose where the linear algebra runs.
type backendFlags struct{ name, tier string }

func (f *backendFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.name, "backend", "cpu", "where the linear algebra runs")
	flags.StringVar(&f.tier, "tier", "", "force the CPU kernels: portable, avx2 or avx512")
}

func (f *backendFlags) close() error { return nil }
