package family

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/qwbench/qwbench/graph"
)

// Rook joins the squares of a board that share a row or a column, with vertex
// = row·columns + column. A square board gives a strongly regular graph.
func Rook(rows, columns int) (*graph.Graph, error) {
	if err := atLeast("each side", min(rows, columns), 1); err != nil {
		return nil, err
	}
	n := float64(rows) * float64(columns)
	b, err := start(n, n*(float64(rows)+float64(columns)-2)/2)
	if err != nil {
		return nil, err
	}
	for v := range rows * columns {
		for above := v % columns; above < v; above += columns {
			b.AddEdge(above, v)
		}
		for left := v - v%columns; left < v; left++ {
			b.AddEdge(left, v)
		}
	}
	return b.Build()
}

// Shrikhande returns the one strongly regular graph, other than Rook(4, 4),
// with the parameters (16, 6, 2, 2): the 4×4 torus with one set of diagonals.
func Shrikhande() (*graph.Graph, error) {
	return where(16, 48, func(u, v int) bool {
		down, across := (v/4-u/4)&3, (v-u)&3
		return down == 0 && across%2 == 1 || down%2 == 1 && (across == 0 || across == down)
	})
}

// Johnson joins the k-subsets of n things that share k−1 of them. The subsets
// are in lexicographic order.
func Johnson(n, k int) (*graph.Graph, error) {
	if k < 0 || k > n {
		return nil, fmt.Errorf("J(n, k) needs 0 ≤ k ≤ n, not n = %d and k = %d", n, k)
	}
	if k == 0 || k == n {
		return Empty(1)
	}
	vertices := math.Round(combin.GeneralizedBinomial(float64(n), float64(k)))
	b, err := start(vertices, vertices*float64(k)*float64(n-k)/2)
	if err != nil {
		return nil, err
	}
	// Complements give the same graph in the reverse order, and may be far shorter.
	vertex := func(rank int) int { return rank }
	if 2*k > n {
		k, vertex = n-k, func(rank int) int { return int(vertices) - 1 - rank }
	}
	subsets := combin.Combinations(n, k)
	other := make([]int, k)
	for u, subset := range subsets {
		for i, out := range subset {
			for in := out + 1; in < n; in++ {
				if slices.Contains(subset, in) {
					continue
				}
				copy(other, subset)
				other[i] = in
				slices.Sort(other)
				v, _ := slices.BinarySearchFunc(subsets, other, slices.Compare)
				b.AddEdge(vertex(u), vertex(v))
			}
		}
	}
	return b.Build()
}
