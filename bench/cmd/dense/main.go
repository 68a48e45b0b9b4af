// Command dense is the Go side of "bench/run dense". It times one kind of work on
// matrices in a file, and writes the result for the other side to check. Files
// hold bare little-endian numbers, row by row.
package main

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"time"
	"unsafe"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

type options struct {
	work, in, out string
	order         int
	isComplex     bool
	t             float64
	repeats       int
	atLeast       time.Duration
}

type report struct {
	Seconds    float64 `json:"seconds"`
	Tier       string  `json:"tier"`
	Operations int     `json:"operations,omitempty"`
}

// A workload is the call to time, and a way to get the result of its last run.
type workload struct {
	run    func() error
	result func() []complex128
}

func main() {
	var o options
	flag.StringVar(&o.work, "work", "peak", "peak, product, eigh or expm")
	flag.StringVar(&o.in, "in", "", "the file of matrices, as complex numbers")
	flag.StringVar(&o.out, "out", "", "the file for the result")
	flag.IntVar(&o.order, "order", 1, "the order of the matrices")
	flag.BoolVar(&o.isComplex, "complex", false, "keep the imaginary parts")
	flag.Float64Var(&o.t, "t", 1, "the time, for expm")
	flag.IntVar(&o.repeats, "repeats", 3, "the fewest runs")
	flag.DurationVar(&o.atLeast, "at-least", 300*time.Millisecond, "the least time to spend")
	flag.Parse()
	r, err := o.measure(context.Background())
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(r)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (o *options) measure(ctx context.Context) (report, error) {
	b, err := cpu.New(cpu.Options{})
	if err != nil {
		return report{}, err
	}
	r := report{Tier: b.Tier()}
	if o.work == "peak" {
		loop, operations := peakLoop()
		if loop == nil {
			return r, nil
		}
		const tasks, rounds = 16, 1 << 16 // for each thread, and each task
		r.Operations = b.Threads() * tasks * rounds * operations
		r.Seconds, err = o.bestTime(func() error {
			return parallel.For(ctx, 0, b.Threads()*tasks, func(_, _ int) error { loop(rounds); return nil })
		})
		return r, err
	}
	w, err := o.prepare(ctx, b)
	if err != nil {
		return r, err
	}
	if r.Seconds, err = o.bestTime(w.run); err != nil {
		return r, err
	}
	data, err := binary.Append(nil, binary.LittleEndian, parts(w.result()))
	return r, errors.Join(err, os.WriteFile(o.out, data, 0o600))
}

func (o *options) bestTime(run func() error) (float64, error) {
	var best, total time.Duration
	for count := 0; count < o.repeats || total < o.atLeast; count++ {
		start := time.Now()
		if err := run(); err != nil {
			return 0, err
		}
		elapsed := time.Since(start)
		if total += elapsed; count == 0 || elapsed < best {
			best = elapsed
		}
	}
	return best.Seconds(), nil
}

func (o *options) prepare(ctx context.Context, b *cpu.Backend) (workload, error) {
	data, err := os.ReadFile(o.in)
	if err != nil {
		return workload{}, err
	}
	n, entries := o.order, make([]complex128, len(data)/16)
	if _, err := binary.Decode(data, binary.LittleEndian, parts(entries)); err != nil {
		return workload{}, err
	}
	if o.work == "product" {
		tier, err := simd.Of(b)
		return product(ctx, tier, o.split(entries), o.split(entries[n*n:])), err
	}
	batch := make([]backend.Hermitian, len(entries)/(n*n))
	for i := range batch {
		if matrix := entries[i*n*n:][:n*n]; o.isComplex {
			batch[i].Complex = mat.NewCDense(n, n, matrix)
		} else {
			batch[i].Real = mat.NewSymDense(n, cmplxs.Real(make([]float64, n*n), matrix))
		}
	}
	switch o.work {
	case "eigh":
		return eigh(ctx, b, batch), nil
	case "expm":
		return expm(ctx, b, batch, o.t), nil
	}
	return workload{}, fmt.Errorf("there is no work %q", o.work)
}

func parts(xs []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(xs))), 2*len(xs))
}

func (o *options) split(entries []complex128) dense.Matrix {
	m := dense.New(o.order, o.order, o.isComplex)
	for i, x := range entries[:o.order*o.order] {
		m.Set(i/o.order, i%o.order, x)
	}
	return m
}

func appendEntries(dst []complex128, n int, entry func(i, j int) complex128) []complex128 {
	for i := range n * n {
		dst = append(dst, entry(i/n, i%n))
	}
	return dst
}

func product(ctx context.Context, tier simd.Tier, a, b dense.Matrix) workload {
	engine, c := dense.NewEngine(ctx, tier, parallel.NewTeam(0)), dense.New(a.Rows, b.Cols, a.IsComplex())
	return workload{
		run:    func() error { engine.Mul(c, dense.Set, a.N(), b.N()); return engine.Err() },
		result: func() []complex128 { return appendEntries(nil, c.Rows, c.At) },
	}
}

// eigh's result is, for each matrix, a row of eigenvalues and a row for each vector.
func eigh(ctx context.Context, b backend.Backend, batch []backend.Hermitian) workload {
	var values [][]float64
	var vectors []backend.Eigenvectors
	run := func() error {
		s, err := b.Decompose(ctx, batch)
		if err != nil {
			return err
		}
		values = s.Values()
		vectors, err = s.Vectors(ctx)
		return errors.Join(err, s.Close())
	}
	return workload{run, func() (result []complex128) {
		for k, v := range vectors {
			for _, value := range values[k] {
				result = append(result, complex(value, 0))
			}
			result = appendEntries(result, len(values[k]), func(i, j int) complex128 {
				if v.Real != nil {
					return complex(v.Real.At(i, j), 0)
				}
				return v.Complex.At(i, j)
			})
		}
		return result
	}}
}

func expm(ctx context.Context, b backend.Backend, batch []backend.Hermitian, t float64) workload {
	var u []*mat.CDense
	return workload{
		run:    func() (err error) { u, err = b.Propagators(ctx, batch, t); return err },
		result: func() []complex128 { return u[0].RawCMatrix().Data },
	}
}
