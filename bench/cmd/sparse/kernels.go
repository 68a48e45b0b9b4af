package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/internal/coined"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

// A kernelRow is one step of a kernel, on a state that is nonzero everywhere.
type kernelRow struct {
	Kernel  string  `json:"kernel"`
	Graph   string  `json:"graph"`
	Seconds float64 `json:"seconds"`
	Bytes   int     `json:"bytes"` // of a pass that moves each array through memory once
}

const kernelSteps = 64

func timeKernels(ctx context.Context, b *cpu.Backend, side int) (any, error) {
	var rows []kernelRow
	for _, spec := range []string{fmt.Sprintf("torus:%dx%d", side, side), fmt.Sprintf("regular:%d,3", side*side)} {
		g, err := load(spec)
		if err != nil {
			return nil, err
		}
		arcs := csr.Of(g).Out
		for _, timeKernel := range []func(context.Context, *cpu.Backend, csr.Rows, bool) (kernelRow, error){timeChebyshev, timeGrover} {
			for _, isComplex := range []bool{false, true} {
				row, err := timeKernel(ctx, b, arcs, isComplex)
				if err != nil {
					return nil, err
				}
				row.Graph = spec
				rows = append(rows, row)
			}
		}
	}
	bandwidth, err := copyBandwidth(ctx, b.Threads(), 128*side*side)
	return map[string]any{"tier": b.Tier(), "bandwidth": bandwidth, "rows": rows}, err
}

func amplitudes(isComplex bool) (name string, value complex128, bytes int) {
	if isComplex {
		return "complex", 0.6 + 0.8i, 16
	}
	return "real", 1, 8
}

func timeChebyshev(ctx context.Context, b *cpu.Backend, arcs csr.Rows, isComplex bool) (kernelRow, error) {
	h := backend.Sparse{Offsets: arcs.Offsets, Columns: arcs.Heads, Scale: 1}
	op, err := b.Prepare(ctx, h)
	if err != nil {
		return kernelRow{}, err
	}
	name, value, bytes := amplitudes(isComplex)
	n := h.Order()
	states, dst := mat.NewCDense(1, n, slices.Repeat([]complex128{value}, n)), []*mat.CDense{mat.NewCDense(1, n, nil)}
	series := backend.Series{Radius: 5, Coefficients: [][]complex128{slices.Repeat([]complex128{1i}, kernelSteps+1)}}
	seconds, err := fastest(3, func() error { return op.Chebyshev(ctx, dst, series, states) })
	// A term reads the columns and two vectors, writes one, and updates the sum.
	row := kernelRow{Kernel: "Chebyshev term, " + name, Seconds: seconds / kernelSteps, Bytes: 4*len(h.Columns) + (3*bytes+32)*n}
	return row, errors.Join(err, op.Close())
}

func timeGrover(ctx context.Context, b *cpu.Backend, arcs csr.Rows, isComplex bool) (kernelRow, error) {
	shift, err := coined.FlipFlop(arcs.Offsets, arcs.Heads)
	if err != nil {
		return kernelRow{}, err
	}
	tier, err := simd.Of(b)
	if err != nil {
		return kernelRow{}, err
	}
	w, err := coined.New(coined.Spec{Offsets: arcs.Offsets, Shift: shift, Threads: b.Threads(), Tier: tier})
	if err != nil {
		return kernelRow{}, err
	}
	name, value, bytes := amplitudes(isComplex)
	state, err := w.Start(func(int) complex128 { return value })
	if err != nil {
		return kernelRow{}, err
	}
	seconds, err := fastest(2, func() error { return state.Step(ctx, kernelSteps) })
	// A step reads the shift, and reads and writes each amplitude.
	return kernelRow{Kernel: "Grover step, " + name, Seconds: seconds / kernelSteps, Bytes: (4 + 2*bytes) * len(shift)}, err
}

// copyBandwidth returns the bytes read and written per second by a copy.
func copyBandwidth(ctx context.Context, threads, size int) (float64, error) {
	const chunk = 4 << 20
	from, to := slices.Repeat([]byte{1}, size), slices.Repeat([]byte{2}, size)
	seconds, err := fastest(5, func() error {
		return parallel.For(ctx, threads, parallel.Chunks(size, chunk), func(_, i int) error {
			first, end := parallel.Chunk(size, chunk, i)
			copy(to[first:end], from[first:end])
			return nil
		})
	})
	return 2 * float64(size) / seconds, err
}
