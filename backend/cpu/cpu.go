// Package cpu is the default backend. It is pure Go, with assembly kernels
// where the processor has AVX2 or AVX-512.
//
// On one tier, results are the same to the last bit at any thread count.
//
// Small results of one call share allocations, so keeping one keeps the memory
// of its neighbours too.
package cpu

import (
	"fmt"
	"sync"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

// Options configure a Backend. The zero value is the default.
type Options struct {
	// Threads is the most threads that one call uses. Zero means all cores.
	Threads int

	// Tier forces the kernels: "portable", "avx2" or "avx512". Empty means the
	// environment variable QWBENCH_TIER, or failing that the best there is.
	Tier string

	// Reference does the dense work with gonum, which is much slower and shares
	// no arithmetic with the default. Gonum chooses its own threads, and cannot
	// be interrupted: a cancelled call returns at once, but the gonum routine
	// that it was in runs to its end in the background.
	Reference bool
}

// Backend runs on the processor. It is safe for concurrent use, and holds
// nothing that needs closing.
type Backend struct {
	threads   int
	tier      simd.Tier
	reference bool
	idle      sync.Pool // of *worker
}

var _ backend.Backend = (*Backend)(nil)

// New returns a backend. It fails if the processor lacks the tier asked for.
func New(options Options) (*Backend, error) {
	if options.Threads < 0 {
		return nil, fmt.Errorf("the thread count is %d: give a positive number, or 0 for all cores", options.Threads)
	}
	tier, err := simd.Select(options.Tier)
	if err != nil {
		return nil, err
	}
	return &Backend{threads: parallel.Threads(options.Threads), tier: tier, reference: options.Reference}, nil
}

// Default returns a backend with the zero Options. If QWBENCH_TIER names a tier
// that the processor lacks, which New would report, it uses the best one.
func Default() *Backend {
	b, err := New(Options{})
	if err != nil {
		return &Backend{threads: parallel.Threads(0), tier: simd.Best()}
	}
	return b
}

// Name returns "cpu", or "gonum" for the reference.
func (b *Backend) Name() string {
	if b.reference {
		return "gonum"
	}
	return "cpu"
}

// Tier returns the name of the kernels in use.
func (b *Backend) Tier() string { return b.tier.String() }

// Threads returns the most threads that one call uses.
func (b *Backend) Threads() int { return b.threads }
