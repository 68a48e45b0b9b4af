package pairing

import "github.com/qwbench/qwbench/internal/refine"

// Components returns the vertices of each component of g in breadth-first
// order, and each vertex's index in its component.
func Components(g *refine.Graph, meter *refine.Meter) (components [][]int32, index []int32) {
	n := g.Order()
	order, seen := make([]int32, 0, n), make([]bool, n)
	index = make([]int32, n)
	for root := range int32(n) {
		if seen[root] {
			continue
		}
		first := len(order)
		order, seen[root] = append(order, root), true
		for next := first; next < len(order); next++ {
			row := g.Row(order[next])
			if !meter.Add(1 + len(row)) {
				return nil, nil
			}
			for _, w := range row {
				if !seen[w] {
					seen[w], index[w] = true, int32(len(order)-first)
					order = append(order, w)
				}
			}
		}
		components = append(components, order[first:])
	}
	return components, index
}

// A piece is a component, as a graph of its own.
type piece struct {
	vertices []int32 // in the whole graph
	graph    *refine.Graph
	relation *refine.Graph // what the refinement looks at
	key      uint64        // isomorphic pieces share it
}

// split returns the pieces of g, or nothing if the meter stops.
func split(g *refine.Graph, relate Relation, meter *refine.Meter) []*piece {
	components, index := Components(g, meter)
	pieces := make([]*piece, len(components))
	for i, vertices := range components {
		p := &piece{vertices: vertices, graph: g}
		if len(components) == 1 {
			p.vertices = nil
		} else {
			p.graph = extract(g, vertices, index, meter)
		}
		if p.relation = p.graph; relate != nil && meter.Err == nil {
			p.relation = relate(p.graph)
		}
		for v := int32(0); int(v) < len(vertices) && meter.Err == nil; v++ {
			p.key += Look(p.relation, v)
			meter.Add(1 + len(p.relation.Row(v)))
		}
		if meter.Err != nil {
			return nil
		}
		pieces[i] = p
	}
	return pieces
}

// original returns the vertex of the whole graph that is vertex v of the piece.
func (p *piece) original(v int) int {
	if p.vertices == nil {
		return v
	}
	return int(p.vertices[v])
}

func extract(g *refine.Graph, vertices, index []int32, meter *refine.Meter) *refine.Graph {
	part := &refine.Graph{Offsets: make([]int, 1, len(vertices)+1), Tints: make([]int32, len(vertices))}
	for i, v := range vertices {
		if !meter.Add(8 + len(g.Row(v))) {
			return nil
		}
		for _, w := range g.Row(v) {
			part.Heads = append(part.Heads, index[w])
		}
		if g.Colours != nil {
			part.Colours = append(part.Colours, g.Colours[g.Offsets[v]:g.Offsets[v+1]]...)
		}
		part.Offsets, part.Tints[i] = append(part.Offsets, len(part.Heads)), g.Tint(v)
	}
	return part
}
