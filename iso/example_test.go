package iso_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
)

// With a mark on one end of a path, only a mark on an end agrees.
func ExampleGreenProbe() {
	ctx := context.Background()
	path, _ := family.Path(4)
	walks, err := iso.GreenProbe{}.Compare(ctx, path, path)
	if err != nil {
		log.Fatal(err)
	}
	for v := range path.Order() {
		same, err := walks.AgreeMarked(ctx, []int{0}, []int{v})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(v, same)
	}
	// Output:
	// 0 true
	// 1 false
	// 2 false
	// 3 true
}

// The exact probe proves that a hexagon is not two triangles.
func ExampleExactProbe() {
	hexagon, _ := family.Cycle(6)
	triangle, _ := family.Cycle(3)
	triangles, _ := graph.Union(triangle, triangle)
	result, err := isomarking.Method{Probe: iso.ExactProbe{Seed: 1}}.Match(context.Background(), hexagon, triangles)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, "proven:", result.Proven)
	// Output: not-isomorphic proven: true
}

// One walk tells the ends of a path from its middle.
func ExampleTimeProbe() {
	ctx := context.Background()
	path, _ := family.Path(3)
	walks, err := iso.TimeProbe{Time: 2}.Compare(ctx, path, path)
	if err != nil {
		log.Fatal(err)
	}
	classes, _, err := walks.VertexClasses(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(classes[0] == classes[2], classes[0] == classes[1])
	// Output: true false
}

// The first type adds a leaf, the second two leaves and the third a triangle.
func ExampleMark() {
	pentagon, _ := family.Cycle(5)
	marked, err := iso.Mark(pentagon, 0, 1, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(marked.Order(), "vertices,", marked.Size(), "edges")
	// Output: 10 vertices, 11 edges
}
