//go:build !amd64

package sparse

import "github.com/qwbench/qwbench/internal/simd"

func selectKernels(_ simd.Tier, field field, lanes int) kernels { return portableKernels(field, lanes) }
