package plot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/lattice"
)

// Kind is a way to show a walk.
type Kind string

// The kinds. The first three show one time: the last, or in a GIF each in turn.
const (
	Distribution Kind = "distribution" // a bar for each vertex
	Lattice      Kind = "lattice"      // an image of a two-dimensional grid or torus
	Network      Kind = "graph"        // the graph, coloured by probability
	HeatMap      Kind = "heatmap"      // time against vertex
	Curve        Kind = "curve"        // quantities against time
)

// Walk describes the picture of a series of rows.
type Walk struct {
	Kind   Kind // empty for the one that suits the rest
	Format Format
	Title  string
	Graph  *graph.Graph

	// There are Rows rows, whose keys go evenly from First to Last. Key names
	// them, such as "time", and is empty for a single row without one.
	Key         string
	Rows        int
	First, Last float64
	KeyName     func(int) string // if set, the keys are whole numbers with these names

	// Curves names the values of a row. Without it they are the probabilities
	// of the vertices.
	Curves   []string
	MarkPeak bool // on the first curve
}

// Recorder builds a picture from a stream of rows, in bounded memory.
type Recorder struct {
	walk Walk
	done int

	snapshot func(p []float64) figure // for a kind that shows one time
	last     figure
	film     *film
	field    *field
	curves   []curve
}

// Record checks that the picture can be made, and starts it.
func Record(ctx context.Context, w Walk) (*Recorder, error) {
	if w.Kind == "" {
		w.Kind = w.suitableKind()
	}
	r := &Recorder{walk: w}
	switch w.Kind {
	case Distribution:
		r.snapshot = func(p []float64) figure { return distributionFigure(w.vertexAxis(), p) }
	case Lattice:
		l := lattice.Detect(csr.Of(w.Graph))
		if len(l) != 2 {
			return nil, errors.New("a lattice picture needs a two-dimensional grid or torus, numbered row by row")
		}
		r.snapshot = func(p []float64) figure { return latticeFigure(l[0].Side, l[1].Side, p) }
	case Network:
		if err := checkSize(w.Graph); err != nil {
			return nil, err
		}
		at, err := layout(ctx, w.Graph)
		if err != nil {
			return nil, err
		}
		r.snapshot = network{w.Graph, at}.figure
	case HeatMap:
		r.field = newField(w.Rows, w.Graph.Order())
	case Curve:
		r.curves = slices.Repeat([]curve{{count: w.Rows}}, len(w.Curves))
	default:
		return nil, fmt.Errorf("there is no picture %q: choose distribution, heatmap, lattice, curve or graph", w.Kind)
	}
	switch {
	case w.Kind == Curve && w.Curves == nil:
		return nil, errors.New("a curve shows a quantity such as success or spread: observe one")
	case w.Kind != Curve && w.Curves != nil:
		return nil, fmt.Errorf("a %s picture shows the probabilities of the vertices: observe those, or draw a curve", w.Kind)
	case r.snapshot == nil && w.Rows < 2:
		return nil, fmt.Errorf("a %s picture needs a grid of times, such as 0:10:0.1", w.Kind)
	case r.snapshot == nil && w.Format == GIF:
		return nil, fmt.Errorf("a %s picture does not move: use .png, .svg or .pdf", w.Kind)
	case w.Format == GIF:
		r.film = newFilm()
	}
	return r, nil
}

func (w Walk) suitableKind() Kind {
	if w.Curves != nil {
		return Curve
	}
	if w.Rows > 1 && w.Format != GIF {
		return HeatMap
	}
	switch dimensions := len(lattice.Detect(csr.Of(w.Graph))); {
	case dimensions == 2:
		return Lattice
	case dimensions != 1 && w.Graph.Order() <= 300 && w.Graph.Size() <= 1500:
		return Network
	}
	return Distribution
}

func (w Walk) vertexAxis() axis { return indexAxis("vertex", w.Graph.Order(), w.Graph.Name) }

// Add takes the next row. It asks for the values only if they are drawn, and
// does not keep them.
func (r *Recorder) Add(key float64, values func() []float64) {
	w, i := r.walk, r.done
	r.done++
	switch {
	case r.field != nil && w.Last < w.First:
		r.field.set(w.Rows-1-i, values())
	case r.field != nil:
		r.field.set(i, values())
	case r.curves != nil:
		for j, value := range values() {
			r.curves[j].add(i, plotter.XY{X: key, Y: value})
		}
	case r.done == w.Rows || r.film != nil && shows(i, w.Rows):
		r.last = r.snapshot(slices.Clone(values()))
		if r.last.title = w.Title; w.Key != "" {
			r.last.title += fmt.Sprintf(", %s %.8g", w.Key, key)
		}
		if r.film != nil {
			r.film.add(r.last)
		}
	}
}

// Write writes the picture, once all the rows are in.
func (r *Recorder) Write(out io.Writer) error {
	w, f := r.walk, r.last
	keys := axis{label: w.Key, low: min(w.First, w.Last), high: max(w.First, w.Last), name: w.KeyName}
	switch {
	case r.film != nil:
		return r.film.write(out)
	case r.field != nil:
		half := (keys.high - keys.low) / float64(w.Rows-1) / 2
		keys.low, keys.high = keys.low-half, keys.high+half
		f = r.field.figure(wideWidth+40, wideHeight, w.vertexAxis(), keys, r.field.scale(0.004))
		f.title = w.Title
	case r.curves != nil:
		f = curvesFigure(keys, w.Curves, r.curves, w.MarkPeak)
		f.title = w.Title
	}
	return f.write(out, w.Format)
}
