// Command peak generates the loops with which bench/cmd/dense measures the most
// arithmetic that a processor can do.
package main

//go:generate go run . -out ../../../bench/cmd/dense/fma_amd64.s -stubs ../../../bench/cmd/dense/fma_amd64.go -pkg main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

func main() {
	for _, w := range vec.Widths {
		build.TEXT("multiplyAdd"+w.Name, build.NOSPLIT, "func(rounds int)")
		build.Doc("multiplyAdd" + w.Name + " does 12 independent fused multiply-adds in each round.")
		rounds, factor := build.Load(build.Param("rounds"), build.GP64()), w.Zero()
		var sums [12]reg.VecVirtual
		for i := range sums {
			sums[i] = w.Zero()
		}
		build.Label("round")
		for _, sum := range sums {
			build.VFMADD231PD(factor, factor, sum)
		}
		build.DECQ(rounds)
		build.JG(operand.LabelRef("round"))
		build.VZEROUPPER()
		build.RET()
	}
	build.Generate()
}
