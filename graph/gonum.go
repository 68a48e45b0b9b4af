package graph

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/memory"
)

// Adjacency returns the weighted adjacency matrix W, in which parallel edges
// add and a loop is a diagonal entry.
func (g *Graph) Adjacency() (*mat.Dense, error) {
	n := g.Order()
	if n == 0 {
		return &mat.Dense{}, nil
	}
	if err := memory.Fits(8*float64(n)*float64(n), "a dense matrix on %d vertices", n); err != nil {
		return nil, err
	}
	w := mat.NewDense(n, n, nil)
	for e := range g.Edges() {
		sum := w.At(e.From, e.To) + e.Weight
		w.Set(e.From, e.To, sum)
		if !g.Directed() {
			w.Set(e.To, e.From, sum)
		}
	}
	return w, nil
}

// FromAdjacency returns the graph with an edge for each entry of w that is not
// zero. It is undirected if w is symmetric.
func FromAdjacency(w mat.Matrix) (*Graph, error) {
	if w == nil {
		return nil, errors.New("the adjacency matrix is nil")
	}
	n, columns := w.Dims()
	b := NewBuilder(n)
	if n != columns {
		b.fail("an adjacency matrix must be square, not %d×%d", n, columns)
		return b.Build()
	}
	directed := !mat.Equal(w, w.T())
	b.SetDirected(directed)
	for u := range n {
		for v := range n {
			if x := w.At(u, v); x != 0 && (directed || u <= v) {
				b.Add(Edge{From: u, To: v, Weight: x})
			}
		}
	}
	return b.Build()
}

// Gonum returns a copy of g, without labels or names, whose node IDs are the
// vertices. It is a *multi.WeightedDirectedGraph or a
// *multi.WeightedUndirectedGraph, since gonum's simple graphs have no loops.
func (g *Graph) Gonum() gonum.Weighted {
	var out interface {
		gonum.Weighted
		gonum.WeightedMultigraphBuilder
	} = multi.NewWeightedUndirectedGraph()
	if g.Directed() {
		out = multi.NewWeightedDirectedGraph()
	}
	for v := range g.Order() {
		out.AddNode(multi.Node(v))
	}
	for e := range g.Edges() {
		out.SetWeightedLine(out.NewWeightedLine(multi.Node(e.From), multi.Node(e.To), e.Weight))
	}
	return out
}

// FromGonum copies a gonum graph, with its direction, weights and parallel
// lines. The vertices are in the order of the node IDs, which become the names.
func FromGonum(source gonum.Graph) (*Graph, error) {
	if source == nil {
		return nil, errors.New("the gonum graph is nil")
	}
	nodes := gonum.NodesOf(source.Nodes())
	slices.SortFunc(nodes, func(a, b gonum.Node) int { return cmp.Compare(a.ID(), b.ID()) })
	b := NewBuilder(len(nodes))
	_, directed := source.(gonum.Directed)
	b.SetDirected(directed)
	vertex := make(map[int64]int, len(nodes))
	for v, node := range nodes {
		vertex[node.ID()] = v
		b.SetName(v, strconv.FormatInt(node.ID(), 10))
	}
	add := func(u, v int, link any) {
		e := Edge{From: u, To: v, Weight: 1}
		if weighted, ok := link.(interface{ Weight() float64 }); ok {
			e.Weight = weighted.Weight()
		}
		b.Add(e)
	}
	multigraph, hasLines := source.(gonum.Multigraph)
	for u, tail := range nodes {
		for _, head := range gonum.NodesOf(source.From(tail.ID())) {
			switch v := vertex[head.ID()]; {
			case !directed && v < u:
			case hasLines:
				for _, line := range gonum.LinesOf(multigraph.Lines(tail.ID(), head.ID())) {
					add(u, v, line)
				}
			default:
				add(u, v, source.Edge(tail.ID(), head.ID()))
			}
		}
	}
	return b.Build()
}
