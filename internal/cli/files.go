package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
)

func (a *app) fileCommands() []*cobra.Command {
	return []*cobra.Command{a.infoCommand(), a.convertCommand(), a.genCommand()}
}

// graphOutput is where and how convert and gen write graphs.
type graphOutput struct {
	path    string // "" or "-" for standard output
	format  format.Format
	shuffle bool
	pairs   bool
}

func (out *graphOutput) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&out.path, "out", "o", "", "the output `file`, if it is not given as OUT")
	flags.StringVar((*string)(&out.format), "to", "", "output `format`: graph6, sparse6, digraph6, dimacs, edgelist, csv, tsv, matrix, npy, mtx,\n"+
		"graphml, gml, pajek or dot (default: from the extension, or on standard output one of the first three)")
	flags.BoolVar(&out.shuffle, "shuffle", false, "put each graph's vertices in a random order, by --seed")
	flags.BoolVar(&out.pairs, "pairs", false, "follow each graph with a shuffled copy, as sweep --pairs reads them")
}

// setPath takes the optional argument OUT.
func (out *graphOutput) setPath(rest []string) error {
	if len(rest) > 0 && out.path != "" {
		return errors.New("give OUT or --out, not both")
	}
	if len(rest) > 0 {
		out.path = rest[0]
	}
	return nil
}

// writeGraphs writes the graphs that produce yields, and says what was lost.
func (a *app) writeGraphs(ctx context.Context, out *graphOutput, produce func(yield func(*graph.Graph) error) error) (err error) {
	result := struct {
		Graphs int      `json:"graphs"`
		Losses []string `json:"losses"`
	}{Losses: []string{}}
	fill := func(w *format.Writer) error {
		write := func(g *graph.Graph, shuffle bool) error {
			if shuffle {
				g, _ = g.Shuffle(a.seed + uint64(result.Graphs))
			}
			result.Graphs++
			return w.Write(g)
		}
		return produce(func(g *graph.Graph) error {
			if err := write(g, out.shuffle); err != nil || !out.pairs {
				return err
			}
			return write(g, true)
		})
	}

	var losses []string
	switch {
	case out.path != "" && out.path != "-":
		losses, err = format.WriteFile(ctx, out.path, out.format, fill)
	case a.json:
		err = errors.New("--json and the graphs cannot share standard output: name an output file")
	default:
		losses, err = a.printGraphs(ctx, out.format, fill)
	}
	if err != nil {
		return err
	}
	for _, loss := range losses {
		a.notef("warning: %s", loss)
	}
	if !a.json {
		return nil
	}
	result.Losses = append(result.Losses, losses...)
	return a.printJSON(result)
}

func (a *app) printGraphs(ctx context.Context, to format.Format, fill func(*format.Writer) error) (losses []string, err error) {
	if to == format.NPY && isTerminal(a.stdout) {
		return nil, fmt.Errorf("%s is binary: name an output file", to)
	}
	w, err := format.NewWriter(ctx, a.stdout, to)
	if err != nil {
		return nil, err
	}
	if err := fill(w); err != nil {
		return nil, err
	}
	return w.Losses(), w.Close()
}
