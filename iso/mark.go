package iso

import (
	"fmt"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// Mark returns g with a different gadget attached to each given vertex, as in
// IsoMarking. The position in the list is the marking type:
//
//	type 1      one leaf
//	type 2      two leaves
//	type j ≥ 3  j − 1 new vertices that form a clique with the marked one
//
// A negative vertex skips its type. The new vertices follow those of g, by
// type. Their edges have weight 1, and go both ways in a directed graph.
func Mark(g *graph.Graph, vertices ...int) (*graph.Graph, error) {
	if err := csr.Given(g); err != nil {
		return nil, err
	}
	if err := checkMarks(g.Order(), vertices); err != nil {
		return nil, err
	}
	// A new vertex has fewer neighbours than there are types.
	if err := memory.Fits(32*float64(addedBy(vertices))*float64(len(vertices)), "a graph with %d marking types", len(vertices)); err != nil {
		return nil, err
	}
	b := g.Builder()
	join := func(u, v int) {
		b.AddEdge(u, v)
		if g.Directed() {
			b.AddEdge(v, u)
		}
	}
	for position, v := range vertices {
		if v < 0 {
			continue
		}
		gadget := gadgetAt(position)
		first := b.AddVertices(gadget.size)
		for added := first; added < first+gadget.size; added++ {
			join(v, added)
			for other := first; gadget.clique && other < added; other++ {
				join(other, added)
			}
		}
	}
	return b.Build()
}

// A gadget is a set of new vertices, each joined to the marked vertex.
type gadget struct {
	size   int
	clique bool // they are also joined to each other
}

// gadgetAt returns the gadget of marking type position+1.
func gadgetAt(position int) gadget {
	if position < 2 {
		return gadget{size: position + 1}
	}
	return gadget{size: position, clique: true}
}

// addedBy returns the number of vertices that Mark adds.
func addedBy(marks []int) int {
	added := 0
	for position, v := range marks {
		if v >= 0 {
			added += gadgetAt(position).size
		}
	}
	return added
}

func checkMarks(n int, marks []int) error {
	for _, v := range marks {
		if v >= n {
			return fmt.Errorf("cannot mark vertex %d of a graph with %d vertices", v, n)
		}
	}
	return nil
}
