package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// A feature is something that a graph may have and a format may hold.
type feature uint8

const (
	direction feature = 1 << iota
	weights
	vertexLabels
	edgeLabels
	loops
	parallelEdges
	vertexNames
	catalogue // more than one graph in a file

	allFeatures = catalogue | (catalogue - 1)
)

func featuresOf(d *csr.Data) feature {
	var has feature
	for bit, present := range [...]bool{
		d.Directed, d.Out.Weights != nil, d.VertexLabels != nil, d.Out.Labels != nil, d.Loops > 0, d.Parallel, d.Names != nil,
	} {
		if present {
			has |= 1 << bit
		}
	}
	return has
}

var featureNames = map[feature]string{
	direction: "direction", weights: "weights", vertexLabels: "vertex labels", edgeLabels: "edge labels",
	loops: "loops", parallelEdges: "parallel edges", vertexNames: "vertex names",
}

// report gathers what was taken from a file, over all its graphs.
type report struct {
	format     Format
	has        feature
	undirected bool
	origins    map[feature]string // the attribute or column behind a feature
	merged     int
	mixedEdges int
	remarks    []string
	ignored    []string
}

func (r *report) add(d *csr.Data) {
	r.has |= featuresOf(d)
	r.undirected = r.undirected || !d.Directed
}

// took records where a feature comes from.
func (r *report) took(f feature, origin string) {
	if r.origins == nil {
		r.origins = map[feature]string{}
	}
	r.origins[f] = origin
}

func (r *report) remark(text string) { r.remarks = appendFew(r.remarks, text) }

// ignore records something in the file that is no part of the graph.
func (r *report) ignore(what string) { r.ignored = appendFew(r.ignored, what) }

// appendFew adds to a set that is kept short enough to print.
func appendFew(set []string, text string) []string {
	const few = 12
	switch {
	case len(set) > few || slices.Contains(set, text):
		return set
	case len(set) == few:
		text = "…"
	}
	return append(set, text)
}

func (r *report) String() string {
	taken := []string{string(r.format), "undirected"}
	switch {
	case r.mixedEdges > 0:
		taken[1] = fmt.Sprintf("mixed (each of %d undirected edges is two arcs)", r.mixedEdges)
	case r.has&direction != 0 && r.undirected:
		taken[1] = "some directed"
	case r.has&direction != 0:
		taken[1] = "directed"
	}
	for f := weights; f <= vertexNames; f <<= 1 {
		switch origin := r.origins[f]; {
		case r.has&f != 0 && origin != "":
			taken = append(taken, featureNames[f]+" from "+origin)
		case r.has&f != 0:
			taken = append(taken, featureNames[f])
		case f == weights:
			taken = append(taken, "unweighted")
		case f == vertexLabels && r.has&edgeLabels == 0:
			taken = append(taken, "unlabelled")
		}
	}
	parts := append([]string{strings.Join(taken, ", ")}, r.remarks...)
	if r.merged > 0 {
		parts = append(parts, fmt.Sprintf("repeated edges merged: %d", r.merged))
	}
	if r.ignored != nil {
		parts = append(parts, "ignored: "+strings.Join(r.ignored, ", "))
	}
	return strings.Join(parts, "; ")
}
