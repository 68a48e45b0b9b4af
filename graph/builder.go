package graph

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// MaxOrder is the largest number of vertices that a Graph can have.
const MaxOrder = math.MaxInt32 - 2

// A Builder collects vertices and edges for a Graph. It remembers the first
// mistake and Build returns it, so the calls in between need no checks.
type Builder struct {
	n            int
	directed     bool
	edges        csr.EdgeList
	edgeLabels   labelTable
	vertexLabels labelTable
	labelOf      []int32  // may be shorter than n
	names        []string // may be shorter than n; "" is unnamed
	firstNumber  int
	err          error
}

// NewBuilder starts an undirected graph with n vertices and no edges.
func NewBuilder(n int) *Builder {
	b := new(Builder)
	b.AddVertices(n)
	return b
}

// FromEdges returns the undirected, unweighted graph on n vertices with the
// given edges.
func FromEdges(n int, edges [][2]int) (*Graph, error) {
	b := NewBuilder(n)
	b.Grow(len(edges))
	for _, e := range edges {
		b.AddEdge(e[0], e[1])
	}
	return b.Build()
}

// SetDirected says whether the edges, those added so far too, have a direction.
func (b *Builder) SetDirected(directed bool) { b.directed = directed }

// Order returns the number of vertices so far.
func (b *Builder) Order() int { return b.n }

// AddVertices adds count vertices and returns the index of the first.
func (b *Builder) AddVertices(count int) int {
	first := b.n
	if count < 0 || count > MaxOrder-b.n {
		b.fail("cannot add %d vertices to %d: a graph has 0 to %d", count, b.n, MaxOrder)
		return first
	}
	b.n += count
	return first
}

// Grow makes room for that many more edges.
func (b *Builder) Grow(edges int) {
	if edges <= 0 || b.err != nil {
		return
	}
	if b.err = memory.Fits(16*float64(edges), "a graph of %d edges", edges); b.err == nil {
		b.edges.Tails = slices.Grow(b.edges.Tails, edges)
		b.edges.Heads = slices.Grow(b.edges.Heads, edges)
	}
}

// AddEdge adds an unlabelled edge of weight 1. A repeat is a parallel edge.
func (b *Builder) AddEdge(u, v int) { b.Add(Edge{From: u, To: v, Weight: 1}) }

// Add adds an edge. Its weight may be any finite number; 0 means 0, not 1.
func (b *Builder) Add(e Edge) {
	if !b.has(e.From) || !b.has(e.To) {
		return
	}
	if math.IsNaN(e.Weight) || math.IsInf(e.Weight, 0) {
		b.fail("the edge from %s to %s has weight %v: weights must be finite", b.name(e.From), b.name(e.To), e.Weight)
		return
	}
	list := &b.edges
	if e.Weight != 1 || list.Weights != nil {
		if e.Weight == 0 {
			e.Weight = 0 // −0 and +0 are one weight, also to code that hashes bits
		}
		list.Weights = append(padded(list.Weights, len(list.Tails), 1), e.Weight)
	}
	if e.Label != "" || list.Labels != nil {
		list.Labels = append(padded(list.Labels, len(list.Tails), 0), b.edgeLabels.index(e.Label))
	}
	list.Tails = append(list.Tails, int32(e.From))
	list.Heads = append(list.Heads, int32(e.To))
}

// SetLabel gives v a label, which an isomorphism must preserve.
func (b *Builder) SetLabel(v int, label string) {
	if b.has(v) {
		b.labelOf = padded(b.labelOf, v+1, 0)
		b.labelOf[v] = b.vertexLabels.index(label)
	}
}

// SetName gives v the name that it is printed by. Names should be distinct.
func (b *Builder) SetName(v int, name string) {
	if b.has(v) {
		b.names = padded(b.names, v+1, "")
		b.names[v] = name
	}
}

// NumberFrom names each unnamed vertex v by the number first+v instead of v.
func (b *Builder) NumberFrom(first int) { b.firstNumber = first }

// Build returns the graph, or the first mistake. The Builder stays usable.
func (b *Builder) Build() (*Graph, error) {
	if b.err != nil {
		return nil, b.err
	}
	m := len(b.edges.Tails)
	bytes := 16*float64(b.n) + 8*float64(m+2*len(b.edges.Weights)+len(b.edges.Labels))
	if err := memory.Fits(bytes, "a graph of %d vertices and %d edges", b.n, m); err != nil {
		return nil, err
	}
	edges := b.edges
	var edgeLabelNames []string
	edges.Labels, edgeLabelNames = b.edgeLabels.sorted(edges.Labels, m)
	d := csr.Build(b.n, b.directed, edges)
	d.EdgeLabelNames = edgeLabelNames
	d.VertexLabels, d.VertexLabelNames = b.vertexLabels.sorted(b.labelOf, b.n)
	d.FirstNumber = b.firstNumber
	if b.names != nil {
		d.Names = make([]string, b.n)
		for v := range d.Names {
			d.Names[v] = b.name(v)
		}
	}
	return seal(d), nil
}

func (b *Builder) name(v int) string {
	if v < len(b.names) && b.names[v] != "" {
		return b.names[v]
	}
	return strconv.Itoa(b.firstNumber + v)
}

// has reports whether v can be used, and records the mistake if not.
func (b *Builder) has(v int) bool {
	if v < 0 || v >= b.n {
		b.fail("there is no vertex %d in a graph of %d vertices", v, b.n)
	}
	return b.err == nil
}

func (b *Builder) fail(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf(format, args...)
	}
}

// padded extends s with fill until it has n elements.
func padded[T any](s []T, n int, fill T) []T {
	for len(s) < n {
		s = append(s, fill)
	}
	return s
}
