package qiang_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/qiang"
)

// Two strongly regular graphs with the same parameters take three loops to tell
// apart.
func ExampleQiang1() {
	rook, _ := family.Rook(4, 4)
	shrikhande, _ := family.Shrikhande()
	for k := 1; k <= 3; k++ {
		result, err := qiang.Qiang1{K: k}.Match(context.Background(), rook, shrikhande)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(k, result.Verdict)
	}
	// Output:
	// 1 undecided
	// 2 undecided
	// 3 not-isomorphic
}

func ExampleQiang3() {
	pentagon, _ := family.Cycle(5)
	pentagram, _ := family.Circulant(5, 2)
	result, err := qiang.Qiang3{}.Match(context.Background(), pentagon, pentagram)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Mapping)
	// Output: isomorphic [0 2 4 1 3]
}
