package family

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qwbench/qwbench/graph"
)

// Empty returns n vertices and no edges.
func Empty(n int) (*graph.Graph, error) { return graph.FromEdges(n, nil) }

// Path returns the path 0, 1, …, n−1.
func Path(n int) (*graph.Graph, error) { return Grid(n) }

// Cycle returns the cycle 0, 1, …, n−1, for n ≥ 3.
func Cycle(n int) (*graph.Graph, error) {
	if err := atLeast("the length of a cycle", n, 3); err != nil {
		return nil, err
	}
	return Torus(n)
}

// Complete returns Kₙ.
func Complete(n int) (*graph.Graph, error) {
	if err := atLeast("the number of vertices", n, 0); err != nil {
		return nil, err
	}
	return where(float64(n), float64(n)*float64(n-1)/2, func(int, int) bool { return true })
}

// Bipartite returns the complete bipartite graph whose first side is the
// vertices below left.
func Bipartite(left, right int) (*graph.Graph, error) {
	if err := atLeast("each side", min(left, right), 0); err != nil {
		return nil, err
	}
	b, err := start(float64(left)+float64(right), float64(left)*float64(right))
	if err != nil {
		return nil, err
	}
	for u := range left {
		for v := range right {
			b.AddEdge(u, left+v)
		}
	}
	return b.Build()
}

// Grid returns the lattice with the given side in each dimension. The last
// coordinate runs fastest: in two dimensions, vertex = row·columns + column.
func Grid(sides ...int) (*graph.Graph, error) { return lattice(sides, false) }

// Torus is Grid with opposite faces joined. A side of 1 or 2 is not wrapped,
// as that would add loops or parallel edges.
func Torus(sides ...int) (*graph.Graph, error) { return lattice(sides, true) }

// Hypercube returns the 2^dimension bit strings, joined where they differ in
// one bit.
func Hypercube(dimension int) (*graph.Graph, error) {
	if dimension < 0 || dimension > 30 {
		return nil, fmt.Errorf("the dimension must be from 0 to 30, not %d", dimension)
	}
	return lattice(append(slices.Repeat([]int{2}, dimension), 1), false)
}

func lattice(sides []int, wrap bool) (*graph.Graph, error) {
	if len(sides) == 0 {
		return nil, errors.New("a lattice needs at least one side")
	}
	if err := atLeast("each side", slices.Min(sides), 0); err != nil {
		return nil, err
	}
	if slices.Min(sides) == 0 {
		return Empty(0)
	}
	vertices, edgesPerVertex := 1.0, 0.0
	for _, side := range sides {
		vertices *= float64(side)
		edgesPerVertex++
		if !wrap || side <= 2 {
			edgesPerVertex -= 1 / float64(side)
		}
	}
	b, err := start(vertices, math.Ceil(vertices*edgesPerVertex))
	if err != nil {
		return nil, err
	}
	at := make([]int, len(sides)) // the coordinates of v
	for v := range int(vertices) {
		stride, carry := 1, true
		for axis, side := range slices.Backward(sides) {
			last := at[axis] == side-1
			if !last {
				b.AddEdge(v, v+stride)
			} else if wrap && side > 2 {
				b.AddEdge(v, v-(side-1)*stride)
			}
			if carry {
				at[axis]++
				if carry = last; carry {
					at[axis] = 0
				}
			}
			stride *= side
		}
	}
	return b.Build()
}

// BalancedTree returns the tree of the given height in which every inner
// vertex has that many children. The root is 0, and the levels follow in order.
func BalancedTree(children, height int) (*graph.Graph, error) {
	if err := cmp.Or(atLeast("the number of children", children, 2), atLeast("the height", height, 0)); err != nil {
		return nil, err
	}
	vertices := math.Round((math.Pow(float64(children), float64(height)+1) - 1) / float64(children-1))
	b, err := start(vertices, vertices-1)
	if err != nil {
		return nil, err
	}
	for v := 1; v < int(vertices); v++ {
		b.AddEdge((v-1)/children, v)
	}
	return b.Build()
}

// Circulant joins each v to v ± j modulo n, for each jump j.
func Circulant(n int, jumps ...int) (*graph.Graph, error) {
	if err := atLeast("the number of vertices", n, 1); err != nil {
		return nil, err
	}
	var distinct []int
	for _, jump := range jumps {
		j := (jump%n + n) % n
		if j == 0 {
			return nil, fmt.Errorf("a jump of %d on %d vertices would be a loop", jump, n)
		}
		distinct = append(distinct, min(j, n-j))
	}
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	b, err := start(float64(n), float64(n)*float64(len(distinct)))
	if err != nil {
		return nil, err
	}
	for _, j := range distinct {
		for v := range n {
			if 2*j < n || v < j {
				b.AddEdge(v, (v+j)%n)
			}
		}
	}
	return b.Build()
}

// Petersen returns the generalised Petersen graph G(n, k): an outer cycle 0 to
// n−1, a spoke from each v to n+v, and inner edges that jump by k. G(5, 2) is
// the Petersen graph.
func Petersen(n, k int) (*graph.Graph, error) {
	if k < 1 || n < 3 || k > (n-1)/2 {
		return nil, fmt.Errorf("G(n, k) needs 1 ≤ k < n/2, not n = %d and k = %d", n, k)
	}
	b, err := start(2*float64(n), 3*float64(n))
	if err != nil {
		return nil, err
	}
	for v := range n {
		b.AddEdge(v, (v+1)%n)
		b.AddEdge(v, n+v)
		b.AddEdge(n+v, n+(v+k)%n)
	}
	return b.Build()
}
