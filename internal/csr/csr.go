// Package csr is the storage behind graph.Graph: compressed sparse rows.
//
// The public type hides its arrays so that it is truly immutable. Code inside
// the module reads them, without a copy, through [Of], and never writes them.
package csr

import "slices"

// Rows lists the arcs of each vertex. The arcs of v are the indices
// Offsets[v] to Offsets[v+1], sorted by head, then label, then weight, so
// parallel arcs are adjacent and their order does not depend on the input's.
type Rows struct {
	Offsets []int
	Heads   []int32
	Weights []float64 // nil when every weight is 1
	Labels  []int32   // indices into Data.EdgeLabelNames; nil when there are none
}

// Row returns the heads of the arcs of v.
func (r *Rows) Row(v int) []int32 { return r.Heads[r.Offsets[v]:r.Offsets[v+1]] }

// Degree returns the number of arcs of v.
func (r *Rows) Degree(v int) int { return r.Offsets[v+1] - r.Offsets[v] }

// Weight returns the weight of an arc.
func (r *Rows) Weight(arc int) float64 {
	if r.Weights == nil {
		return 1
	}
	return r.Weights[arc]
}

// Label returns the label index of an arc; 0 is the empty label.
func (r *Rows) Label(arc int) int32 {
	if r.Labels == nil {
		return 0
	}
	return r.Labels[arc]
}

// Between returns the range of the arcs from u to v, empty if there are none.
func (r *Rows) Between(u, v int) (first, end int) {
	at, _ := slices.BinarySearch(r.Row(u), int32(v))
	first = r.Offsets[u] + at
	end = first
	for end < r.Offsets[u+1] && r.Heads[end] == int32(v) {
		end++
	}
	return first, end
}

// Data is a graph. An undirected edge is an arc in each direction, and a loop
// is one arc.
type Data struct {
	N, M     int // vertices and edges
	Loops    int
	Directed bool
	Parallel bool // some pair of vertices has more than one edge
	Out      Rows
	In       Rows // the reversed arcs; the same arrays as Out when undirected

	// Label tables are sorted and start with the empty label, so two graphs
	// that use the same labels number them alike. They are nil, with the
	// arrays that index them, when nothing is labelled.
	VertexLabels     []int32
	VertexLabelNames []string
	EdgeLabelNames   []string

	Names       []string // nil when vertex v is named FirstNumber+v
	FirstNumber int
}

// VertexLabel returns the label of v.
func (d *Data) VertexLabel(v int) string {
	if d.VertexLabels == nil {
		return ""
	}
	return d.VertexLabelNames[d.VertexLabels[v]]
}

// EdgeLabel returns the label of an arc of Out.
func (d *Data) EdgeLabel(arc int) string { return d.ArcLabel(&d.Out, arc) }

// ArcLabel returns the label of an arc of rows, which is Out or In.
func (d *Data) ArcLabel(rows *Rows, arc int) string {
	if rows.Labels == nil {
		return ""
	}
	return d.EdgeLabelNames[rows.Labels[arc]]
}

// Sealed is the underlying type of graph.Graph.
type Sealed struct{ data *Data }

// Seal wraps finished data.
func Seal(d *Data) Sealed { return Sealed{d} }

// Of returns the data of a graph.Graph. The zero Graph has no vertices.
func Of[G ~struct{ data *Data }](g *G) *Data {
	if d := Sealed(*g).data; d != nil {
		return d
	}
	none := Rows{Offsets: []int{0}}
	return &Data{Out: none, In: none}
}
