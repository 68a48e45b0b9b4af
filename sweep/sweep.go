// Package sweep runs methods on many pairs of graphs, on all cores, and sums up
// how they did.
//
// Pairs come from an iterator and records go to a callback, so memory does not
// grow with their number. Any iso.Method can take part; see the example.
package sweep

import (
	"iter"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
)

// A Pair is two graphs to match.
type Pair struct {
	Group string
	Index int // within the group, from 0

	// G is the first graph. If H is nil the second is G.Shuffle(Seed), made by
	// a worker, and the truth is Isomorphic.
	G, H *graph.Graph
	Seed uint64

	// Truth is the right verdict, or Undecided if it is not known.
	Truth iso.Verdict
}

// Resolved returns the pair with its shuffled copy made, if it has no H.
func (p Pair) Resolved() Pair {
	if p.H == nil && p.G != nil {
		p.H, _ = p.G.Shuffle(p.Seed)
		p.Truth = iso.Isomorphic
	}
	return p
}

// ShuffledPair pairs a graph with a shuffled copy. The shuffle depends only on
// the seed and the index, so it is the same however a sweep is split up.
func ShuffledPair(group string, index int, g *graph.Graph, seed uint64) Pair {
	return Pair{Group: group, Index: index, G: g, Seed: PairSeed(seed, index)}
}

// PairSeed derives a seed for one pair from that of a sweep.
func PairSeed(seed uint64, index int) uint64 {
	return rand.NewPCG(seed, uint64(index)*0x9e3779b97f4a7c15).Uint64()
}

// Shuffled yields each graph against a shuffled copy.
func Shuffled(group string, graphs []*graph.Graph, seed uint64) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		for i, g := range graphs {
			if !yield(ShuffledPair(group, i, g, seed), nil) {
				return
			}
		}
	}
}

// A Record is the outcome of one method on one pair. Its JSON form is a line of
// "qwbench sweep --jsonl" and of a run folder.
type Record struct {
	Group    string `json:"group"`
	Pair     int    `json:"pair"`
	Method   string `json:"method"`
	Vertices int    `json:"vertices"` // of the first graph, as are Edges and Regular
	Edges    int    `json:"edges"`
	Regular  bool   `json:"regular"`

	Verdict iso.Verdict `json:"verdict"`
	Proven  bool        `json:"proven"`
	Truth   iso.Verdict `json:"truth"` // Undecided if it is not known
	Reason  string      `json:"reason"`
	Seconds float64     `json:"seconds"`

	// Failure is set if the method gave no answer. The verdict is then
	// Undecided, and Reason has the message. The key is always written, since
	// readers such as DuckDB fix their columns from the first lines.
	Failure Failure `json:"failure"`

	// Mapping gives the vertex of H for each vertex of G, for Isomorphic.
	Mapping []int `json:"mapping"`
}

// Failure says why a method gave no answer on a pair.
type Failure string

// The failures that a sweep records and goes on from.
const (
	Unsupported Failure = "unsupported" // the method cannot take this kind of graph
	TooLarge    Failure = "too-large"   // it would not fit in memory
	Panicked    Failure = "panic"
)

// Named returns m under another name, to sweep one method with several options.
func Named(name string, m iso.Method) iso.Method { return named{m, name} }

type named struct {
	iso.Method
	name string
}

func (n named) Name() string { return n.name }
