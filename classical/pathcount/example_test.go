package pathcount_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/qwbench/qwbench/classical/pathcount"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// compare prints what each kind of invariant makes of a graph on the letters.
func compare(n int, edges string) {
	b := graph.NewBuilder(n)
	for edge := range strings.FieldsSeq(edges) {
		b.AddEdge(int(edge[0]-'A'), int(edge[1]-'A'))
	}
	g := must(b.Build())
	for _, row := range []struct {
		name string
		kind pathcount.Kind
	}{{"neighbours", pathcount.Neighbours}, {"distances", pathcount.Distances}, {"paths", pathcount.Paths}} {
		partition := must(pathcount.Invariant{Kind: row.kind, Delta: 2}.Refine(context.Background(), g))
		fmt.Printf("%s:", row.name)
		for _, cell := range partition.Cells {
			fmt.Print(" ")
			for _, v := range cell {
				fmt.Printf("%c", 'A'+v)
			}
		}
		fmt.Println(", mappings:", partition.Mappings())
	}
}

// The paper's first example is a cubic graph.
func ExampleInvariant_Refine_cubic() {
	compare(10, "AB AC AD BC BD CE DE EF FG FH GI GJ HI HJ IJ")
	// Output:
	// neighbours: ABCDEFGHIJ, mappings: 3628800
	// distances: ABIJ CDGH EF, mappings: 1152
	// paths: ABIJ CDGH EF, mappings: 1152
}

// The paper's second example joins A to all of a triangle and of a square.
func ExampleInvariant_Refine_triangleAndSquare() {
	compare(8, "AB AC AD AE AF AG AH BC CD DB EF FG GH HE")
	// Output:
	// neighbours: A BCDEFGH, mappings: 5040
	// distances: A BCDEFGH, mappings: 5040
	// paths: A BCD EFGH, mappings: 144
}

// The paper's comparison on 6-regular graphs. As in its table, paths of length 2
// halve the iterations: on a ring lattice, from about n/3 to n/6.
func ExampleInvariant_Iterations() {
	ctx, neighbours, paths := context.Background(), pathcount.Invariant{Kind: pathcount.Neighbours}, pathcount.Invariant{}
	for _, n := range []int{20, 100, 400, 1000} {
		ring, random := must(family.Circulant(n, 1, 2, 3)), must(family.Regular(n, 6, 1))
		fmt.Printf("%d vertices: ring %d against %d, random %d against %d\n", n,
			must(neighbours.Iterations(ctx, ring)), must(paths.Iterations(ctx, ring)),
			must(neighbours.Iterations(ctx, random)), must(paths.Iterations(ctx, random)))
	}
	// Output:
	// 20 vertices: ring 6 against 4, random 4 against 1
	// 100 vertices: ring 33 against 17, random 5 against 2
	// 400 vertices: ring 133 against 67, random 6 against 2
	// 1000 vertices: ring 333 against 167, random 6 against 3
}

func ExampleMethod() {
	g, h := must(family.Petersen(5, 2)), must(family.Petersen(5, 1))
	result := must(pathcount.Method{}.Match(context.Background(), g, h))
	fmt.Printf("%v: %s\n", result.Verdict, result.Reason)
	// Output: not-isomorphic: the stable refinements differ
}
