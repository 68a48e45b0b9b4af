package certificate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/certificate"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Colour refinement cannot tell a hexagon from two triangles. A walk can.
func ExampleCertificate_Classify() {
	hexagon, triangle := must(family.Cycle(6)), must(family.Cycle(3))
	shuffled, _ := hexagon.Shuffle(1)
	catalogue := []*graph.Graph{hexagon, must(graph.Union(triangle, triangle)), shuffled}

	for _, name := range []string{"colour-refinement", "ctqw"} {
		c := must(certificate.New(name, certificate.Options{}))
		classes := must(c.Classify(context.Background(), certificate.All(catalogue), certificate.ClassifyOptions{List: true}))
		fmt.Println(c, classes.Classes, classes.Confused)
	}
	// Output:
	// colour-refinement 1 [[0 1 2]]
	// ctqw 2 [[0 2]]
}

func ExampleCertificate_Fingerprint() {
	c := must(certificate.New("bosons", certificate.Options{Interaction: 1}))
	g := must(family.Cycle(7))
	shuffled, _ := g.Shuffle(1)

	ctx := context.Background()
	fmt.Println(c.ID())
	fmt.Println(must(c.Fingerprint(ctx, g)) == must(c.Fingerprint(ctx, shuffled)))
	// Output:
	// bosons particles=2 interaction=1 v1
	// true
}
