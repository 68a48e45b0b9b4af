package subgraph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/classical/subgraph"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
)

// The Petersen graph has 12 pentagons and 10 hexagons. A cycle of n vertices
// lies on each in 2n ways.
func ExampleTarget_Count() {
	ctx := context.Background()
	petersen, _ := family.Petersen(5, 2)
	target, err := subgraph.NewTarget(ctx, petersen)
	if err != nil {
		log.Fatal(err)
	}
	for n := 4; n <= 6; n++ {
		cycle, _ := family.Cycle(n)
		result, err := target.Count(ctx, cycle, subgraph.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(n, result.Count, result.Status)
	}
	// Output:
	// 4 0 complete
	// 5 120 complete
	// 6 120 complete
}

func ExampleTarget_Each() {
	ctx := context.Background()
	paw, _ := graph.FromEdges(4, [][2]int{{0, 1}, {1, 2}, {2, 0}, {2, 3}})
	path, _ := family.Path(3)
	target, err := subgraph.NewTarget(ctx, paw)
	if err != nil {
		log.Fatal(err)
	}
	_, err = target.Each(ctx, path, subgraph.Options{Induced: true}, func(f []int) bool {
		fmt.Println(f)
		return true
	})
	if err != nil {
		log.Fatal(err)
	}
	// Unordered output:
	// [0 2 3]
	// [1 2 3]
	// [3 2 0]
	// [3 2 1]
}
