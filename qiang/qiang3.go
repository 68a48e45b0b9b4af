package qiang

import (
	"cmp"
	"context"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/iso"
)

// Qiang3 runs one walk per graph. A vertex's key is its diagonal entry and the
// multiset of its row. Each u takes the first unused v that has its key and the
// same edges to the vertices matched so far. It never backtracks. The zero value
// is ready to use.
type Qiang3 struct {
	// Probe reads the walks. Nil means iso.GreenProbe{}.
	Probe iso.Probe

	// Trace, if set, is told of each trial.
	Trace func(iso.Trial)
}

// Name returns "qiang3".
func (Qiang3) Name() string { return "qiang3" }

// Match implements iso.Method.
func (m Qiang3) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	walks, err := cmp.Or[iso.Probe](m.Probe, iso.GreenProbe{}).Compare(ctx, g, h)
	if err != nil {
		return iso.Abort(err)
	}
	gKeys, hKeys, err := walks.VertexClasses(ctx)
	if err != nil {
		return iso.Abort(err)
	}
	if !slices.Equal(slices.Sorted(slices.Values(gKeys)), slices.Sorted(slices.Values(hKeys))) {
		return iso.Result{Verdict: iso.NotIsomorphic, Proven: walks.Exact(), Reason: "the vertex keys differ"}, nil
	}

	n := g.Order()
	p := partial{g: csr.Of(g), h: csr.Of(h), f: make([]int, 0, n), used: make([]bool, n)}
	for u := 0; u < n && len(p.f) == u; u++ {
		if err := ctx.Err(); err != nil {
			return iso.Abort(err)
		}
		for v := 0; v < n && len(p.f) == u; v++ {
			if p.used[v] {
				continue
			}
			accepted := gKeys[u] == hKeys[v] && p.extend(v)
			if m.Trace != nil {
				m.Trace(iso.Trial{U: u, V: v, Accepted: accepted})
			}
		}
	}
	return iso.Verify(g, h, p.f), nil
}

// partial maps the first vertices of g.
type partial struct {
	g, h *csr.Data
	f    []int
	used []bool // by vertex of h
}

// extend sends the next vertex to v, if that keeps the edges among the matched
// vertices the same.
func (p *partial) extend(v int) bool {
	u := len(p.f)
	p.f, p.used[v] = append(p.f, v), true
	if p.sameArcs(&p.g.Out, &p.h.Out, u, v) && (!p.g.Directed || p.sameArcs(&p.g.In, &p.h.In, u, v)) {
		return true
	}
	p.f, p.used[v] = p.f[:u], false
	return false
}

// sameArcs compares the arcs from u and from v to matched vertices.
func (p *partial) sameArcs(gRows, hRows *csr.Rows, u, v int) bool {
	unpaired := 0
	for _, w := range hRows.Row(v) {
		if p.used[w] {
			unpaired++
		}
	}
	for arc := gRows.Offsets[u]; arc < gRows.Offsets[u+1] && int(gRows.Heads[arc]) <= u; {
		w := gRows.Heads[arc]
		twin, end := hRows.Between(v, p.f[w])
		for ; arc < gRows.Offsets[u+1] && gRows.Heads[arc] == w; arc, twin = arc+1, twin+1 {
			if twin == end || gRows.Weight(arc) != hRows.Weight(twin) || p.g.ArcLabel(gRows, arc) != p.h.ArcLabel(hRows, twin) {
				return false
			}
			unpaired--
		}
	}
	return unpaired == 0
}
