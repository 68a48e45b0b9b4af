package sweep_test

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/sweep"
)

// byDegree is a new method: it pairs off the vertices in order of degree.
type byDegree struct{}

func (byDegree) Name() string { return "by-degree" }

func (byDegree) Match(_ context.Context, g, h *graph.Graph) (iso.Result, error) {
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	order := func(g *graph.Graph) []int {
		vertices := make([]int, g.Order())
		for v := range vertices {
			vertices[v] = v
		}
		slices.SortStableFunc(vertices, func(u, v int) int { return cmp.Compare(g.Degree(u), g.Degree(v)) })
		return vertices
	}
	f, inH := make([]int, g.Order()), order(h)
	for i, u := range order(g) {
		f[u] = inH[i]
	}
	return iso.Verify(g, h, f), nil
}

// A method of your own is one type, and sweeps beside the built-in ones.
func Example() {
	groups, err := sweep.Suite("isomarking", 1)
	if err != nil {
		panic(err)
	}
	var summary sweep.Summary
	methods := []iso.Method{byDegree{}, isomarking.Method{}}
	if err := sweep.Run(context.Background(), sweep.All(groups[5]), methods, sweep.Options{}, summary.Add); err != nil {
		panic(err)
	}
	for _, row := range summary.Rows() {
		fmt.Printf("%s %s %.2f\n", row.Group, row.Method, row.Accuracy())
	}
	// Output:
	// 06-connected8 by-degree 0.10
	// 06-connected8 isomarking 1.00
}
