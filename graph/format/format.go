// Package format reads and writes graphs in the file formats of other tools.
package format

// Format names a file format. The zero Format means "detect it".
type Format string

// The formats.
const (
	Graph6   Format = "graph6"
	EdgeList Format = "edgelist"
	DIMACS   Format = "dimacs"
	MIVIA    Format = "mivia"
)

// Options say how to read a file. The zero Options detect everything.
type Options struct {
	Format Format
	// IgnoreLabels drops vertex and edge labels, such as DIMACS colours.
	IgnoreLabels bool
}
