package format

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/qwbench/qwbench/graph"
)

// A Choice answers a question about a file, or leaves it to the reader.
type Choice uint8

// The answers.
const (
	Auto Choice = iota
	Yes
	No
)

// or returns the answer, with the given one in place of Auto.
func (c Choice) or(auto bool) bool { return c == Yes || c == Auto && auto }

// Options say how to read a file. The zero Options detect everything.
type Options struct {
	// Format overrides detection (--format).
	Format Format
	// Encoding names the character set of text without a byte-order mark, such
	// as "windows-1251" (--encoding).
	Encoding string

	// Directed overrides the file's direction (--directed, --undirected). Yes
	// reads the rows of an edge list as arcs, and turns an edge that a file
	// calls undirected into two arcs. No joins opposite arcs into one edge.
	Directed Choice
	// MergeRepeats says whether an edge that is listed again, with the same
	// weight and label, is the same edge or a parallel one (--repeats).
	MergeRepeats Choice
	// IgnoreWeights gives every edge weight 1 (--ignore-weights).
	IgnoreWeights bool
	// IgnoreLabels drops vertex and edge labels (--ignore-labels).
	IgnoreLabels bool

	// These name the attribute or column that holds weights (--weight-attr),
	// labels (--vertex-label, --edge-label) and vertex names (--name-attr).
	WeightAttribute, VertexLabelAttribute, EdgeLabelAttribute, NameAttribute string

	// Header says whether a table starts with a row that is not data (--header).
	Header Choice
	// Columns gives the role of each column of an edge list: "source",
	// "target", "weight", "label", or "-" to pass it over (--columns).
	Columns []string
	// Delimiter separates a table's cells; ' ' stands for any run of spaces
	// and tabs (--delimiter).
	Delimiter byte
	// DecimalComma says whether a table writes one and a half as 1,5 (--decimal).
	DecimalComma Choice
	// FromZero says whether vertex numbers start at 0 or 1, in a format that
	// declares how many there are (--count-from).
	FromZero Choice

	Limits Limits

	// Warn, if not nil, is told of each guess that could change the graph.
	Warn func(message string)
}

// Limits bound what a file can make the reader do. Zero means the default.
type Limits struct {
	Vertices int64 // in one graph; 100 million (--max-vertices)
	Line     int64 // bytes in a line, a quoted string or an XML tag; 256 MB (--max-line)
	Depth    int64 // of nested elements, lists or subgraphs; 1000 (--max-depth)
	Unpacked int64 // bytes that a compressed file unpacks to; 4 GB (--max-unpacked)
}

// deepest keeps the recursive parsers far from the end of a goroutine's stack.
const deepest = 100_000

func (l Limits) withDefaults() Limits {
	return Limits{
		Vertices: min(cmp.Or(l.Vertices, 100e6), graph.MaxOrder),
		Line:     cmp.Or(l.Line, 256e6),
		Depth:    min(cmp.Or(l.Depth, 1000), deepest),
		Unpacked: cmp.Or(l.Unpacked, 4e9),
	}
}

func (o *Options) check() error {
	if l := o.Limits; min(l.Vertices, l.Line, l.Depth, l.Unpacked) < 0 {
		return fmt.Errorf("a limit cannot be negative, as in %+v", l)
	}
	if o.Delimiter >= 0x80 || strings.IndexByte("\"\n\r", o.Delimiter) >= 0 {
		return fmt.Errorf("%q cannot be the --delimiter", o.Delimiter)
	}
	if o.Columns != nil {
		_, err := columnsByRole(o.Columns)
		return err
	}
	return nil
}
