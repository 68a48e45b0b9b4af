package subgraph

// adaptiveOrder is DP-iso's path-size order. A vertex is extendable once its
// parents are mapped, and the next is the extendable vertex whose local
// candidates weigh least. Leaves come last.
type adaptiveOrder struct {
	e       *enumerator
	waiting []int // each vertex's unmapped parents, or -1 if it is mapped itself
	local   [][]int32
	weight  []float64
}

func newAdaptiveOrder(e *enumerator) *adaptiveOrder {
	a := &adaptiveOrder{e, make([]int, e.size), make([][]int32, e.size), make([]float64, e.size)}
	for u := range int32(e.size) {
		if a.waiting[u] = len(e.parents[u]); a.waiting[u] == 0 && e.tally.err == nil {
			a.weigh(u)
		}
	}
	return a
}

func (a *adaptiveOrder) weigh(u int32) {
	a.local[u], a.weight[u] = a.e.localCandidates(u), 0
	for _, i := range a.local[u] {
		a.weight[u] += a.e.weights[u][i]
	}
	a.e.tally.spend(len(a.local[u]))
}

func (a *adaptiveOrder) next() (best int32, local []int32) {
	best = -1
	for _, u := range a.e.order {
		if a.waiting[u] == 0 && (best < 0 || a.precedes(u, best)) {
			best = u
		}
	}
	a.e.tally.spend(a.e.size)
	return best, a.local[best]
}

func (a *adaptiveOrder) precedes(u, w int32) bool {
	if a.e.isLeaf(u) != a.e.isLeaf(w) {
		return a.e.isLeaf(w)
	}
	return a.weight[u] < a.weight[w]
}

// enter follows the mapping of u, and leave undoes that.
func (a *adaptiveOrder) enter(u int32) {
	a.waiting[u] = -1
	for _, child := range a.e.children[u] {
		if a.waiting[child]--; a.waiting[child] == 0 && a.e.tally.err == nil {
			a.weigh(child)
		}
	}
}

func (a *adaptiveOrder) leave(u int32) {
	a.waiting[u] = 0
	for _, child := range a.e.children[u] {
		a.waiting[child]++
	}
}
