// Package family generates named graphs, all simple and undirected.
//
// Each function documents how it numbers the vertices. A random family takes a
// seed, and a seed gives the same graph on any machine. [Parse] reads the
// names that the command line uses, such as "torus:100x100".
package family

import (
	"fmt"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
)

// start returns a builder with room for a graph of about that size. The counts
// are floats so that a product of parameters cannot wrap.
func start(vertices, edges float64) (*graph.Builder, error) {
	if err := memory.Fits(16*vertices+16*edges, "a graph of %.4g vertices and %.4g edges", vertices, edges); err != nil {
		return nil, err
	}
	if vertices > graph.MaxOrder {
		return nil, fmt.Errorf("%.4g vertices are too many: a graph has at most %d", vertices, graph.MaxOrder)
	}
	b := graph.NewBuilder(int(vertices))
	b.Grow(int(edges))
	return b, nil
}

// atLeast checks one parameter.
func atLeast(what string, value, least int) error {
	if value < least {
		return fmt.Errorf("%s must be at least %d, not %d", what, least, value)
	}
	return nil
}

// where builds the graph on n vertices in which adjacent(u, v) says, for u < v,
// which pairs are edges.
func where(n, edges float64, adjacent func(u, v int) bool) (*graph.Graph, error) {
	b, err := start(n, edges)
	if err != nil {
		return nil, err
	}
	for v := range int(n) {
		for u := range v {
			if adjacent(u, v) {
				b.AddEdge(u, v)
			}
		}
	}
	return b.Build()
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x66616d696c79)) }
