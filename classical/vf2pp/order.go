package vf2pp

import (
	"math"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
)

// A labelling sorts the vertices of both graphs by their labels and degrees.
type labelling struct {
	of     []int32 // by vertex of g
	labels []label
}

type label struct {
	inG, inH  []int32
	unordered int // how many of inG have no place in the matching order yet
}

// degreesDiffer compares hashes of the degree sequences. That settles most pairs
// of a database before anything is allocated.
func degreesDiffer(g, h *csr.Data) bool {
	var balance uint64
	for v := range g.N {
		balance += refine.Mix(uint64(g.Out.Degree(v))) - refine.Mix(uint64(h.Out.Degree(v)))
	}
	return balance != 0
}

// classify groups the vertices by their looks, and reports whether each look is
// as common in g as in h.
func classify(inG, inH []uint64, meter *refine.Meter) (l labelling, alike bool) {
	n, guess := len(inG), min(len(inG), 64)
	number, sizes := make(map[uint64]int32, guess), make([]int, 0, guess)
	l.of = make([]int32, n)
	for u, look := range inG {
		i, known := number[look]
		if !known {
			i = int32(len(sizes))
			number[look], sizes = i, append(sizes, 0)
		}
		l.of[u] = i
		sizes[i]++
		if !meter.Add(4) {
			return l, false
		}
	}
	l.labels = make([]label, len(sizes))
	pool := make([]int32, 2*n)
	for i, size := range sizes {
		l.labels[i], pool = label{pool[:0:size], pool[size : size : 2*size], size}, pool[2*size:]
	}
	for v := range int32(n) {
		i, known := number[inH[v]]
		if !known || len(l.labels[i].inH) == sizes[i] || !meter.Add(4) {
			return l, false
		}
		l.labels[i].inH = append(l.labels[i].inH, v)
		l.labels[l.of[v]].inG = append(l.labels[l.of[v]].inG, v)
	}
	return l, true
}

// matchingOrder lists the vertices component by component. Each starts from a
// vertex of the rarest label and then the highest degree.
func matchingOrder(g *refine.Graph, l *labelling, meter *refine.Meter) []int32 {
	roots := newQueue(len(l.labels))
	for i := 0; i < len(l.labels) && meter.Add(2); i++ {
		vertices := l.labels[i].inG
		roots.push(int32(i), uint64(math.MaxInt32-len(vertices))<<32|uint64(len(g.Row(vertices[0]))))
	}
	n := g.Order()
	o := orderer{g: g, labelling: l, order: make([]int32, 0, n), links: make([]int32, n), level: newQueue(n)}
	for len(o.order) < n && meter.Add(8) {
		vertices := l.labels[roots.pop()].inG
		if len(o.order) == 0 {
			preferShortCycle(g, vertices, meter)
		}
		for _, root := range vertices {
			if o.links[root] == 0 && meter.Err == nil {
				o.addComponent(root, meter)
			}
		}
	}
	return o.order
}

type orderer struct {
	*labelling
	g     *refine.Graph
	order []int32
	links []int32 // by vertex: its neighbours in the order; 0 if not yet reached
	level queue
}

// addComponent goes breadth first from the root. In each level it keeps taking
// the vertex with the most neighbours in the order, then the highest degree, then
// the label that was rarest among the unordered vertices when the level began.
func (o *orderer) addComponent(root int32, meter *refine.Meter) {
	done := len(o.order)
	o.order, o.links[root] = append(o.order, root), 1
	for done < len(o.order) {
		for _, v := range o.order[done:] {
			o.level.push(v, priority(o.links[v], len(o.g.Row(v)), o.labels[o.of[v]].unordered))
		}
		for end := len(o.order); done < end; done++ {
			v := o.level.pop()
			o.order[done] = v
			o.labels[o.of[v]].unordered--
			for _, w := range o.g.Row(v) {
				if o.links[w]++; o.level.has(w) {
					o.level.raise(w, oneLink)
				} else if o.links[w] == 1 {
					o.order = append(o.order, w) // waits there for the next level
				}
			}
			if !meter.Add(8 + len(o.g.Row(v))) {
				return
			}
		}
	}
}

// A priority packs the three criteria into one word.
const (
	fieldBits = 20
	fieldMax  = 1<<fieldBits - 1
	oneLink   = 1 << (2 * fieldBits)
)

func priority(links int32, degree, frequency int) uint64 {
	return uint64(links)*oneLink | uint64(min(degree, fieldMax))<<fieldBits | uint64(fieldMax-min(frequency, fieldMax))
}
