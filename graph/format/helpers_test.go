package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
)

// sketch writes a graph by its names, whatever the order of its vertices: edges
// as a-b or a>b with :weight and /label, and isolated or labelled vertices as
// a or a/label.
func sketch(g *graph.Graph) string {
	suffix := func(label string) string {
		if label == "" {
			return ""
		}
		return "/" + label
	}
	var parts []string
	for v := range g.Order() {
		if g.Degree(v)+g.InDegree(v) == 0 || g.Label(v) != "" {
			parts = append(parts, g.Name(v)+suffix(g.Label(v)))
		}
	}
	for e := range g.Edges() {
		u, v := g.Name(e.From), g.Name(e.To)
		part := min(u, v) + "-" + max(u, v)
		if g.Directed() {
			part = u + ">" + v
		}
		if e.Weight != 1 {
			part += fmt.Sprint(":", e.Weight)
		}
		parts = append(parts, part+suffix(e.Label))
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

// reading is all that came of a file.
type reading struct {
	graphs   []*graph.Graph
	format   Format
	warnings string
	err      error
}

func readFrom(source io.Reader, name string, options Options) (result reading) {
	options.Warn = func(message string) { result.warnings += message + "\n" }
	r := NewReader(context.Background(), source, name, options)
	for {
		g, err := r.Next()
		if result.format = r.Format(); err != nil {
			if !errors.Is(err, io.EOF) {
				result.err = err
			}
			return result
		}
		result.graphs = append(result.graphs, g)
	}
}

func read(text, name string, options Options) reading {
	return readFrom(strings.NewReader(text), name, options)
}

func (r reading) sketch() string {
	var parts []string
	for _, g := range r.graphs {
		parts = append(parts, sketch(g))
	}
	return strings.Join(parts, " | ")
}

// A sampleFile is a file with the graphs that it holds.
type sampleFile struct {
	text, want string
	name       string // "" for a file without an extension
	options    Options
	warns      string // part of the warning; "" if there must be none
}

func checkFiles(t *testing.T, files []sampleFile) {
	t.Helper()
	for _, f := range files {
		got := read(f.text, f.name, f.options)
		if got.err != nil || got.sketch() != f.want {
			t.Errorf("%q read as %s:\n got %q, %v\nwant %q", f.text, got.format, got.sketch(), got.err, f.want)
		} else if !strings.Contains(got.warnings, f.warns) || f.warns == "" && got.warnings != "" {
			t.Errorf("%q: got the warnings %q, want %q", f.text, got.warnings, f.warns)
		}
	}
}

func write(format Format, graphs ...*graph.Graph) (text string, losses []string, err error) {
	var out bytes.Buffer
	w, err := NewWriter(context.Background(), &out, format)
	if err != nil {
		return "", nil, err
	}
	for _, g := range graphs {
		if err := w.Write(g); err != nil {
			return "", nil, err
		}
	}
	err = w.Close()
	return out.String(), w.Losses(), err
}
