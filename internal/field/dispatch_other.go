//go:build !amd64

package field

import "github.com/qwbench/qwbench/internal/simd"

// Package simd offers only the portable tier here, which calls none of these.
const noKernels = "field: no vector kernels on this architecture"

func axpyKernel(_ simd.Tier, _, _, _ *uint64, _ int, _ *[4]uint64) { panic(noKernels) }
func dotKernel(_ simd.Tier, _ *[8]uint64, _, _ *uint64, _ int)     { panic(noKernels) }
func tileKernel(_ simd.Tier, _ *uint64, _ int, _, _ *int32, _ int) { panic(noKernels) }
func peakKernel(simd.Tier, int)                                    { panic(noKernels) }
func momentsKernel(_ simd.Tier, _, _ *uint64, _ *int, _ int)       { panic(noKernels) }
func subtractKernel(_ simd.Tier, _, _ *uint64, _ *int, _ int)      { panic(noKernels) }
