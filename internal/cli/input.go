package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/graph/format"
)

// inputFlags say how to read a GRAPH. The zero value detects everything.
type inputFlags struct{ options format.Options }

func (in *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar((*string)(&in.options.Format), "format", "", "input format (default: from content and extension)")
	flags.BoolVar(&in.options.IgnoreLabels, "ignore-labels", false, "drop vertex and edge labels, such as DIMACS colours")
}

// source yields the graphs of one GRAPH argument.
type source struct {
	name  string // for messages
	group string // the file name less its extensions, or the family

	reader    *format.Reader // nil for a family
	generated *graph.Graph   // a family's graph, until it is taken
}

// open starts on a GRAPH: a file, - for standard input, or a family.
func (a *app) open(ctx context.Context, arg string, in *inputFlags) (*source, error) {
	if arg == "-" {
		const name = "standard input"
		return &source{name: name, group: "stdin", reader: format.NewReader(ctx, a.stdin, name, in.options)}, nil
	}
	if _, err := os.Stat(arg); err != nil && family.IsSpec(arg) {
		g, err := family.Parse(arg, a.seed)
		if err != nil {
			return nil, err
		}
		return &source{name: arg, group: arg, generated: g}, nil
	}
	reader, err := format.Open(ctx, arg, in.options)
	if err != nil {
		return nil, err
	}
	return &source{name: arg, group: groupOf(arg), reader: reader}, nil
}

func groupOf(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Next returns the next graph, or io.EOF after the last.
func (s *source) Next() (*graph.Graph, error) {
	if s.reader != nil {
		return s.reader.Next()
	}
	g := s.generated
	if g == nil {
		return nil, io.EOF
	}
	s.generated = nil
	return g, nil
}

// Skip is Next without the graph, which for a catalogue is never built.
func (s *source) Skip() error {
	if s.reader != nil {
		return s.reader.Skip()
	}
	_, err := s.Next()
	return err
}

// Close closes the file, if there is one.
func (s *source) Close() error {
	if s.reader != nil {
		return s.reader.Close()
	}
	return nil
}

// describe says in a line what the graphs read so far took from the file.
func (s *source) describe() string {
	if s.reader != nil {
		return s.reader.Describe()
	}
	return "generated"
}

// only returns the graph of a source that must hold exactly one.
func (s *source) only() (*graph.Graph, error) {
	g, err := s.Next()
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s holds no graph", s.name)
	}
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
