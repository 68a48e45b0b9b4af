package star

import (
	"slices"

	"github.com/qwbench/qwbench/classical/internal/pairing"
	"github.com/qwbench/qwbench/internal/refine"
)

// classes groups the vertices of two graphs whose star resistances may be equal.
// A class is a run of both sorted orders, and goes by the position of its start.
type classes struct {
	inG, inH []int32 // by vertex
	unique   []int   // by vertex of g: the vertex of h, if each is alone in the class
}

// classify ends a class only at a gap that no rounding error can span, so an
// isomorphism keeps the classes. Rounding the values instead would part equal ones.
func classify(p, q *Profile, tolerance float64) classes {
	n := len(p.branches)
	c := classes{make([]int32, n), make([]int32, n), pairing.Unmapped(n)}
	start := 0
	for at := range n {
		c.inG[p.order[at]], c.inH[q.order[at]] = int32(start), int32(start)
		if at+1 < n && min(p.branches[at+1], q.branches[at+1])-max(p.branches[at], q.branches[at]) <= tolerance {
			continue
		}
		if at == start {
			c.unique[p.order[at]] = int(q.order[at])
		}
		start = at + 1
	}
	return c
}

// validate checks the edges between the vertices that are not repeated. It returns
// the mapping of those whose edges were all checked, and how many they are.
func (c *classes) validate(g, h *refine.Graph, meter *refine.Meter) (partial []int, mapped int, valid bool) {
	validator := pairing.NewValidator(g, h)
	repeated := func(u int32) bool { return c.unique[u] == pairing.None }
	partial = pairing.Unmapped(g.Order())
	for u := range int32(g.Order()) {
		if repeated(u) {
			continue
		}
		if !meter.Add(1+len(g.Row(u))) || !validator.Consistent(c.unique, u, int32(c.unique[u])) {
			return nil, 0, false
		}
		if !slices.ContainsFunc(g.Row(u), repeated) {
			partial[u] = c.unique[u]
			mapped++
		}
	}
	return partial, mapped, true
}

// search looks for an isomorphism that keeps the classes. Where the paper
// validates every combination, it follows each choice through the edges at once.
func (c *classes) search(g, h *refine.Graph, meter *refine.Meter) (f []int, found bool) {
	number := map[[2]int32]int32{}
	paint := func(g refine.Graph, class []int32) *refine.Graph {
		tints := make([]int32, len(class))
		for v := 0; v < len(class) && meter.Add(8); v++ {
			key := [2]int32{class[v], g.Tint(int32(v))}
			if number[key] == 0 {
				number[key] = int32(len(number) + 1)
			}
			tints[v] = number[key]
		}
		g.Tints = tints
		return &g
	}
	f, _, found = pairing.Search(paint(*g, c.inG), paint(*h, c.inH), nil, meter)
	return f, found
}
