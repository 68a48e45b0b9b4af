package walkmatch_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/walkmatch"
)

func ExampleMethod_Match() {
	g, err := family.Paley(101)
	if err != nil {
		log.Fatal(err)
	}
	h, _ := g.Shuffle(1)

	result, err := walkmatch.Method{}.Match(context.Background(), g, h)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, iso.Check(g, h, result.Mapping))
	// Output: isomorphic <nil>
}

// The Shrikhande graph and the 4×4 rook's graph are strongly regular with the
// same parameters, so no walk of one particle tells them apart.
func ExampleMethod_Match_notIsomorphic() {
	shrikhande, err := family.Shrikhande()
	if err != nil {
		log.Fatal(err)
	}
	rook, err := family.Rook(4, 4)
	if err != nil {
		log.Fatal(err)
	}

	result, err := walkmatch.Method{}.Match(context.Background(), shrikhande, rook)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Proven)
	// Output: not-isomorphic true
}
