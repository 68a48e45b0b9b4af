package intuitive_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/intuitive"
)

// All the vertices of a pentagon are alike, so any pair passes on its own, and
// the pairs do not fit together. A graph with no symmetry is matched.
func Example() {
	for _, spec := range []string{"cycle:5", "gnp:20,0.5"} {
		g, err := family.Parse(spec, 1)
		if err != nil {
			log.Fatal(err)
		}
		h, _ := g.Shuffle(2)
		result, err := intuitive.Method{}.Match(context.Background(), g, h)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(spec, result.Verdict)
	}
	// Output:
	// cycle:5 undecided
	// gnp:20,0.5 isomorphic
}
