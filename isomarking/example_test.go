package isomarking_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
)

// A pentagon is a pentagram with its vertices in another order.
func Example() {
	pentagon, _ := family.Cycle(5)
	pentagram, _ := family.Circulant(5, 2)
	result, err := isomarking.Method{}.Match(context.Background(), pentagon, pentagram)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Mapping)
	// Output: isomorphic [0 2 4 1 3]
}

func ExampleMethod_trace() {
	pentagon, _ := family.Cycle(5)
	pentagram, _ := family.Circulant(5, 2)
	method := isomarking.Method{Marks: 2, Trace: func(t iso.Trial) {
		if t.U < 2 {
			fmt.Println(t.U, "with", t.V, t.Accepted)
		}
	}}
	if _, err := method.Match(context.Background(), pentagon, pentagram); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0 with 0 true
	// 1 with 1 false
	// 1 with 2 true
}
