// Package experiment is what "qwbench sweep" does: it draws pairs from files and
// families, runs a shard of them, and keeps the records and the summary.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// A Catalogue yields graphs, and then io.EOF.
type Catalogue interface {
	Next() (*graph.Graph, error)
	Skip() error // Next without building the graph
	Close() error
}

// An Input is one group of pairs. Either Generated or Open is set.
type Input struct {
	Group   string
	Sources []string // the GRAPH arguments: one, or two that make a pair
	Files   []string // whose bytes are the input

	Generated *sweep.Group
	Open      func(context.Context) (Catalogue, error)
	Stream    bool // it can be opened only once
	Single    bool // it is known to hold one graph
}

func (in Input) name() string { return strings.Join(in.Sources, " and ") }

// A Plan says which pairs a sweep has. They are numbered through all the inputs.
type Plan struct {
	Inputs []Input
	Seed   uint64

	// Consecutive pairs each graph of a catalogue with the next. Otherwise each
	// meets that many shuffled Copies.
	Consecutive bool
	Copies      int

	truth     func(item int) (iso.Verdict, error) // set by Expect
	truthHash string                              // of a file of truths
}

// Groups returns the names of the inputs.
func (p *Plan) Groups() (names []string) {
	for _, in := range p.Inputs {
		names = append(names, in.Group)
	}
	return names
}

// Pairs yields the pairs that are wanted. It builds no graph for the others.
// wanted may also be asked about the item after the last of a group.
func (p *Plan) Pairs(ctx context.Context, wanted func(group string, item int) bool) iter.Seq2[sweep.Pair, error] {
	return func(yield func(sweep.Pair, error) bool) {
		first := 0
		for _, in := range p.Inputs {
			count, err := p.scan(ctx, in, func(index int) bool { return wanted(in.Group, first+index) }, func(pair sweep.Pair) (err error) {
				if pair.Group = in.Group; p.truth != nil {
					if pair.Truth, err = p.truth(first + pair.Index); err != nil {
						return err
					}
				}
				if !yield(pair, nil) {
					return errEnough
				}
				return nil
			})
			if err != nil {
				if !errors.Is(err, errEnough) {
					yield(sweep.Pair{}, err)
				}
				return
			}
			first += count
		}
	}
}

// errEnough ends a scan early.
var errEnough = errors.New("enough")

// scan passes the wanted pairs of an input to visit, and counts them all.
func (p *Plan) scan(ctx context.Context, in Input, wanted func(index int) bool, visit func(sweep.Pair) error) (count int, err error) {
	next := func(index int) (sweep.Pair, error) {
		switch {
		case index == in.Generated.Pairs:
			return sweep.Pair{}, io.EOF
		case !wanted(index):
			return sweep.Pair{}, nil
		}
		return in.Generated.Pair(index)
	}
	if in.Generated == nil {
		catalogue, openErr := in.Open(ctx)
		if openErr != nil {
			return 0, openErr
		}
		defer func() { err = errors.Join(err, catalogue.Close()) }()
		if next = p.shuffled(ctx, catalogue, wanted); p.Consecutive {
			next = consecutive(in.name(), catalogue, wanted)
		}
	}
	for ; ctx.Err() == nil; count++ {
		pair, err := next(count)
		if err == nil && pair.G != nil {
			pair.Index = count
			err = visit(pair)
		}
		switch {
		case errors.Is(err, io.EOF) && count == 0 && !in.Stream:
			return 0, fmt.Errorf("%s holds no graph", in.name())
		case errors.Is(err, io.EOF):
			return count, nil
		case err != nil:
			return count, err
		}
	}
	return count, ctx.Err()
}

// A pairReader returns the pair of each index in turn, with no graphs if it is
// not wanted, and then io.EOF.
type pairReader func(index int) (sweep.Pair, error)

func take(c Catalogue, wanted bool) (*graph.Graph, error) {
	if wanted {
		return c.Next()
	}
	return nil, c.Skip()
}

func (p *Plan) shuffled(ctx context.Context, c Catalogue, wanted func(int) bool) pairReader {
	var g *graph.Graph
	return func(index int) (_ sweep.Pair, err error) {
		if index%p.Copies == 0 {
			needed := false
			for i := index; i < index+p.Copies && !needed && ctx.Err() == nil; i++ {
				needed = wanted(i)
			}
			g, err = take(c, needed)
		}
		if err != nil || g == nil || !wanted(index) {
			return sweep.Pair{}, err
		}
		return sweep.ShuffledPair("", index, g, p.Seed), nil
	}
}

func consecutive(source string, c Catalogue, wanted func(int) bool) pairReader {
	return func(index int) (pair sweep.Pair, err error) {
		needed := wanted(index)
		if pair.G, err = take(c, needed); err != nil {
			return pair, err
		}
		if pair.H, err = take(c, needed); errors.Is(err, io.EOF) {
			err = fmt.Errorf("%s holds %d graphs, and --pairs needs an even number", source, 2*index+1)
		}
		return pair, err
	}
}

// Count returns the number of pairs in each input. It stops looking once it has
// found limit in all. It returns nil if an input can be read only once.
func (p *Plan) Count(ctx context.Context, limit int) ([]int, error) {
	if slices.ContainsFunc(p.Inputs, func(in Input) bool { return in.Stream }) {
		return nil, nil
	}
	counts := make([]int, len(p.Inputs))
	for i := 0; i < len(counts) && limit > 0; i++ {
		if in := p.Inputs[i]; in.Generated != nil {
			counts[i] = in.Generated.Pairs
		} else {
			count, err := p.scan(ctx, in, func(index int) bool { return index >= limit }, func(sweep.Pair) error { return errEnough })
			if err != nil && !errors.Is(err, errEnough) {
				return nil, err
			}
			counts[i] = count
		}
		limit -= counts[i]
	}
	return counts, nil
}

// Total is the sum of Count, or −1 if that is not known.
func (p *Plan) Total(ctx context.Context, limit int) (total int, err error) {
	counts, err := p.Count(ctx, limit)
	if counts == nil {
		return -1, err
	}
	for _, count := range counts {
		total += count
	}
	return total, nil
}

// Describe adds the inputs to a manifest, but for their counts.
func (p *Plan) Describe(ctx context.Context, m *runfolder.Manifest) (err error) {
	m.Inputs = make([]runfolder.Input, len(p.Inputs))
	for i, in := range p.Inputs {
		if in.Stream {
			return fmt.Errorf("a run folder must be able to read its inputs again, and %s is a stream: save it to a file, which may be gzipped", in.name())
		}
		m.Inputs[i] = runfolder.NewInput(in.Group, in.Sources)
		if len(in.Files) > 0 {
			if m.Inputs[i].SHA256, err = runfolder.Hash(ctx, in.Files...); err != nil {
				return err
			}
		}
	}
	if p.truthHash != "" {
		m.Options["expect"] = p.truthHash
	}
	return nil
}
