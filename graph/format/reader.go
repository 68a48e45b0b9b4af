package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/csr"
)

// A decoder returns the next graph of a file, or io.EOF. With skip set it may
// return nil in place of the graph.
type decoder func(skip bool) (*csr.Data, error)

// once adapts the parser of a format that holds one graph.
func once(read func(*input) (*csr.Data, error)) func(*input) decoder {
	return func(in *input) decoder {
		done := false
		return func(bool) (*csr.Data, error) {
			if done {
				return nil, io.EOF
			}
			done = true
			return read(in)
		}
	}
}

// A Reader yields the graphs of one file in order. It is not safe for
// concurrent use.
type Reader struct {
	in     *input
	decode decoder // nil until the format is known
	closer io.Closer
	graphs int
	err    error
}

// NewReader reads from r until the context ends, even if r blocks. The name
// goes into messages, and its extension helps to detect the format.
func NewReader(ctx context.Context, r io.Reader, name string, options Options) *Reader {
	return &Reader{in: newInput(ctx, r, name, options)}
}

// Open reads from a file, or from the folder of a TU data set.
func Open(ctx context.Context, path string, options Options) (*Reader, error) {
	if options.Format == "" && isTU(path) {
		options.Format = TU
	}
	file, err := openFile(ctx, path)
	if err != nil {
		return nil, err
	}
	r := NewReader(ctx, file, path, options)
	r.closer, r.in.onDisk = file, true
	return r, nil
}

// openFile does not outwait the context for a named pipe to get a writer.
func openFile(ctx context.Context, path string) (*os.File, error) {
	file, err := await.Call(ctx, func() (*os.File, error) { return os.Open(path) })
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read %s: %w", path, inner.Err)
	}
	return file, err
}

// ReadFile returns every graph of a file. There is at least one.
func ReadFile(path string, options Options) ([]*graph.Graph, error) {
	r, err := Open(context.Background(), path, options)
	if err != nil {
		return nil, err
	}
	var graphs []*graph.Graph
	for {
		g, err := r.Next()
		if errors.Is(err, io.EOF) {
			return graphs, r.Close()
		}
		if err != nil {
			return nil, errors.Join(err, r.Close())
		}
		graphs = append(graphs, g)
	}
}

// Next returns the next graph, or io.EOF after the last. A file without any
// graph is an error. After an error, every call returns that error.
func (r *Reader) Next() (*graph.Graph, error) {
	d, err := r.advance(false)
	if err != nil {
		return nil, err
	}
	r.in.report.add(d)
	return seal(d), nil
}

// Skip is Next without the graph. In nauty's formats it checks the line and
// builds nothing.
func (r *Reader) Skip() error {
	_, err := r.advance(true)
	return err
}

func (r *Reader) advance(skip bool) (*csr.Data, error) {
	if r.err != nil {
		return nil, r.err
	}
	d, err := r.parse(skip)
	switch {
	case r.in.lines.failure != nil:
		// To the parser, a failure to read looked like the end of the file.
		err = r.in.errorAt(r.in.lines.number+1, "%w", r.in.lines.failure)
	case r.graphs == 0 && errors.Is(err, io.EOF):
		err = r.in.errorAt(0, "expected a graph, but the file holds none")
	}
	r.graphs++
	r.err = err
	return d, err
}

func (r *Reader) parse(skip bool) (*csr.Data, error) {
	if err := r.in.ctx.Err(); err != nil {
		return nil, err
	}
	if r.decode == nil {
		c, err := r.in.start()
		if err != nil {
			return nil, err
		}
		r.in.report.format = c.format
		r.decode = c.open(r.in)
	}
	return r.decode(skip)
}

// Format returns the file's format, once Next or Skip has been called.
func (r *Reader) Format() Format { return r.in.report.format }

// Describe says in a line, for people, what the graphs so far took from the
// file and what they left out.
func (r *Reader) Describe() string { return r.in.report.String() }

// MixedEdges returns how many undirected edges, in the graphs so far, stood
// among arcs. Each has become two arcs.
func (r *Reader) MixedEdges() int { return r.in.report.mixedEdges }

// Close closes the file, if Open opened one.
func (r *Reader) Close() error {
	closer := r.closer
	if r.closer = nil; closer == nil {
		return nil
	}
	return closer.Close()
}

func seal(d *csr.Data) *graph.Graph {
	g := graph.Graph(csr.Seal(d))
	return &g
}
