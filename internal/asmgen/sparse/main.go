// Command sparse writes the assembly of package internal/sparse, whose pack.go
// describes the matrix format and whose kernel.go has the same loops in Go.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../../sparse/kernel_amd64.s -stubs ../../sparse/kernel_amd64.go -pkg sparse

const (
	height      = 8 // rows in a slice
	vectorBytes = 32
)

// A field is the number of stored values per entry.
type field int

const (
	unitField field = iota
	realField
	complexField
)

func main() {
	for _, lanes := range []int{1, 2, 4} {
		for f, name := range []string{"Unit", "Real", "Complex"} {
			if field(f) != complexField || lanes > 1 {
				step(fmt.Sprint("step", name, lanes), field(f), lanes)
			}
		}
		sum(fmt.Sprint("sum", lanes), lanes)
	}
	alternate("alternate2")
	build.Generate()
}

func load(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// parameter returns a parameter as an operand in memory.
func parameter(name string) operand.Mem {
	basic, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func zeros(count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = build.YMM()
		build.VXORPD(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

// until repeats body, which must advance the cursor, until that reaches end.
func until(name string, cursor, end reg.Register, body func()) {
	build.CMPQ(cursor, end)
	build.JEQ(operand.LabelRef(name + "_done"))
	build.Label(name)
	body()
	build.CMPQ(cursor, end)
	build.JNE(operand.LabelRef(name))
	build.Label(name + "_done")
}
