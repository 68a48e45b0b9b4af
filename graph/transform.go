package graph

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/qwbench/qwbench/internal/csr"
)

// Permute returns the copy of g in which vertex v has become vertex p[v].
// Names and labels move with their vertices; unnamed vertices stay unnamed.
func (g *Graph) Permute(p []int) (*Graph, error) {
	if len(p) != g.Order() {
		return nil, fmt.Errorf("a permutation of %d vertices cannot have %d entries", g.Order(), len(p))
	}
	seen := make([]bool, len(p))
	for _, v := range p {
		if v < 0 || v >= len(p) || seen[v] {
			return nil, fmt.Errorf("not a permutation: %d is repeated or out of range", v)
		}
		seen[v] = true
	}
	return g.permute(p), nil
}

// Shuffle returns a randomly permuted copy of g, and the permutation: an
// isomorphism from g to the copy. A seed gives the same copy on any machine.
func (g *Graph) Shuffle(seed uint64) (shuffled *Graph, p []int) {
	p = rand.New(rand.NewPCG(seed, shuffleStream)).Perm(g.Order())
	return g.permute(p), p
}

// shuffleStream keeps Shuffle apart from a generator that has the same seed.
const shuffleStream = 0x73687566666c65

func (g *Graph) permute(p []int) *Graph {
	d := csr.Of(g)
	edges := csr.EdgeList{Tails: make([]int32, 0, d.M), Heads: make([]int32, 0, d.M)}
	for u := range d.N {
		for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
			v := int(d.Out.Heads[arc])
			if !d.Directed && v < u {
				continue
			}
			edges.Tails = append(edges.Tails, int32(p[u]))
			edges.Heads = append(edges.Heads, int32(p[v]))
			if d.Out.Weights != nil {
				edges.Weights = append(edges.Weights, d.Out.Weights[arc])
			}
			if d.Out.Labels != nil {
				edges.Labels = append(edges.Labels, d.Out.Labels[arc])
			}
		}
	}
	moved := csr.Build(d.N, d.Directed, edges)
	moved.EdgeLabelNames, moved.VertexLabelNames = d.EdgeLabelNames, d.VertexLabelNames
	moved.VertexLabels, moved.Names = permuted(d.VertexLabels, p), permuted(d.Names, p)
	moved.FirstNumber = d.FirstNumber
	return seal(moved)
}

func permuted[T any](values []T, p []int) []T {
	if values == nil {
		return nil
	}
	moved := make([]T, len(values))
	for v, value := range values {
		moved[p[v]] = value
	}
	return moved
}

// Union returns the disjoint union of the graphs, with their vertices in
// order. It keeps weights and labels, and drops names, which could clash.
func Union(graphs ...*Graph) (*Graph, error) {
	if err := csr.Given(graphs...); err != nil {
		return nil, err
	}
	b := NewBuilder(0)
	for _, g := range graphs {
		if g.Directed() != graphs[0].Directed() {
			return nil, errors.New("cannot unite directed and undirected graphs")
		}
		b.SetDirected(g.Directed())
		b.addGraph(g)
	}
	return b.Build()
}

// Builder returns a Builder that starts as a copy of g, to make a graph with
// more vertices or edges.
func (g *Graph) Builder() *Builder {
	d := csr.Of(g)
	b := NewBuilder(0)
	b.SetDirected(d.Directed)
	b.NumberFrom(d.FirstNumber)
	b.addGraph(g)
	for v, name := range d.Names {
		b.SetName(v, name)
	}
	return b
}

// addGraph adds the vertices, labels and edges of g.
func (b *Builder) addGraph(g *Graph) {
	first := b.AddVertices(g.Order())
	for v := range g.Order() {
		if label := g.Label(v); label != "" {
			b.SetLabel(first+v, label)
		}
	}
	b.Grow(g.Size())
	for e := range g.Edges() {
		e.From += first
		e.To += first
		b.Add(e)
	}
}
