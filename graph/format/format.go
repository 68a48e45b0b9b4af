package format

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Format names a file format.
type Format string

// The formats. The last four can only be read.
const (
	Graph6       Format = "graph6"
	Sparse6      Format = "sparse6"
	Digraph6     Format = "digraph6"
	DIMACS       Format = "dimacs"
	EdgeList     Format = "edgelist"
	CSV          Format = "csv"
	TSV          Format = "tsv"
	Matrix       Format = "matrix" // an adjacency matrix as text
	NPY          Format = "npy"    // an adjacency matrix saved by NumPy
	MatrixMarket Format = "mtx"
	GraphML      Format = "graphml"
	GML          Format = "gml"
	Pajek        Format = "pajek"
	DOT          Format = "dot"
	MIVIA        Format = "mivia"
	LAD          Format = "lad"
	TVE          Format = "tve" // lines that start with t, v and e
	TU           Format = "tu"  // a folder of the TU Dortmund collection
)

// A codec is all that the package knows about a format.
type codec struct {
	format     Format
	extensions []string
	open       func(*input) decoder
	write      encoder // nil if the format is only read
	holds      feature
}

var codecs = []codec{
	{Graph6, []string{"g6"}, openNauty, writeGraph6, catalogue},
	{Sparse6, []string{"s6"}, openNauty, writeSparse6, catalogue | loops | parallelEdges},
	{Digraph6, []string{"d6"}, openNauty, writeDigraph6, catalogue | loops | direction},
	{DIMACS, []string{"col", "clq", "gr", "bliss"}, once(readDIMACS), writeDIMACS, loops | parallelEdges | vertexLabels},
	{EdgeList, []string{"edges", "el", "ncol", "txt"}, once(readEdgeList), writeEdgeList, allFeatures &^ (catalogue | vertexLabels | edgeLabels)},
	{CSV, nil, once(readEdgeList), writeCSV, allFeatures &^ (catalogue | vertexLabels)},
	{TSV, []string{"tab"}, once(readEdgeList), writeTSV, allFeatures &^ (catalogue | vertexLabels)},
	{Matrix, []string{"adj"}, openMatrix, writeMatrix, allFeatures &^ (catalogue | vertexLabels | edgeLabels)},
	{NPY, nil, openNPY, writeNPY, direction | weights | loops | parallelEdges},
	{MatrixMarket, []string{"mm", "matrixmarket"}, once(readMatrixMarket), writeMatrixMarket, direction | weights | loops | parallelEdges},
	{GraphML, []string{"xml"}, openGraphML, writeGraphML, allFeatures},
	{GML, nil, openGML, writeGML, allFeatures &^ catalogue},
	{Pajek, []string{"net", "paj"}, openPajek, writePajek, allFeatures &^ (catalogue | vertexLabels | edgeLabels)},
	{DOT, []string{"gv"}, openDOT, writeDOT, allFeatures},
	{format: MIVIA, open: once(readMIVIA)},
	{format: LAD, open: once(readLAD)},
	{format: TVE, open: openTVE},
	{format: TU, open: openTU},
}

// codecOf finds a format by its name or by one of its extensions.
func codecOf(name Format) (*codec, error) {
	lower := strings.ToLower(string(name))
	var known []string
	for i, c := range codecs {
		if lower == string(c.format) || slices.Contains(c.extensions, lower) {
			return &codecs[i], nil
		}
		known = append(known, string(c.format))
	}
	return nil, fmt.Errorf("there is no format %q: choose from %s", name, strings.Join(known, ", "))
}

// extension returns that of a path, in lower case, without the dot, and from
// before any that marks compression.
func extension(path string) string {
	path = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".bz2")
	return strings.TrimPrefix(filepath.Ext(path), ".")
}
