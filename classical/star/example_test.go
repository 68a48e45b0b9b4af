package star_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qwbench/qwbench/classical/star"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// pairs lists those of four vertices in the paper's order.
var pairs = [6][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}

// show prints the profile of the graph whose pairs have the weights over a divisor.
func show(name string, divisor float64, weights ...float64) *star.Profile {
	b := graph.NewBuilder(4)
	for i, pair := range pairs {
		if weights[i] != 0 {
			b.Add(graph.Edge{From: pair[0], To: pair[1], Weight: weights[i] / divisor})
		}
	}
	p := must(star.NewProfile(context.Background(), must(b.Build())))
	var resistances []float64
	for _, pair := range pairs {
		resistances = append(resistances, p.Resistance(pair[0], pair[1]))
	}
	fmt.Printf("%s: resistances %.6g, star %.6g\n", name, resistances, []float64{p.Star(0), p.Star(1), p.Star(2), p.Star(3)})
	return p
}

// The paper's first example. Each profile is made once, and serves for any number
// of comparisons.
func ExampleMethod_Compare() {
	g, h, q := show("g", 26, 1, 0, 0, 4, 2, 3), show("h", 26, 4, 2, 1, 3, 0, 0), show("q", 26, 1, 0, 0, 3, 2, 4)
	same := must(star.Method{}.Compare(context.Background(), g, h))
	fmt.Println(same.Verdict, same.Mapping)
	other := must(star.Method{}.Compare(context.Background(), g, q))
	fmt.Printf("%v: %s\n", other.Verdict, other.Reason)
	// Output:
	// g: resistances [26 31 33 5 7 6], star [27 1 3 5]
	// h: resistances [5 7 26 6 31 33], star [1 3 5 27]
	// q: resistances [26 32 33 6 7 5], star [27.3333 1.33333 3.33333 4.33333]
	// isomorphic [3 0 1 2]
	// not-isomorphic: the equivalent resistances differ
}

// The paper's second example. A symmetry repeats a star resistance, and the search
// settles it.
func ExampleMethod_Compare_automorphism() {
	g, h := show("g", 117, 1, 3, 1, 2, 0, 2), show("h", 117, 1, 0, 2, 1, 3, 2)
	found := must(star.Method{}.Compare(context.Background(), g, h))
	fmt.Println(found.Verdict, "with 0 to", found.Mapping[0], "and 2 to", found.Mapping[2])
	// Output:
	// g: resistances [51 27 51 42 78 42], star [16 37 7 37]
	// h: resistances [51 78 42 51 27 42], star [37 16 37 7]
	// isomorphic with 0 to 1 and 2 to 3
}

// The paper's third example. The graphs pass the first filter and fail the second.
func ExampleMethod_Compare_coResistance() {
	g, h := show("g", 556, 1, 2, 3, 4, 5, 6), show("h", 75268, 39, 334, 461, 932, 723, 402)
	found := must(star.Method{}.Compare(context.Background(), g, h))
	fmt.Printf("%v: %s (proven: %v)\n", found.Verdict, found.Reason, found.Proven)
	// Output:
	// g: resistances [132 115 104 75 68 59], star [83.3333 45.3333 32.3333 23.3333]
	// h: resistances [132 115 104 59 68 75], star [83.3333 37.3333 32.3333 31.3333]
	// not-isomorphic: the star resistances differ (proven: false)
}

// A path ends in a fork. Without the search, the three prongs and their neighbour
// are left out.
func ExampleComparison_partial() {
	b := must(family.Path(5)).Builder()
	b.AddEdge(3, b.AddVertices(1))
	b.AddEdge(3, b.AddVertices(1))
	g := must(b.Build())
	h := must(g.Permute([]int{6, 5, 4, 3, 2, 1, 0}))

	ctx := context.Background()
	found := must(star.Method{NoSearch: true}.Compare(ctx, must(star.NewProfile(ctx, g)), must(star.NewProfile(ctx, h))))
	fmt.Printf("%v: %s\n%v\n", found.Verdict, found.Reason, found.Partial)
	// Output:
	// undecided: star resistances repeat, with 3 of 7 vertices mapped
	// [6 5 4 -1 -1 -1 -1]
}
