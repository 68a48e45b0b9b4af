// Command dense generates the assembly of internal/dense/kernel, whose Set type
// documents each kernel.
package main

//go:generate go run . -out ../../dense/kernel/kernels_amd64.s -stubs ../../dense/kernel/kernels_amd64.go -pkg kernel

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/qwbench/qwbench/internal/asmgen/vec"
)

func main() {
	transpose()
	interleave()
	for _, w := range vec.Widths {
		tile(w)
		spread(w)
		scale(w)
		dots(w)
		combine(w)
		for _, f := range []field{{w, false}, {w, true}} {
			sweep(f, false)
			sweep(f, true)
			reflect(f)
		}
		rotate(w)
		stepQR(w)
		recur(w)
		secularSums(w)
		loewner(w)
		secularVector(w)
	}
	build.Generate()
}
