package format

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/graph"
)

const chunkSize = 1 << 16

// A Reader yields the graphs of one file, one at a time.
type Reader struct {
	name    string
	options Options
	input   *bufio.Reader
	closer  io.Closer
	line    int
	done    bool
}

// NewReader reads from r. The name goes into messages.
func NewReader(ctx context.Context, r io.Reader, name string, options Options) *Reader {
	return &Reader{name: name, options: options, input: bufio.NewReaderSize(&interruptible{ctx: ctx, source: r}, chunkSize)}
}

// Open reads from a file.
func Open(ctx context.Context, path string, options Options) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := NewReader(ctx, file, path, options)
	r.closer = file
	return r, nil
}

// ReadFile returns every graph of a file.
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

// Close closes the file, if Open opened one.
func (r *Reader) Close() error {
	if r.closer == nil {
		return nil
	}
	return r.closer.Close()
}

// Describe says in a line what has been taken from the file.
func (r *Reader) Describe() string { return string(r.options.Format) }

// Skip passes over a graph.
func (r *Reader) Skip() error {
	_, err := r.Next()
	return err
}

// Next returns the next graph, or io.EOF after the last.
func (r *Reader) Next() (*graph.Graph, error) {
	if r.done {
		return nil, io.EOF
	}
	if r.options.Format == "" {
		head, err := r.input.Peek(4096)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		first, _, _ := bytes.Cut(head, []byte("\n"))
		switch {
		case bytes.IndexByte(head, 0) >= 0:
			r.options.Format = MIVIA
		case regexp.MustCompile(`(?m)^p (edge|col) `).Match(head):
			r.options.Format = DIMACS
		case !bytes.ContainsAny(first, " \t,"):
			r.options.Format = Graph6
		default:
			r.options.Format = EdgeList
		}
	}
	r.done = r.options.Format != Graph6
	g, err := map[Format]func() (*graph.Graph, error){Graph6: r.graph6, MIVIA: r.mivia, DIMACS: r.edges, EdgeList: r.edges}[r.options.Format]()
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s:%d: %w", r.name, r.line, err)
	}
	return g, err
}

func (r *Reader) nextLine() ([]byte, error) {
	for {
		line, err := r.input.ReadBytes('\n')
		r.line++
		if line = bytes.TrimSpace(line); len(line) > 0 {
			return line, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *Reader) graph6() (*graph.Graph, error) {
	line, err := r.nextLine()
	if err != nil {
		return nil, err
	}
	n, body, err := decodeOrder(bytes.TrimPrefix(line, []byte(">>graph6<<")))
	if err != nil {
		return nil, err
	}
	if err := checkBits(body, n*(n-1)/2); err != nil {
		return nil, err
	}
	return decodeGraph6(int(n), body), nil
}

func (r *Reader) mivia() (*graph.Graph, error) {
	var err error
	word := func() int {
		var w uint16
		if err == nil && binary.Read(r.input, binary.LittleEndian, &w) != nil {
			err = io.ErrUnexpectedEOF
		}
		return int(w)
	}
	b := graph.NewBuilder(word())
	b.SetDirected(true)
	for u := range b.Order() {
		for range word() {
			b.AddEdge(u, word())
		}
	}
	if err != nil {
		return nil, err
	}
	return b.Build()
}

func (r *Reader) edges() (*graph.Graph, error) {
	b := graph.NewBuilder(0)
	index, seen := map[string]int{}, map[[2]int]bool{}
	vertex := func(name string) int {
		if _, ok := index[name]; !ok {
			index[name] = b.AddVertices(1)
			b.SetName(index[name], name)
		}
		return index[name]
	}
	for {
		line, err := r.nextLine()
		if errors.Is(err, io.EOF) {
			return b.Build()
		} else if err != nil {
			return nil, err
		}
		f := strings.Fields(strings.ReplaceAll(string(line), ",", " "))
		if r.options.Format == DIMACS && len(f) > 2 {
			switch f[0] {
			case "p":
				n, _ := strconv.Atoi(f[2])
				for v := range n {
					vertex(strconv.Itoa(v + 1))
				}
			case "n":
				if !r.options.IgnoreLabels {
					b.SetLabel(vertex(f[1]), f[2])
				}
			}
		}
		if line[0] == '#' || r.options.Format == DIMACS && line[0] != 'e' {
			continue
		}
		if r.options.Format == DIMACS {
			f = f[1:]
		}
		if len(f) < 2 {
			return nil, errors.New("expected two vertices")
		}
		e := graph.Edge{From: vertex(f[0]), To: vertex(f[1]), Weight: 1}
		if len(f) > 2 {
			if e.Weight, err = strconv.ParseFloat(f[2], 64); err != nil || math.IsNaN(e.Weight) {
				return nil, fmt.Errorf("expected a finite weight, found %q", f[2])
			}
		}
		if key := [2]int{min(e.From, e.To), max(e.From, e.To)}; !seen[key] {
			seen[key] = true
			b.Add(e)
		}
	}
}
