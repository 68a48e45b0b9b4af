package subgraph

import (
	"cmp"
	"slices"
)

// A tree is a breadth-first tree of one component of the pattern.
type tree struct {
	order []int32
	nodes map[int32]treeNode
}

type treeNode struct {
	position, depth int
	parent          int32 // -1 at the root
}

func (q *query) breadthFirst(root int32) *tree {
	t := &tree{order: []int32{root}, nodes: map[int32]treeNode{root: {parent: -1}}}
	for i := 0; i < len(t.order); i++ {
		u := t.order[i]
		for _, w := range q.pattern.neighbors(u) {
			if _, reached := t.nodes[w]; !reached {
				t.nodes[w] = treeNode{len(t.order), t.depth(u) + 1, u}
				t.order = append(t.order, w)
			}
		}
	}
	return t
}

func (t *tree) depth(u int32) int      { return t.nodes[u].depth }
func (t *tree) parent(u int32) int32   { return t.nodes[u].parent }
func (t *tree) before(u, w int32) bool { return t.nodes[u].position < t.nodes[w].position }

// levels cuts the order by depth.
func (t *tree) levels() (levels [][]int32) {
	start := 0
	for i, u := range t.order {
		if i+1 == len(t.order) || t.depth(t.order[i+1]) > t.depth(u) {
			levels, start = append(levels, t.order[start:i+1]), i+1
		}
	}
	return levels
}

// twoCore returns what is left of a component when vertices with fewer than two
// neighbours are removed until there are none.
func (q *query) twoCore(component []int32) []int32 {
	degree := make(map[int32]int, len(component))
	var removed []int32
	for _, u := range component {
		if degree[u] = q.pattern.degree(u); degree[u] < 2 {
			removed = append(removed, u)
		}
	}
	for i := 0; i < len(removed); i++ {
		for _, w := range q.pattern.neighbors(removed[i]) {
			if degree[w]--; degree[w] == 1 {
				removed = append(removed, w)
			}
		}
	}
	return without(component, func(u int32) bool { return degree[u] < 2 })
}

// without returns a copy that lacks some vertices.
func without(vertices []int32, drop func(int32) bool) []int32 {
	return slices.DeleteFunc(slices.Clone(vertices), drop)
}

// A rank is compared entry by entry, and the least is chosen.
type rank [3]float64

// least returns the index of the first item of least rank.
func least[T any](items []T, rankOf func(T) rank) (best int) {
	var lowest rank
	for i, item := range items {
		if r := rankOf(item); i == 0 || slices.Compare(r[:], lowest[:]) < 0 {
			best, lowest = i, r
		}
	}
	return best
}

func (q *query) perDegree(count int, u int32) float64 {
	return float64(count) / float64(max(1, q.pattern.degree(u)))
}

// mostSelective returns the vertex with the least |C(u)|/d(u), by LDF or NLF.
func (q *query) mostSelective(vertices []int32, nlf bool) int32 {
	return vertices[least(vertices, func(u int32) rank {
		return rank{q.perDegree(len(q.firstCandidates(u, nlf)), u)}
	})]
}

// rootCFL takes the three core vertices with the least label frequency per
// degree, and chooses among them by NLF.
func (q *query) rootCFL(component, core []int32) int32 {
	if len(core) == 0 {
		core = component
	}
	ranked := slices.SortedStableFunc(slices.Values(core), func(u, w int32) int {
		return cmp.Compare(q.perDegree(q.candidates[u].size(), u), q.perDegree(q.candidates[w].size(), w))
	})
	return q.mostSelective(ranked[:min(3, len(ranked))], true)
}

func (q *query) rootCECI(component []int32) int32 { return q.mostSelective(component, true) }

// rootDPiso passes over leaves, which DP-iso maps last.
func (q *query) rootDPiso(component []int32) int32 {
	if inner := without(component, q.isLeaf); len(inner) > 0 {
		component = inner
	}
	return q.mostSelective(component, false)
}

func (q *query) isLeaf(u int32) bool { return q.pattern.degree(u) <= 1 }
