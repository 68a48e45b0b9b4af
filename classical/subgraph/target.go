package subgraph

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// A Target is a graph indexed for searching. Make one with NewTarget and use it
// for any number of patterns, from any number of goroutines.
type Target struct {
	// The skeleton's vertices are sorted by label and then by falling degree.
	// So a label is a span of vertices, and also a span of each row.
	skeleton
	data       *csr.Data
	original   []int32  // the user's number for each vertex
	labelStart []int32  // label l spans labelStart[l] to labelStart[l+1]
	nearLabels []uint64 // bit l%64 is set if a neighbour has label l

	walks  func() []atomic.Pointer[[]uint64] // closed-walk counts, as they are needed
	owners sync.Pool                         // zeroed *[]int32, an entry for each vertex
}

// A span is the target vertices from lo up to hi.
type span struct{ lo, hi int32 }

func (s span) size() int { return int(s.hi - s.lo) }

// NewTarget indexes g, in O(n + m) time and memory.
func NewTarget(ctx context.Context, g *graph.Graph) (*Target, error) {
	if g == nil {
		return nil, errors.New("the target is nil")
	}
	d := csr.Of(g)
	if err := memory.Fits(skeletonBytes(d), "indexing a target with %d edges", d.M); err != nil {
		return nil, err
	}
	m := newMeter(ctx)
	t := &Target{data: d}
	degrees := countNeighbors(d, &m)
	label := func(v int32) int32 {
		if d.VertexLabels == nil {
			return 0
		}
		return d.VertexLabels[v]
	}
	byDegree, _ := countingSort(identity(d.N), d.N, func(v int32) int32 { return int32(d.N) - 1 - degrees[v] })
	t.original, t.labelStart = countingSort(byDegree, max(1, len(d.VertexLabelNames)), label)
	t.skeleton = newSkeleton(d, t.original, degrees, &m)

	t.nearLabels = make([]uint64, d.N)
	for v := int32(0); int(v) < d.N && m.spend(1+t.degree(v)); v++ {
		bit := uint64(1) << (label(t.original[v]) % 64)
		for _, w := range t.neighbors(v) {
			t.nearLabels[w] |= bit
		}
	}
	if m.err != nil {
		return nil, m.err
	}
	t.walks = sync.OnceValue(func() []atomic.Pointer[[]uint64] { return make([]atomic.Pointer[[]uint64], d.N) })
	t.owners.New = func() any { return new(make([]int32, d.N)) }
	return t, nil
}

// skeletonBytes estimates the memory for a skeleton and what goes with it.
func skeletonBytes(d *csr.Data) float64 {
	perEdge := 16.0
	if d.Out.Weights != nil {
		perEdge += 200 // each edge may be a bond of its own
	}
	return 56*float64(d.N) + perEdge*float64(d.M)
}

// countingSort sorts stably by a key below keys, and says where each key starts.
func countingSort(vertices []int32, keys int, key func(int32) int32) (sorted, start []int32) {
	start = make([]int32, keys+1)
	for _, v := range vertices {
		start[key(v)]++
	}
	for k := range keys {
		start[k+1] += start[k]
	}
	sorted = make([]int32, len(vertices))
	for _, v := range slices.Backward(vertices) {
		k := key(v)
		start[k]--
		sorted[start[k]] = v
	}
	return sorted, start
}

// Accepts returns the error that a search would give for this pattern: it must
// be directed if and only if the target is, unless one of them has no edges.
func (t *Target) Accepts(pattern *graph.Graph) error {
	switch {
	case pattern == nil:
		return errors.New("the pattern is nil")
	case pattern.Directed() == t.data.Directed || pattern.Size() == 0 || t.data.M == 0:
		return nil
	case pattern.Directed():
		return errors.New("the pattern is directed and the target is not")
	}
	return errors.New("the target is directed and the pattern is not")
}

// labelled returns the number of a label and its vertices, which may be none.
func (t *Target) labelled(label string) (int, span) {
	l, found := 0, label == ""
	if t.data.VertexLabelNames != nil {
		l, found = slices.BinarySearch(t.data.VertexLabelNames, label)
	}
	if !found {
		return 0, span{}
	}
	return l, span{t.labelStart[l], t.labelStart[l+1]}
}

// arcsInto returns the range of the arcs from v to the vertices of s.
func (t *Target) arcsInto(v int32, s span) (first, end int) {
	first, end = t.offsets[v], t.offsets[v+1]
	if s.size() == t.order() {
		return first, end
	}
	first += countBelow(t.heads[first:end], s.lo)
	return first, first + gallop(t.heads[first:end], s.hi)
}
