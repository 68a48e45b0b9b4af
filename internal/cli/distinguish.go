package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/certificate"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/runfolder"
)

type distinguishFlags struct {
	runFlags
	input     inputFlags
	name      string
	options   certificate.Options
	list      bool
	write, to string
}

func (a *app) distinguishCommands() []*cobra.Command {
	var f distinguishFlags
	cmd := &cobra.Command{
		Use:   "distinguish GRAPH...",
		Short: "Split a catalogue into the classes that a certificate cannot tell apart",
		Long: `distinguish computes a certificate of each graph and counts the pairs that
share one. Several GRAPHs are read as one catalogue.

  ctqw               moduli of the continuous walk's propagator
  qiang1             amplitudes with loops on each set of --k vertices
  bosons             ctqw for --particles bosons, with an --interaction
  fermions           ctqw for --particles fermions
  douglas-wang       Grover walk with phases on each pair of vertices
  support-cube       spectrum of the positive support of three Grover steps
  colour-refinement  1-dimensional Weisfeiler-Leman
  wl2                2-dimensional Weisfeiler-Leman
  complete           the true isomorphism classes

Arithmetic is exact unless --float is given, and --seed changes nothing.`,
		Example: `  qwbench distinguish srg.g6 --certificate qiang1 --k 3 --list
  qwbench distinguish srg.g6 --certificate bosons --interaction 1
  qwbench distinguish graphs.g6 --certificate complete --write distinct.g6`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("distinguish needs a catalogue: give a file of graphs, or - for standard input")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, name := range []string{"k", "particles", "steps", "time", "max-work"} {
				if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "0" {
					return fmt.Errorf("--%s is 0: give a positive number", name)
				}
			}
			if f.out != "" || f.shard != runfolder.Whole {
				return a.distinguishShard(cmd, args, &f)
			}
			return a.distinguish(cmd.Context(), args, &f)
		},
	}
	f.input.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.name, "certificate", "complete", "the certificate, from the list above")
	flags.IntVar(&f.options.K, "k", 0, "qiang1: vertices that get a loop (default 1)")
	flags.IntVar(&f.options.Particles, "particles", 0, "number of bosons (default 2) or fermions (default 3)")
	flags.Float64Var(&f.options.Interaction, "interaction", 0, "bosons: energy of each pair on one vertex")
	flags.IntVar(&f.options.Steps, "steps", 0, "douglas-wang: length of the walk (default: twice the diameter, plus 4)")
	flags.BoolVar(&f.options.Float, "float", false, "ctqw, bosons, fermions: evolve literally, in floating point on --backend")
	flags.Float64Var(&f.options.Time, "time", 0, "with --float: the time (default: max(1, n/4) + 0.137)")
	flags.Float64Var(&f.options.MaxWork, "max-work", 0, "refuse a graph that needs more operations than this (default 1e13)")
	flags.BoolVar(&f.list, "list", false, "show the graphs that share a class")
	flags.StringVar(&f.write, "write", "", "write the first graph of each class to this file, or - for standard output")
	flags.StringVar(&f.to, "to", "", "format of --write (default: from its extension)")
	f.register(cmd)
	return []*cobra.Command{cmd}
}

// distinguishReport is the result as --json prints it.
type distinguishReport struct {
	Certificate   string          `json:"certificate"`
	Exact         bool            `json:"exact"`
	Graphs        int             `json:"graphs"`
	Classes       int             `json:"classes"`
	LargestClass  int             `json:"largest_class"`
	ConfusedPairs int64           `json:"confused_pairs"`
	Confused      [][]int         `json:"confused,omitzero"`
	Sources       []cataloguePart `json:"sources"`
	Seconds       float64         `json:"seconds"`

	// Complete is false if a run folder lacks records, and Missing names their shards.
	Complete bool            `json:"complete"`
	Missing  []runfolder.Gap `json:"missing_shards,omitempty"`
}

func (r *distinguishReport) take(classes *certificate.Classes, list bool) {
	r.Graphs, r.Classes = classes.Graphs, classes.Classes
	r.LargestClass, r.ConfusedPairs = classes.Largest, classes.ConfusedPairs
	if list {
		r.Confused = append([][]int{}, classes.Confused...)
	}
}

// cataloguePart is one GRAPH argument, and the index of its first graph.
type cataloguePart struct {
	Name  string `json:"name"`
	First int    `json:"first"`
}

func (a *app) distinguish(ctx context.Context, args []string, f *distinguishFlags) error {
	c, err := a.newCertificate(f)
	if err != nil {
		return err
	}
	start, bar := time.Now(), a.newProgress(-1, "graphs")
	defer bar.finish()
	report := distinguishReport{Certificate: c.String(), Exact: !f.options.Float, Complete: true}

	err = a.writeRepresentatives(ctx, args, f, func(keep func(*graph.Graph) error) error {
		classes, err := c.Classify(ctx, a.readCatalogue(ctx, args, &f.input, &report.Sources), certificate.ClassifyOptions{
			Threads: a.threads,
			List:    f.list,
			Visit: func(e certificate.Entry) error {
				if bar.add(1); e.First {
					return keep(e.Graph)
				}
				return nil
			},
		})
		if err != nil {
			return report.explain(err)
		}
		report.take(classes, f.list)
		return nil
	})
	if err != nil {
		return err
	}
	bar.finish()
	report.Seconds = time.Since(start).Seconds()
	if f.write == "-" {
		return report.write(a.stderr, a.json)
	}
	return report.write(a.stdout, a.json)
}

func (a *app) newCertificate(f *distinguishFlags) (*certificate.Certificate, error) {
	options := f.options
	options.Tier = a.backend.tier
	var err error
	// A graph at a time on each thread: the backend's own threads would only compete.
	if options.Backend, err = a.openBackend(1); err != nil {
		return nil, err
	}
	c, err := certificate.New(f.name, options)
	if err == nil && !options.Float && a.backend.name != "cpu" {
		a.notef("--backend %s is not used: exact certificates run on the CPU, and only --float runs on the backend", a.backend.name)
	}
	return c, err
}

// readCatalogue yields the graphs of all the arguments, and records where each begins.
func (a *app) readCatalogue(ctx context.Context, args []string, in *inputFlags, parts *[]cataloguePart) iter.Seq2[*graph.Graph, error] {
	return func(yield func(*graph.Graph, error) bool) {
		index := 0
		for _, arg := range args {
			s, err := a.open(ctx, arg, in)
			if err != nil {
				yield(nil, err)
				return
			}
			*parts = append(*parts, cataloguePart{s.name, index})
			g, err := s.Next()
			for ; err == nil; g, err = s.Next() {
				if index++; !yield(g, nil) {
					_ = s.Close() // the pass has failed for another reason
					return
				}
			}
			if errors.Is(err, io.EOF) {
				err = nil
			}
			if err = errors.Join(err, s.Close()); err != nil {
				yield(nil, err)
				return
			}
		}
	}
}

// locate returns the source of a graph, and its index there.
func (r *distinguishReport) locate(index int) (name string, within int) {
	for _, part := range r.Sources {
		if part.First <= index {
			name, within = part.Name, index-part.First
		}
	}
	return name, within
}

// explain names the file of a graph that failed, and the flag that mends it.
func (r *distinguishReport) explain(err error) error {
	failed, ok := errors.AsType[*certificate.GraphError](err)
	if !ok {
		return err
	}
	name, within := r.locate(failed.Index)
	return withMend(fmt.Errorf("%s, graph %d: %w", name, within, failed.Err))
}

// withMend adds to a certificate's refusal the flags that avoid it.
func withMend(err error) error {
	switch {
	case errors.Is(err, certificate.ErrUnsupported):
		return fmt.Errorf("%w (--undirected, --ignore-weights and --ignore-labels drop them)", err)
	case errors.Is(err, certificate.ErrTooMuchWork):
		return fmt.Errorf("%w (--max-work raises it)", err)
	}
	return err
}

func (r *distinguishReport) write(w io.Writer, asJSON bool) error {
	if asJSON {
		return writeJSON(w, r)
	}
	var text strings.Builder
	pairs := int64(r.Graphs) * int64(r.Graphs-1) / 2
	fmt.Fprintf(&text, "certificate     %s\ngraphs          %d\nclasses         %d\nlargest class   %d\nconfused pairs  %d of %d\n",
		r.Certificate, r.Graphs, r.Classes, r.LargestClass, r.ConfusedPairs, pairs)
	if !r.Complete {
		text.WriteString("\nIncomplete: these are the classes of the graphs that were finished.\n")
	}
	if len(r.Confused) > 0 {
		text.WriteString("\nGraphs that share a class, counted from 0:\n")
	}
	for _, class := range r.Confused {
		for _, index := range class {
			if name, within := r.locate(index); len(r.Sources) > 1 {
				fmt.Fprintf(&text, " %s[%d]", name, within)
			} else {
				fmt.Fprintf(&text, " %d", index)
			}
		}
		text.WriteByte('\n')
	}
	_, err := io.WriteString(w, text.String())
	return err
}
