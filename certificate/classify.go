package certificate

import (
	"context"
	"fmt"
	"iter"

	"github.com/qwbench/qwbench/graph"
)

// ClassifyOptions control a pass over a catalogue.
type ClassifyOptions struct {
	Threads int // 0 means all cores

	// List asks for Classes.Confused. Without it, memory grows only with the
	// number of classes, unless the certificate has Options.Float.
	List bool

	// Visit, if set, is called for each graph in order, on the caller's
	// goroutine. An error ends the pass.
	Visit func(Entry) error
}

// Entry is a graph of a catalogue. With Options.Float the classes are known
// only at the end, so Fingerprint and First are zero.
type Entry struct {
	Index       int // from 0
	Graph       *graph.Graph
	Fingerprint Fingerprint
	First       bool // no earlier graph is in its class
}

// Classes says how a certificate splits a catalogue.
type Classes struct {
	Graphs        int
	Classes       int
	Largest       int   // the size of the largest class
	ConfusedPairs int64 // the pairs of graphs that share a class

	// Confused lists the indices in each class of several graphs, ascending,
	// with the classes in the order of their first graphs.
	Confused [][]int
}

// GraphError says which graph of a catalogue was refused or failed.
type GraphError struct {
	Index int // from 0
	Err   error
}

func (e *GraphError) Error() string { return fmt.Sprintf("graph %d: %v", e.Index, e.Err) }

func (e *GraphError) Unwrap() error { return e.Err }

// Classify splits a catalogue into the classes that the certificate cannot tell
// apart. It reads each graph once, and holds only a few at a time. The first
// error from the catalogue ends it.
func (c *Certificate) Classify(ctx context.Context, catalogue iter.Seq2[*graph.Graph, error], options ClassifyOptions) (*Classes, error) {
	t := Tally{List: options.List}
	var readings []reading
	err := c.stream(ctx, catalogue, options.Threads, func(b *batch) error {
		readings = append(readings, b.readings...)
		for i, g := range b.graphs {
			entry := Entry{Index: b.first + i, Graph: g}
			if !c.options.Float {
				entry.Fingerprint = b.fingerprints[i]
				entry.First = t.Add(entry.Fingerprint)
			}
			if options.Visit != nil {
				if err := options.Visit(entry); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if c.options.Float {
		t.addGroups(separate(readings), len(readings))
	}
	return t.Classes(), nil
}

// All returns a slice of graphs as a catalogue.
func All(graphs []*graph.Graph) iter.Seq2[*graph.Graph, error] {
	return func(yield func(*graph.Graph, error) bool) {
		for _, g := range graphs {
			if !yield(g, nil) {
				return
			}
		}
	}
}
