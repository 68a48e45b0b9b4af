package vf2pp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/classical/vf2pp"
	"github.com/qwbench/qwbench/graph"
)

func Example() {
	digraph := func(arcs ...[2]int) *graph.Graph {
		b := graph.NewBuilder(3)
		b.SetDirected(true)
		for _, arc := range arcs {
			b.AddEdge(arc[0], arc[1])
		}
		g, err := b.Build()
		if err != nil {
			log.Fatal(err)
		}
		return g
	}
	g := digraph([2]int{0, 1}, [2]int{0, 1}, [2]int{1, 2})
	h := digraph([2]int{2, 0}, [2]int{2, 0}, [2]int{0, 1})

	result, err := vf2pp.Method{}.Match(context.Background(), g, h)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Mapping)
	// Output: isomorphic [2 0 1]
}
