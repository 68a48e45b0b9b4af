package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
)

// source yields the graphs of one GRAPH argument.
type source struct {
	name string // for messages

	graphs graphReader
	index  *int // of the one graph that is wanted, if only one is
	done   bool // that graph has been taken
}

// graphReader is a *format.Reader, or a family's stand-in for one.
type graphReader interface {
	Next() (*graph.Graph, error)
	Skip() error
	Describe() string
	Close() error
}

// open starts on a GRAPH: a file, - for standard input, or a family.
func (a *app) open(ctx context.Context, arg string, in *inputFlags) (s *source, err error) {
	options := in.options
	options.Warn = func(message string) { a.notef("note: %s", message) }
	s = &source{name: arg, index: in.index}
	switch {
	case arg == "-":
		s.name = "standard input"
		s.graphs = format.NewReader(ctx, a.stdin, s.name, options)
	case isFamily(arg):
		s.index = nil
		s.graphs, err = openFamily(ctx, arg, a.seed, options.Directed == format.Yes)
	default:
		s.graphs, err = format.Open(ctx, arg, options)
		if errors.Is(err, fs.ErrNotExist) && strings.Contains(filepath.Base(arg), ":") {
			err = fmt.Errorf("%w, and it names no family (qwbench gen --help lists them)", err)
		}
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Next returns the next graph, or io.EOF after the last.
func (s *source) Next() (*graph.Graph, error) {
	if err := s.seek(); err != nil {
		return nil, err
	}
	g, err := s.graphs.Next()
	return g, s.explainEnd(err)
}

// Skip is Next without the graph, which for a catalogue is never built.
func (s *source) Skip() error {
	if err := s.seek(); err != nil {
		return err
	}
	return s.explainEnd(s.graphs.Skip())
}

// seek moves to the graph of --index, and ends the source after it.
func (s *source) seek() error {
	if s.index == nil {
		return nil
	}
	if s.done {
		return io.EOF
	}
	s.done = true
	for range *s.index {
		if err := s.graphs.Skip(); err != nil {
			return s.explainEnd(err)
		}
	}
	return nil
}

func (s *source) explainEnd(err error) error {
	if s.index != nil && errors.Is(err, io.EOF) {
		return fmt.Errorf("%s has no graph at --index %d, which counts from 0", s.name, *s.index)
	}
	return err
}

// Close closes the file, if there is one.
func (s *source) Close() error { return s.graphs.Close() }

// describe says in a line what the graphs read so far took from the file.
func (s *source) describe() string { return s.graphs.Describe() }

// each visits the graphs that are left.
func (s *source) each(visit func(*graph.Graph) error) error {
	for {
		g, err := s.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(g)
		}
		if err != nil {
			return err
		}
	}
}

// only returns the graph of a source that must hold exactly one.
func (s *source) only() (*graph.Graph, error) {
	g, err := s.Next()
	if err != nil {
		return nil, err
	}
	switch err := s.Skip(); {
	case err == nil:
		return nil, fmt.Errorf("%s holds more than one graph, and one is needed: pick it with --index", s.name)
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return g, nil
}

// loadOne returns the only graph of a GRAPH.
func (a *app) loadOne(ctx context.Context, arg string, in *inputFlags) (*graph.Graph, error) {
	s, err := a.open(ctx, arg, in)
	if err != nil {
		return nil, err
	}
	g, err := s.only()
	return g, errors.Join(err, s.Close())
}

// generated yields the one graph of a family.
type generated struct{ g *graph.Graph }

// openFamily makes each edge two arcs if asked to, as a file's reader would.
func openFamily(ctx context.Context, spec string, seed uint64, directed bool) (*generated, error) {
	g, err := generate(ctx, spec, seed)
	if err != nil || !directed {
		return &generated{g}, err
	}
	b := graph.NewBuilder(g.Order())
	b.SetDirected(true)
	b.Grow(2 * g.Size())
	for e := range g.Edges() {
		b.AddEdge(e.From, e.To)
		b.AddEdge(e.To, e.From)
	}
	g, err = b.Build()
	return &generated{g}, err
}

func (f *generated) Next() (*graph.Graph, error) {
	g := f.g
	if f.g = nil; g == nil {
		return nil, io.EOF
	}
	return g, nil
}

func (f *generated) Skip() error {
	_, err := f.Next()
	return err
}

func (*generated) Describe() string { return "generated" }
func (*generated) Close() error     { return nil }
