package format

import (
	"fmt"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// A style is the way in which a format conveys direction.
type style uint8

const (
	// listed pairs say nothing about direction. They are undirected edges, and
	// one that comes again, either way round, is the same edge.
	listed style = iota
	// stated edges are directed or not as the file says, and all count.
	stated
	// entries of a matrix are arcs, unless the matrix is symmetric.
	entries
)

// A link is an edge as a parser finds it.
type link struct {
	from, to int32
	weight   float64
	label    string
	arc      bool // the file states that it has a direction
}

// A draft collects a graph from a parser, and applies the options to it.
type draft struct {
	in    *input
	style style
	// directed is set if the file says so of the whole graph, edges or not.
	directed bool

	n      int
	first  int      // the number of vertex 0
	names  []string // nil, or one for each vertex
	labels []string // of vertices; may be shorter than n

	ends []int32 // two for each edge
	// These stop after the last edge whose value is not the default.
	weights    []float64
	edgeLabels []string
	arcs       []bool
}

// newNumbered starts a graph of n vertices, numbered from first unless the
// options say otherwise.
func newNumbered(in *input, s style, n int64, first int) (*draft, error) {
	switch in.FromZero {
	case Yes:
		first = 0
	case No:
		first = 1
	}
	if err := in.checkOrder(n); err != nil {
		return nil, err
	}
	g := &draft{in: in, style: s, n: int(n), first: first}
	return g, g.fits(16)
}

// fits checks for room for that many bytes on each vertex.
func (g *draft) fits(bytes float64) error {
	if err := memory.Fits(bytes*float64(g.n), "a graph of %d vertices", g.n); err != nil {
		return g.in.errorf("%w", err)
	}
	return nil
}

// vertex reads the number of one of the declared vertices.
func (g *draft) vertex(word []byte) (int32, error) {
	number, ok := parseCount(word)
	v := number - int64(g.first)
	if ok && v >= 0 && v < int64(g.n) {
		return int32(v), nil
	}
	err := g.in.expected(fmt.Sprintf("a vertex from %d to %d", g.first, g.first+g.n-1), word)
	if other := 1 - g.first; ok && number >= int64(other) && number < int64(other+g.n) {
		err = fmt.Errorf("%w (give --count-from %d if the file counts from %[2]d)", err, other)
	}
	return 0, err
}

// pair reads two vertex numbers from the front of a line.
func (g *draft) pair(line []byte) (e link, rest []byte, err error) {
	from, rest := cutWord(line)
	to, rest := cutWord(rest)
	if e.from, err = g.vertex(from); err == nil {
		e.to, err = g.vertex(to)
	}
	e.weight = 1
	return e, rest, err
}

func (g *draft) size() int { return len(g.ends) / 2 }

func (g *draft) add(e link) error {
	at := g.size()
	if len(g.ends) == cap(g.ends) {
		if err := g.grow(); err != nil {
			return err
		}
	}
	g.ends = append(g.ends, e.from, e.to)
	if e.weight != 1 {
		g.weights = put(g.weights, at, e.weight, 1)
	}
	if e.label != "" && g.in.wantsLabels() {
		g.edgeLabels = put(g.edgeLabels, at, e.label, "")
	}
	if e.arc {
		g.arcs = put(g.arcs, at, true, false)
	}
	return nil
}

// grow doubles the room for edges, if the finished graph would still fit.
func (g *draft) grow() error {
	m := g.size()
	bytes := 40*m + 32*len(g.weights) + 32*len(g.edgeLabels)
	if err := memory.Fits(float64(bytes), "a graph of over %d edges", m); err != nil {
		return g.in.errorf("%w", err)
	}
	g.ends = append(make([]int32, 0, max(4*m, 64)), g.ends...)
	return nil
}

func (g *draft) setLabel(v int32, label string) {
	if label != "" && g.in.wantsLabels() {
		g.labels = put(g.labels, int(v), label, "")
	}
}

// wantsLabels is asked when a label turns up.
func (in *input) wantsLabels() bool {
	if in.IgnoreLabels {
		in.report.ignore("labels")
	}
	return !in.IgnoreLabels
}

// put sets s[at], after extending s with fill if it is too short.
func put[T any](s []T, at int, value, fill T) []T {
	if at >= cap(s) {
		s = slices.Grow(s, max(at+1-len(s), len(s)))
	}
	for len(s) <= at {
		s = append(s, fill)
	}
	s[at] = value
	return s
}

// get returns s[at], or fill if s is too short.
func get[T any](s []T, at int, fill T) T {
	if at < len(s) {
		return s[at]
	}
	return fill
}

// finish builds the graph.
func (g *draft) finish() (*csr.Data, error) {
	in := g.in
	if in.lines.failure != nil {
		return nil, in.lines.failure
	}
	if err := in.checkOrder(int64(g.n)); err != nil {
		return nil, err
	}
	directed := g.directed || g.arcs != nil
	switch {
	case g.style == listed:
		directed = in.Directed.or(directed)
	case g.style == entries:
		directed = true
	case in.Directed == No && in.MergeRepeats == No:
		directed = false
	}
	d, err := g.build(directed)
	if err != nil {
		return nil, err
	}
	if g.style == entries && in.Directed == Auto && isSymmetric(d) {
		d = underlying(d)
	}
	d = in.applyDirection(d)
	if d.Parallel && in.MergeRepeats.or(g.style == listed) {
		merged := mergeRepeats(d)
		in.report.merged += merged
		if in.MergeRepeats == Auto {
			return d, g.reviewMerge(d, merged)
		}
	}
	return d, nil
}

func (g *draft) build(directed bool) (*csr.Data, error) {
	b := graph.NewBuilder(g.n)
	b.SetDirected(directed)
	b.NumberFrom(g.first)
	for v, label := range g.labels {
		b.SetLabel(v, label)
	}
	mixed := directed && (g.style == stated || g.arcs != nil && g.in.Directed == Auto)
	twoWay := 0
	assemble := func() (*graph.Graph, error) {
		b.Grow(g.size())
		for i := range g.size() {
			e := graph.Edge{From: int(g.ends[2*i]), To: int(g.ends[2*i+1]), Weight: get(g.weights, i, 1), Label: get(g.edgeLabels, i, "")}
			b.Add(e)
			if mixed && !get(g.arcs, i, false) && e.From != e.To {
				e.From, e.To = e.To, e.From
				b.Add(e)
				twoWay++
			}
		}
		return b.Build()
	}
	built, err := await.CallIf(g.in.ctx, g.n+g.size() > 1e5, assemble)
	if err != nil {
		return nil, g.in.errorAt(0, "%w", err)
	}
	if g.in.Directed == Auto {
		g.in.report.mixedEdges += twoWay
	}
	// Nothing else has seen the graph yet, so its data may still change.
	d := csr.Of(built)
	d.Names = g.names
	return d, nil
}

// reviewMerge speaks up where merging repeats by default may not be what the
// file meant. A list that has every edge exactly twice is in no doubt.
func (g *draft) reviewMerge(d *csr.Data, merged int) error {
	in := g.in
	if d.Parallel && !d.Directed && in.Directed == Auto {
		arcs, err := g.build(true)
		if err != nil {
			return err
		}
		mergeRepeats(arcs)
		if u, v, found := unequalOpposites(arcs); found {
			return in.errorAt(0, "%s to %s is listed in both directions, with different weights or labels: give --directed, or --undirected to keep both edges",
				excerpt(seal(d).Name(u)), excerpt(seal(d).Name(v)))
		}
	}
	if d.Parallel {
		in.warnAt(0, "pairs that are listed again with another weight or label are read as parallel edges")
	}
	switch bothWays := !d.Directed && (merged == d.M || merged == d.M-d.Loops); {
	case merged == 0 || bothWays:
	case d.Directed || in.Directed == No:
		in.warnAt(0, "merged repeated edges: %d (--repeats keep makes them parallel edges)", merged)
	default:
		in.warnAt(0, "merged repeated or reversed edges: %d (--directed reads arcs, and --repeats keep parallel edges)", merged)
	}
	return nil
}
