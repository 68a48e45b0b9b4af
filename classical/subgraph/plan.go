package subgraph

import "slices"

// A plan is what the threads of a search by set intersection share. The order
// directs the pattern's edges, which makes it a DAG.
type plan struct {
	*index
	order    []int32
	parents  [][]parent
	children [][]int32
	counting []int32 // 0, 1, 2, …: its prefixes stand for whole candidate sets

	ancestors []bitset    // of each vertex, itself included; nil without failing sets
	weights   [][]float64 // DP-iso's weight array; nil for a static order
	tail      int         // how many vertices at the end are counted without being mapped
}

type parent struct {
	vertex int32
	*link
}

func (q *query) newPlan(workers int) *plan {
	p := &plan{index: q.newIndex(), parents: make([][]parent, q.size), children: make([][]int32, q.size), tail: 1}
	if p.order = p.matchingOrder(); q.err != nil {
		return p
	}
	earlier := make([]bool, q.size)
	longest := 0
	for _, u := range p.order {
		for _, w := range q.pattern.neighbors(u) {
			if earlier[w] {
				p.parents[u] = append(p.parents[u], parent{w, p.link(w, u)})
				p.children[w] = append(p.children[w], u)
			}
		}
		earlier[u] = true
		longest = max(longest, len(q.candidates[u].list))
	}
	p.counting = identity(longest)

	q.reserve(float64(workers)*(4*float64(q.target.order())+500*float64(q.size)), "its threads")
	if q.FailingSets == On && q.reserve(float64(1+workers)*float64(q.size)*float64(q.size)/8, "the failing sets") {
		p.findAncestors()
	}
	if q.Order == OrderDPiso {
		p.weights = p.pathWeights()
	} else if !q.Induced {
		for p.tail < q.size && q.twins(p.order[q.size-1], p.order[q.size-1-p.tail]) {
			p.tail++
		}
	}
	return p
}

func (p *plan) findAncestors() {
	p.ancestors = newBitsets(p.size, p.size)
	for _, u := range p.order {
		p.ancestors[u].add(u)
		for _, w := range p.parents[u] {
			if !p.spend(len(p.ancestors[u])) {
				return
			}
			p.ancestors[u].unite(p.ancestors[w.vertex])
		}
	}
}

// twins reports whether two vertices are apart and can trade images in any
// embedding, as the leaves of a star can.
func (q *query) twins(u, w int32) bool {
	s := &q.pattern
	if q.candidates[u].span != q.candidates[w].span || s.loop(u) != s.loop(w) || !slices.Equal(s.neighbors(u), s.neighbors(w)) {
		return false
	}
	for i := range s.degree(u) {
		if s.bond(s.offsets[u]+i) != s.bond(s.offsets[w]+i) {
			return false
		}
	}
	return true
}
