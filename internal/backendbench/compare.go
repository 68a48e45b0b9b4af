// Package backendbench times a backend against the CPU's.
package backendbench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/testmat"
)

// A Timing is the best time of each side on one piece of work, with any
// transfers to and from a device.
type Timing struct {
	Work       string  `json:"work"`
	Seconds    float64 `json:"seconds"`
	CPUSeconds float64 `json:"cpu_seconds"`
}

type workload struct {
	count, order int
	isComplex    bool
}

// Compare times exp(−iHt) on both backends, from many small matrices to one
// large one. It fails if their results differ.
func Compare(ctx context.Context, b, cpu backend.Backend) ([]Timing, error) {
	return compare(ctx, b, cpu, []workload{{1000, 16, false}, {100, 64, false}, {10, 200, true}, {1, 1000, false}})
}

func compare(ctx context.Context, b, cpu backend.Backend, workloads []workload) ([]Timing, error) {
	rng := rand.New(rand.NewPCG(1, 0))
	var timings []Timing
	for _, w := range workloads {
		batch := make([]backend.Hermitian, w.count)
		for i := range batch {
			batch[i] = testmat.Random(rng, w.order, w.isComplex)
		}
		got, seconds, err := bestTime(ctx, b, batch)
		if err != nil {
			return timings, err
		}
		want, cpuSeconds, err := bestTime(ctx, cpu, batch)
		if err != nil {
			return timings, err
		}
		for i := range batch {
			if err := testmat.Near(got[i], want[i], 10*testmat.Tolerance(w.order)); err != nil {
				return timings, fmt.Errorf("%v: %s and %s disagree: %w", w, b.Name(), cpu.Name(), err)
			}
		}
		timings = append(timings, Timing{w.String(), seconds, cpuSeconds})
	}
	return timings, nil
}

func (w workload) String() string {
	kind := "real"
	if w.isComplex {
		kind = "complex"
	}
	return fmt.Sprintf("exp(−iHt), %d %s of order %d", w.count, kind, w.order)
}

// bestTime makes up to three runs, and fewer if they are slow.
func bestTime(ctx context.Context, b backend.Backend, batch []backend.Hermitian) (u []*mat.CDense, seconds float64, err error) {
	for run := 0; run < 3 && seconds < 1; run++ {
		start := time.Now()
		if u, err = b.Propagators(ctx, batch, 1); err != nil {
			return nil, 0, err
		}
		if elapsed := max(time.Since(start), 1).Seconds(); run == 0 || elapsed < seconds {
			seconds = elapsed
		}
	}
	return u, seconds, nil
}
