// Package graph holds the one graph type that every walk and method takes.
//
// A [Graph] is immutable and sparse, and safe for concurrent use. It may be
// directed, and may have weights, loops, parallel edges, vertex and edge
// labels and vertex names. Labels are part of the structure: an isomorphism
// must preserve them. Names are not: they only say how to print a vertex.
//
// Vertices are the indices 0 to Order()-1. As with a slice, an accessor
// panics on an index outside that range.
//
// Make a graph with [FromEdges] or a [Builder], read one with package format,
// or generate one with package family.
package graph

import (
	"iter"
	"slices"
	"strconv"

	"github.com/qwbench/qwbench/internal/csr"
)

// Graph is an immutable sparse graph. The zero Graph has no vertices.
type Graph csr.Sealed

// Edge is an edge, or in a directed graph an arc.
type Edge struct {
	From, To int
	Weight   float64 // 1 in an unweighted graph
	Label    string
}

func seal(d *csr.Data) *Graph {
	g := Graph(csr.Seal(d))
	return &g
}

// Order returns the number of vertices.
func (g *Graph) Order() int { return csr.Of(g).N }

// Size returns the number of edges. Loops and parallel edges count once each.
func (g *Graph) Size() int { return csr.Of(g).M }

// Directed reports whether edges have a direction.
func (g *Graph) Directed() bool { return csr.Of(g).Directed }

// Weighted reports whether any edge has a weight other than 1.
func (g *Graph) Weighted() bool { return csr.Of(g).Out.Weights != nil }

// Loops returns the number of edges that join a vertex to itself.
func (g *Graph) Loops() int { return csr.Of(g).Loops }

// HasParallelEdges reports whether two edges have the same ends and direction.
func (g *Graph) HasParallelEdges() bool { return csr.Of(g).Parallel }

// HasVertexLabels reports whether any vertex has a label.
func (g *Graph) HasVertexLabels() bool { return csr.Of(g).VertexLabels != nil }

// HasEdgeLabels reports whether any edge has a label.
func (g *Graph) HasEdgeLabels() bool { return csr.Of(g).Out.Labels != nil }

// Degree returns the number of edges that leave v. A loop counts once.
func (g *Graph) Degree(v int) int { return csr.Of(g).Out.Degree(v) }

// InDegree returns the number of edges that enter v. It equals Degree in an
// undirected graph.
func (g *Graph) InDegree(v int) int { return csr.Of(g).In.Degree(v) }

// Neighbors yields the far end of each edge that leaves v, in ascending
// order, with a repeat for each parallel edge.
func (g *Graph) Neighbors(v int) iter.Seq[int] { return heads(csr.Of(g).Out.Row(v)) }

// InNeighbors is Neighbors for the edges that enter v.
func (g *Graph) InNeighbors(v int) iter.Seq[int] { return heads(csr.Of(g).In.Row(v)) }

func heads(row []int32) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, head := range row {
			if !yield(int(head)) {
				return
			}
		}
	}
}

// HasEdge reports whether an edge leads from u to v.
func (g *Graph) HasEdge(u, v int) bool {
	first, end := csr.Of(g).Out.Between(u, v)
	return first < end
}

// Weight returns the entry W[u,v] of the weighted adjacency matrix: the sum of
// the weights of the edges from u to v, or 0 if there are none.
func (g *Graph) Weight(u, v int) float64 {
	out := &csr.Of(g).Out
	first, end := out.Between(u, v)
	sum := 0.0
	for arc := first; arc < end; arc++ {
		sum += out.Weight(arc)
	}
	return sum
}

// Edges yields each edge once, ordered by From and then by To. In an
// undirected graph From ≤ To.
func (g *Graph) Edges() iter.Seq[Edge] {
	d := csr.Of(g)
	return func(yield func(Edge) bool) {
		for u := range d.N {
			for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
				v := int(d.Out.Heads[arc])
				if (d.Directed || u <= v) && !yield(Edge{u, v, d.Out.Weight(arc), d.EdgeLabel(arc)}) {
					return
				}
			}
		}
	}
}

// Label returns the label of v, or "" if it has none.
func (g *Graph) Label(v int) string { return csr.Of(g).VertexLabel(v) }

// Name returns the user's name for v. An unnamed vertex goes by its number.
func (g *Graph) Name(v int) string {
	d := csr.Of(g)
	if d.Names != nil {
		return d.Names[v]
	}
	return strconv.Itoa(d.FirstNumber + v)
}

// Vertex returns the vertex with the given name. It takes O(n) time when the
// vertices have names of their own.
func (g *Graph) Vertex(name string) (v int, ok bool) {
	d := csr.Of(g)
	if d.Names != nil {
		v = slices.Index(d.Names, name)
		return max(v, 0), v >= 0
	}
	number, err := strconv.Atoi(name)
	if v = number - d.FirstNumber; err != nil || v < 0 || v >= d.N {
		return 0, false
	}
	return v, true
}
