package iso

import (
	"errors"
	"fmt"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// A Violation names a pair of vertices of g that breaks a mapping. U equals V
// when one vertex does so alone.
type Violation struct {
	U, V   int
	Reason string // in the user's vertex names
}

func (v *Violation) Error() string { return v.Reason }

// Check returns nil if f, which sends vertex u of g to vertex f[u] of h, is a
// bijection that preserves adjacency, direction, weights and labels. Weights
// must be equal exactly, and parallel edges must match one for one. Where a
// vertex or a pair is to blame, the error is a *Violation. It takes O(n + m).
func Check(g, h *graph.Graph, f []int) error {
	if err := csr.Given(g, h); err != nil {
		return err
	}
	a, b := csr.Of(g), csr.Of(h)
	switch {
	case a.N != b.N:
		return fmt.Errorf("the graphs have %d and %d vertices", a.N, b.N)
	case a.Directed != b.Directed:
		return errors.New("one graph is directed and the other is not")
	case len(f) != a.N:
		return fmt.Errorf("the mapping has %d entries for %d vertices", len(f), a.N)
	}

	source := make([]int32, a.N) // the inverse of f, plus 1
	for u, v := range f {
		switch {
		case v < 0 || v >= b.N:
			return &Violation{u, u, fmt.Sprintf("%s is sent to index %d, which is no vertex", g.Name(u), v)}
		case source[v] != 0:
			first := int(source[v] - 1)
			return &Violation{first, u, fmt.Sprintf("%s and %s are both sent to %s", g.Name(first), g.Name(u), h.Name(v))}
		case a.VertexLabel(u) != b.VertexLabel(v):
			return &Violation{u, u, fmt.Sprintf("%s has label %q but its image %s has %q", g.Name(u), a.VertexLabel(u), h.Name(v), b.VertexLabel(v))}
		}
		source[v] = int32(u + 1)
	}

	// Parallel arcs are sorted alike in both graphs, so they pair off in order.
	// next[w] is the first unpaired arc to w in the current row of h, if it
	// lies in that row and leads to w; any other value is left from another row.
	next := make([]int, b.N)
	for u, fu := range f {
		first, end := b.Out.Offsets[fu], b.Out.Offsets[fu+1]
		for arc := end - 1; arc >= first; arc-- {
			next[b.Out.Heads[arc]] = arc
		}
		unpaired := func(w int) bool {
			return first <= next[w] && next[w] < end && int(b.Out.Heads[next[w]]) == w
		}
		for arc := a.Out.Offsets[u]; arc < a.Out.Offsets[u+1]; arc++ {
			v := int(a.Out.Heads[arc])
			twin := next[f[v]]
			if !unpaired(f[v]) || a.Out.Weight(arc) != b.Out.Weight(twin) || a.EdgeLabel(arc) != b.EdgeLabel(twin) {
				return brokenPair(g, h, f, u, v)
			}
			next[f[v]]++
		}
		if a.Out.Degree(u) == end-first {
			continue
		}
		for _, w := range b.Out.Row(fu) {
			if unpaired(int(w)) {
				return brokenPair(g, h, f, u, int(source[w]-1))
			}
		}
	}
	return nil
}

func brokenPair(g, h *graph.Graph, f []int, u, v int) *Violation {
	return &Violation{u, v, describeEdges(g, u, v) + " becomes " + describeEdges(h, f[u], f[v])}
}

// describeEdges words what joins u to v, such as "a–b (weight 2)".
func describeEdges(g *graph.Graph, u, v int) string {
	d := csr.Of(g)
	link := "–"
	if d.Directed {
		link = "→"
	}
	first, end := d.Out.Between(u, v)
	what := ""
	for arc := first; arc < end; arc++ {
		if arc > first {
			what += "; "
		}
		what += "edge"
		if g.Weighted() {
			what += fmt.Sprintf(" of weight %v", d.Out.Weight(arc))
		}
		if label := d.EdgeLabel(arc); label != "" {
			what += fmt.Sprintf(" labelled %q", label)
		}
		if arc-first == 3 && end-first > 4 {
			what += fmt.Sprintf("; %d in all", end-first)
			break
		}
	}
	if first == end {
		what = "no edge"
	}
	return g.Name(u) + link + g.Name(v) + " (" + what + ")"
}
