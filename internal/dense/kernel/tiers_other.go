//go:build !amd64

package kernel

import "github.com/qwbench/qwbench/internal/simd"

// For returns the kernels of a tier.
func For(simd.Tier) *Set { return &portable }
