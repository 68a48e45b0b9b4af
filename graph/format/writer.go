package format

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/atomicfile"
	"github.com/qwbench/qwbench/internal/csr"
)

// An encoder appends a graph to the Writer's text.
type encoder func(*Writer, *csr.Data) error

// A Writer writes graphs in one format. It is not safe for concurrent use.
type Writer struct {
	ctx     context.Context
	out     io.Writer
	codec   *codec
	adapt   bool // choose among nauty's formats for each graph
	commas  bool // a matrix goes into a .csv file
	graphs  int
	text    []byte  // not yet passed on
	trailer string  // what Close must add
	keys    feature // the attributes that GraphML has declared
	losses  []string
	err     error
}

// NewWriter writes to out until the context ends. With the zero Format, each
// graph takes the first of graph6, sparse6 and digraph6 that suits it.
func NewWriter(ctx context.Context, out io.Writer, format Format) (*Writer, error) {
	w := &Writer{ctx: ctx, out: out, adapt: format == ""}
	if w.adapt {
		format = Graph6
	}
	var err error
	if w.codec, err = codecOf(format); err != nil {
		return nil, err
	}
	if w.codec.write == nil {
		return nil, fmt.Errorf("%s can be read but not written", w.codec.format)
	}
	return w, nil
}

// WriteFile calls fill to write graphs to a file, and returns the Writer's
// Losses. The zero Format means that of the extension, and a final .gz
// compresses. If anything fails, an existing file stays as it was.
func WriteFile(ctx context.Context, path string, format Format, fill func(*Writer) error) (losses []string, err error) {
	if format == "" {
		format = Format(extension(path))
		if _, err := codecOf(format); err != nil {
			return nil, fmt.Errorf("cannot tell the format of %s from its extension, so give --to: %w", path, err)
		}
	}
	if strings.HasSuffix(strings.ToLower(path), ".bz2") {
		return nil, fmt.Errorf("cannot write %s: bzip2 can only be read, so end the name in .gz", path)
	}
	w, err := NewWriter(ctx, nil, format)
	if err != nil {
		return nil, err
	}
	w.commas = extension(path) == "csv"
	err = atomicfile.Write(path, func(file io.Writer) error {
		finish := func() error { return nil }
		if w.out = file; strings.HasSuffix(strings.ToLower(path), ".gz") {
			packer := gzip.NewWriter(file)
			w.out, finish = packer, packer.Close
		}
		if err := fill(w); err != nil {
			return err
		}
		return errors.Join(w.Close(), finish())
	})
	return w.losses, err
}

// Write adds a graph. After an error, every call returns that error.
func (w *Writer) Write(g *graph.Graph) error {
	if w.err != nil {
		return w.err
	}
	d := csr.Of(g)
	if w.adapt {
		if w.codec, w.err = codecOf(nautyFormatFor(d)); w.err != nil {
			return w.err
		}
	}
	if w.graphs++; w.graphs > 1 && w.codec.holds&catalogue == 0 {
		w.err = fmt.Errorf("%s holds one graph, and there are more: pick one with --index, or write graph6, sparse6, digraph6, graphml or dot", w.codec.format)
		return w.err
	}
	if err := w.codec.write(w, w.fit(d)); err != nil {
		w.err = err
	}
	return w.err
}

// nautyFormatFor leaves graph6, which grows as n², when a line passes a megabyte.
func nautyFormatFor(d *csr.Data) Format {
	switch {
	case d.Directed:
		return Digraph6
	case d.Loops > 0 || d.Parallel || matrixBytes(int64(d.N), false) > max(1e6, 3*int64(d.M)):
		return Sparse6
	}
	return Graph6
}

// fit records what the format cannot hold. An encoder passes that over, except
// for direction, which takes a graph without it.
func (w *Writer) fit(d *csr.Data) *csr.Data {
	lost := featuresOf(d) &^ w.codec.holds
	if lost&direction != 0 {
		bare := *d
		bare.Out.Weights, bare.Out.Labels, bare.In.Weights, bare.In.Labels = nil, nil, nil, nil
		d = underlying(&bare)
	}
	for f := direction; f <= lost && f < catalogue; f <<= 1 {
		if lost&f != 0 {
			w.lose("the output loses %[2]s, which %[1]s cannot hold", w.codec.format, featureNames[f])
		}
	}
	return d
}

// Losses says, in sentences, what the output lacks of the graphs so far, and
// what it takes to read it back.
func (w *Writer) Losses() []string { return slices.Clone(w.losses) }

// Close completes the output. It does not close the underlying writer.
func (w *Writer) Close() error {
	w.text, w.trailer = append(w.text, w.trailer...), ""
	w.flush()
	return w.err
}

func (w *Writer) lose(format string, args ...any) {
	if loss := fmt.Sprintf(format, args...); !slices.Contains(w.losses, loss) {
		w.losses = append(w.losses, loss)
	}
}

func (w *Writer) flush() {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err == nil && len(w.text) > 0 {
		_, w.err = w.out.Write(w.text)
	}
	w.text = w.text[:0]
}

// spill passes the text on once there is enough of it.
func (w *Writer) spill() {
	if len(w.text) >= chunkSize {
		w.flush()
	}
}

func (w *Writer) endLine() {
	w.text = append(w.text, '\n')
	w.spill()
}

func (w *Writer) add(parts ...string) {
	for _, part := range parts {
		w.text = append(w.text, part...)
	}
}

func (w *Writer) line(parts ...string) {
	w.add(parts...)
	w.endLine()
}

func (w *Writer) addInt(n int) { w.text = strconv.AppendInt(w.text, int64(n), 10) }

// addPair writes the ends of an edge, counted from 1.
func (w *Writer) addPair(u, v int) {
	w.addInt(u + 1)
	w.add(" ")
	w.addInt(v + 1)
}

func (w *Writer) addWeight(prefix string, x float64) {
	w.text = appendWeight(append(w.text, prefix...), x)
}

// edges yields the edges of a graph until writing fails.
func (w *Writer) edges(d *csr.Data) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		for e := range seal(d).Edges() {
			if w.err != nil || !yield(e) {
				return
			}
		}
	}
}

// names returns the vertices' names as the format spells them. If it has no
// spelling for one, or two are alike, all the vertices go by their numbers.
func (w *Writer) names(d *csr.Data, spell func(string) (string, bool)) func(v int) string {
	numbered := func(v int) string {
		name, _ := spell(strconv.Itoa(d.FirstNumber + v))
		return name
	}
	if d.Names == nil {
		return numbered
	}
	spelled := make([]string, d.N)
	seen := make(map[string]bool, d.N)
	for v, name := range d.Names {
		var ok bool
		if spelled[v], ok = spell(name); !ok || seen[name] || name == "" || !isText(name) {
			w.lose("%s cannot hold the vertex name %s: the output loses the names", w.codec.format, excerpt(name))
			return numbered
		}
		seen[name] = true
	}
	return func(v int) string { return spelled[v] }
}

// label spells a label, or fails, since labels that ran together would change
// the graph.
func (w *Writer) label(label string, spell func(string) (string, bool)) string {
	spelled, ok := spell(label)
	if (!ok || !isText(label)) && w.err == nil {
		w.err = fmt.Errorf("%s cannot hold the label %s (--ignore-labels drops labels)", w.codec.format, excerpt(label))
	}
	return spelled
}

// isText reports whether a string comes through a text file unchanged.
func isText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' || r == byteOrderMark || r == 0xfffe || r == 0xffff
	})
}
