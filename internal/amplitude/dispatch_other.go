//go:build !amd64

package amplitude

import "github.com/qwbench/qwbench/internal/simd"

func combineBlocks(_ simd.Tier, _, _, _ []complex128, _ [][]complex128) int { return 0 }

func digestBlocks(simd.Tier, []complex128, float64) (done int, digest, normSquared float64) {
	return 0, 0, 0
}
