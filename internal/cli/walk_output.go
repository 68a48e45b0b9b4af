package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/internal/atomicfile"
	"github.com/qwbench/qwbench/internal/plot"
	"github.com/qwbench/qwbench/internal/results"
)

// sink takes the rows of an observation.
type sink struct {
	write  func(sample) error
	finish func() error
}

// deliver runs the observation once, into every output. No file is replaced
// until all of them are complete.
func (a *app) deliver(ctx context.Context, s *simulation, o observation) error {
	f := s.flags
	var sinks []sink
	switch {
	case a.json && f.csv:
		return errors.New("give --json or --csv, not both: --out saves further formats")
	case f.picture != "" && !slices.ContainsFunc(f.out, isPicture):
		return errors.New("--picture chooses the kind of picture: name its file with --out, such as --out walk.png")
	case a.json:
		sinks = append(sinks, dataSink(ctx, a.stdout, results.JSON, o))
	case f.csv:
		sinks = append(sinks, dataSink(ctx, a.stdout, results.CSV, o))
	case len(f.out) == 0:
		sinks = append(sinks, dataSink(ctx, a.stdout, results.Table, o))
	}
	var bar *progress
	if o.Rows > 1 && (sinks == nil || !isTerminal(a.stdout)) {
		bar = a.newProgress(o.Rows, "rows")
		defer bar.finish()
	}

	// Each file stays open around the opening of the next, and the run is innermost.
	var open func(paths []string) error
	open = func(paths []string) error {
		if len(paths) == 0 {
			return drain(o, sinks, bar)
		}
		if err := s.checkOutput(paths[0]); err != nil {
			return err
		}
		return atomicfile.Write(paths[0], func(w io.Writer) error {
			next, err := s.fileSink(ctx, w, paths[0], o)
			if err != nil {
				return fmt.Errorf("--out %s: %w", paths[0], err)
			}
			sinks = append(sinks, next)
			return open(paths[1:])
		})
	}
	return open(f.out)
}

func drain(o observation, sinks []sink, bar *progress) error {
	err := o.run(func(row sample) error {
		for _, to := range sinks {
			if err := to.write(row); err != nil {
				return err
			}
		}
		bar.add(1)
		return nil
	})
	for _, to := range sinks {
		if err == nil {
			err = to.finish()
		}
	}
	return err
}

func isPicture(path string) bool {
	_, ok := plot.FormatOf(path)
	return ok
}

func (s *simulation) checkOutput(path string) error {
	for _, name := range append([]string{s.name}, s.inputs...) {
		if atomicfile.Same(name, path) {
			return fmt.Errorf("--out %s would replace an input of this run: choose another name", path)
		}
	}
	return nil
}

func dataSink(ctx context.Context, w io.Writer, format results.Format, o observation) sink {
	writer := results.NewWriter(ctx, w, format, o.Layout)
	return sink{func(row sample) error { return writer.Write(row.Row) }, writer.Close}
}

func (s *simulation) fileSink(ctx context.Context, w io.Writer, path string, o observation) (sink, error) {
	switch format := results.Format(strings.ToLower(filepath.Ext(path))); format {
	case results.Table, results.CSV, results.JSON, results.NPY:
		return dataSink(ctx, w, format, o), nil
	}
	format, ok := plot.FormatOf(path)
	if !ok {
		return sink{}, errors.New("the name must end in .csv, .json, .npy, .txt, .png, .svg, .pdf or .gif")
	}
	if o.Key == "" && o.Quantities != nil {
		return sink{}, fmt.Errorf("--observe %s has no picture: draw --observe success", o.Observable)
	}
	if o.Observable == "green" {
		return sink{}, errors.New("--observe green has no picture: save it as .npy, .csv or .json")
	}
	picture := plot.Walk{
		Kind: plot.Kind(s.flags.picture), Format: format, Title: s.model.title + " on " + filepath.Base(s.name), Graph: s.graph,
		Key: o.Key, Rows: o.Rows, First: s.times.Start, Last: s.times.At(o.Rows - 1),
		Curves: o.Quantities, MarkPeak: o.Observable == "success",
	}
	switch o.Observable {
	case "mixing":
		picture.Title += ": average mixing matrix"
		picture.First, picture.Last, picture.KeyName = 0, float64(o.Rows-1), s.graph.Name
	case "limiting", "average":
		picture.Title += ": " + o.Observable + " distribution"
	}
	recorder, err := plot.Record(ctx, picture)
	return sink{
		func(row sample) error { recorder.Add(row.Key, row.drawn); return nil },
		func() error { return recorder.Write(w) },
	}, err
}

// basis names each entry of a vector by a tuple of vertices.
func (s *simulation) basis(plural string, parts []string, size int, tuples iter.Seq[[]int]) results.Basis {
	return results.Basis{Plural: plural, Parts: parts, Size: size, Names: func(yield func([]string) bool) {
		names := make([]string, len(parts))
		for tuple := range tuples {
			for i, v := range tuple {
				names[i] = s.graph.Name(v)
			}
			if !yield(names) {
				return
			}
		}
	}}
}

func (s *simulation) vertexBasis() results.Basis {
	n := s.graph.Order()
	return s.basis("vertices", []string{"vertex"}, n, func(yield func([]int) bool) {
		for v := []int{0}; v[0] < n && yield(v); {
			v[0]++
		}
	})
}

func (s *simulation) entryBasis() results.Basis {
	n := s.graph.Order()
	return s.basis("entries", []string{"row", "column"}, n*n, func(yield func([]int) bool) {
		for i := 0; i < n*n && yield([]int{i / n, i % n}); {
			i++
		}
	})
}

// stateBasis is in the order of the amplitudes.
func (s *simulation) stateBasis() results.Basis {
	switch {
	case s.particles != nil:
		return s.basis("configurations", []string{"first", "second", "third"}[:s.flags.particles], s.walk.Dim(), s.particles.Configurations())
	case s.coined != nil:
		return s.basis("arcs", []string{"tail", "head"}, s.walk.Dim(), func(yield func([]int) bool) {
			ends := make([]int, 2)
			for ends[0], ends[1] = range s.coined.Arcs() {
				if !yield(ends) {
					return
				}
			}
		})
	}
	return s.vertexBasis()
}
