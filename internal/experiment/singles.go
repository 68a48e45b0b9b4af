package experiment

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/qwbench/qwbench/graph"
)

// JoinSingles makes one input of each two neighbours that hold a graph each, so
// that consecutive graphs can come from separate files.
func JoinSingles(ctx context.Context, inputs []Input) (joined []Input) {
	for len(inputs) > 0 {
		in := inputs[0]
		if inputs = inputs[1:]; len(inputs) > 0 && in.holdsOne(ctx) && inputs[0].holdsOne(ctx) {
			first, second := in, inputs[0]
			in = Input{Group: first.Group + "+" + second.Group, Sources: slices.Concat(first.Sources, second.Sources), Files: slices.Concat(first.Files, second.Files)}
			in.Open = func(ctx context.Context) (Catalogue, error) { return &singles{ctx, []Input{first, second}}, nil }
			inputs = inputs[1:]
		}
		joined = append(joined, in)
	}
	NameApart(joined)
	return joined
}

// holdsOne is false for an input that cannot be read; the sweep will say why.
func (in Input) holdsOne(ctx context.Context) bool {
	if in.Single || in.Stream {
		return in.Single
	}
	c, err := in.Open(ctx)
	if err != nil {
		return false
	}
	first := c.Skip()
	one := first == nil && errors.Is(c.Skip(), io.EOF)
	return c.Close() == nil && one
}

// singles is the catalogue of the one graph of each of some inputs.
type singles struct {
	ctx    context.Context
	inputs []Input
}

func (s *singles) Next() (*graph.Graph, error) {
	inputs := s.inputs
	if err := s.Skip(); err != nil {
		return nil, err
	}
	c, err := inputs[0].Open(s.ctx)
	if err != nil {
		return nil, err
	}
	g, err := c.Next()
	return g, errors.Join(err, c.Close())
}

func (s *singles) Skip() error {
	if len(s.inputs) == 0 {
		return io.EOF
	}
	s.inputs = s.inputs[1:]
	return nil
}

func (*singles) Close() error { return nil }
