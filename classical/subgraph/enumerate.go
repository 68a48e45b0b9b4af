package subgraph

import "slices"

// An enumerator is one thread's backtracking over a plan.
type enumerator struct {
	*plan
	tally *tally

	mapped   []int32   // the pattern vertices that have images, in the order they got them
	image    []int32   // of each pattern vertex
	chosen   []int32   // the image's position in C(u)
	owner    []int32   // 1 + the pattern vertex that a target vertex is the image of, or 0
	buffers  [][]int32 // room for each vertex's local candidates
	common   bitset    // scratch
	failing  []bitset  // the failing set of the node at each depth
	adaptive *adaptiveOrder
}

func (p *plan) search(t *tally) {
	owner := p.target.owners.Get().(*[]int32)
	e := &enumerator{
		plan: p, tally: t, owner: *owner,
		image: make([]int32, p.size), chosen: make([]int32, p.size), buffers: make([][]int32, p.size),
	}
	if p.ancestors != nil {
		e.failing = newBitsets(p.size+1, p.size)
	}
	if p.weights != nil {
		e.adaptive = newAdaptiveOrder(e)
	}
	e.extend()
	p.target.owners.Put(owner) // every mapping has been undone
}

// extend finds the embeddings that extend the present mapping, and reports
// whether there may be any. If not, the failing set at this depth holds the
// vertices whose images are to blame (Han et al., DAF).
func (e *enumerator) extend() (found bool) {
	depth := len(e.mapped)
	if depth == e.size {
		e.tally.record(e.image)
		return true
	}
	u, local := e.next()
	if !e.tally.spend(1 + len(local)) {
		return true
	}
	if e.failing != nil {
		copy(e.failing[depth], e.ancestors[u])
		e.tally.spend(len(e.ancestors[u]) * (1 + len(local)))
	}
	if e.tally.visit == nil && depth == e.size-e.tail {
		return depth == 0 && !e.claim(0) || e.countTail(u, local)
	}

	list := e.candidates[u].list
	for branch, i := range local {
		if depth == 0 && !e.claim(branch) || e.conflicts(u, list[i]) {
			continue
		}
		if e.tally.err != nil { // after a stop, conflicts may be missed
			return true
		}
		e.assign(u, i)
		extended := e.extend()
		e.unassign(u)
		switch {
		case e.tally.err != nil:
			return true
		case extended:
			found = true
		case e.failing == nil:
		case e.failing[depth+1].has(u):
			e.failing[depth].unite(e.failing[depth+1])
		default: // the failure owes nothing to u, so every sibling fails too
			copy(e.failing[depth], e.failing[depth+1])
			return found
		}
	}
	return found
}

// next returns the vertex to map and its local candidates.
func (e *enumerator) next() (u int32, local []int32) {
	if e.adaptive != nil {
		return e.adaptive.next()
	}
	u = e.order[len(e.mapped)]
	return u, e.localCandidates(u)
}

// localCandidates intersects the rows of the images of the parents of u.
func (e *enumerator) localCandidates(u int32) []int32 {
	parents := e.parents[u]
	if len(parents) == 0 {
		return e.counting[:len(e.candidates[u].list)]
	}
	shortest, local := 0, parents[0].row(e.chosen[parents[0].vertex])
	if len(parents) == 1 {
		return local
	}
	if !slices.ContainsFunc(parents, func(p parent) bool { return p.dense == nil }) {
		return e.intersectDense(u)
	}
	for i, p := range parents[1:] {
		if row := p.row(e.chosen[p.vertex]); len(row) < len(local) {
			shortest, local = i+1, row
		}
	}
	e.tally.spend(len(parents) * (1 + len(local)))
	e.buffers[u] = slices.Grow(e.buffers[u], len(local))
	for i, p := range parents {
		if i != shortest {
			local = intersect(e.buffers[u], local, p.row(e.chosen[p.vertex]))
		}
	}
	return local
}

// intersectDense is localCandidates a word at a time.
func (e *enumerator) intersectDense(u int32) []int32 {
	first := e.parents[u][0]
	e.common = append(e.common[:0], first.dense[e.chosen[first.vertex]]...)
	for _, p := range e.parents[u][1:] {
		e.common.intersect(p.dense[e.chosen[p.vertex]])
	}
	e.tally.spend(len(e.parents[u]) * len(e.common))
	local := e.buffers[u][:0]
	for i := range e.common.all() {
		local = append(local, i)
	}
	e.buffers[u] = local[:0]
	return local
}

func (e *enumerator) assign(u, position int32) {
	v := e.candidates[u].list[position]
	e.image[u], e.chosen[u], e.owner[v] = v, position, u+1
	e.mapped = append(e.mapped, u)
	if e.adaptive != nil {
		e.adaptive.enter(u)
	}
}

func (e *enumerator) unassign(u int32) {
	e.owner[e.image[u]] = 0
	e.mapped = e.mapped[:len(e.mapped)-1]
	if e.adaptive != nil {
		e.adaptive.leave(u)
	}
}

// conflicts reports whether a mapped vertex keeps u from v, and blames it.
func (e *enumerator) conflicts(u, v int32) bool {
	rival := e.owner[v] - 1
	if rival < 0 && e.Induced {
		rival = e.unwantedNeighbor(u, v)
	}
	if rival >= 0 && e.failing != nil {
		e.failing[len(e.mapped)].unite(e.ancestors[rival])
	}
	return rival >= 0
}

// unwantedNeighbor returns a mapped vertex that is not next to u though its
// image is next to v, or -1. It scans the shorter of the two lists.
func (e *enumerator) unwantedNeighbor(u, v int32) int32 {
	const searchCost = 8 // of a binary search, in steps of a scan
	strangers := len(e.mapped) - len(e.parents[u])
	if strangers == 0 || !e.tally.spend(min(e.target.degree(v), searchCost*len(e.mapped))) {
		return -1
	}
	if e.target.degree(v) <= searchCost*len(e.mapped) {
		for _, near := range e.target.neighbors(v) {
			if w := e.owner[near] - 1; w >= 0 && !e.pattern.adjacent(u, w) {
				return w
			}
		}
		return -1
	}
	for _, w := range e.mapped {
		if !e.pattern.adjacent(u, w) && e.target.adjacent(v, e.image[w]) {
			return w
		}
	}
	return -1
}

// countTail counts the ways to map the last vertices, which are u and its
// twins, and reports whether there are any.
func (e *enumerator) countTail(u int32, local []int32) bool {
	free := 0
	if !e.Induced && len(local) >= gallopRatio*len(e.mapped)+e.tail {
		free = len(local) - e.taken(u, local) // enough, so no blame is needed
	} else {
		list := e.candidates[u].list
		for _, i := range local {
			if !e.conflicts(u, list[i]) {
				free++
			}
		}
	}
	if free < e.tail || e.tally.err != nil { // after a stop, conflicts may be missed
		return false
	}
	e.tally.addArrangements(free, e.tail)
	return true
}

// taken counts the local candidates of u that are images already.
func (e *enumerator) taken(u int32, local []int32) (count int) {
	for _, w := range e.mapped {
		if i, ok := slices.BinarySearch(e.candidates[u].list, e.image[w]); ok {
			_, ok = slices.BinarySearch(local, int32(i))
			count += oneIf(ok)
		}
	}
	return count
}
