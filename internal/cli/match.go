package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/emms"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/plot"
	"github.com/qwbench/qwbench/internal/report"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
)

type matchCommand struct {
	*app
	in                     inputFlags
	method, probe, picture string
	marks, k, pair         int
	trace, distance        bool

	graphs [2]*graph.Graph
	answer matchAnswer
}

// matchAnswer is what --json prints.
type matchAnswer struct {
	Verdict iso.Verdict `json:"verdict"`
	Proven  bool        `json:"proven"`
	Method  string      `json:"method"`
	Reason  string      `json:"reason"`
	Seconds float64     `json:"seconds"`
	Mapping [][2]string `json:"mapping"`
	Inputs  []string    `json:"inputs"`

	Distance  *float64     `json:"distance,omitempty"`
	Alignment [][2]string  `json:"alignment,omitempty"`
	Trace     []namedTrial `json:"trace,omitempty"`
}

type namedTrial struct {
	Pair     [2]string   `json:"pair"`
	Marked   [][2]string `json:"marked"`
	Accepted bool        `json:"accepted"`
}

func (a *app) newMatchCommand() *cobra.Command {
	c := &matchCommand{app: a}
	cmd := &cobra.Command{
		Use:   "match {A B | FILE}",
		Short: "Find an isomorphism between two graphs",
		Long: `Find an isomorphism between two graphs, or between the two in one file.

The exit status is 0 for isomorphic, 1 for not-isomorphic, 3 for undecided and
2 for an error. Without --method, a flag that walkmatch lacks picks the first
method that has it: --trace, --probe and --marks pick isomarking.`,
		Example: `  qwbench match a.g6 b.g6
  qwbench match rook:4 shrikhande
  qwbench match cycle:5 circulant:5,2 --method isomarking --trace`,
		Args: wantArgs(1, 2, "two graphs, or one file that holds two"),
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.method, "method", "walkmatch", "one of "+methodNames(""))
	flags.StringVar(&c.probe, "probe", "green", "how to read the walk: green, exact or time")
	flags.IntVar(&c.marks, "marks", isomarking.DefaultMarks, "marking types, for isomarking")
	flags.IntVar(&c.k, "k", 1, "vertices that get a loop at a time, for qiang1")
	flags.BoolVar(&c.trace, "trace", false, "show each trial")
	flags.BoolVar(&c.distance, "distance", false, "also give Emms's distance and cheapest assignment")
	flags.IntVar(&c.pair, "pair", 0, "which pair of a file of many to match, from 0")
	flags.StringVar(&c.picture, "plot", "", "draw the graphs and their mapping in this .png, .svg or .pdf `file`")
	c.in.register(cmd)
	return cmd
}

func (c *matchCommand) run(cmd *cobra.Command, args []string) error {
	ctx, out := cmd.Context(), bufio.NewWriter(c.stdout)
	method, err := c.chooseMethod(cmd.Flags().Changed, out)
	if err != nil {
		return err
	}
	c.answer = matchAnswer{Method: method.Name(), Mapping: [][2]string{}, Inputs: []string{}}

	var result iso.Result
	err = c.load(ctx, args, cmd.Flags().Changed("pair"))
	drawing := plot.Match{A: c.graphs[0], B: c.graphs[1], NameA: args[0], NameB: args[len(args)-1]}
	if err == nil && c.picture != "" {
		err = drawing.Check(c.picture)
	}
	if err == nil {
		start := time.Now()
		result, err = method.Match(ctx, c.graphs[0], c.graphs[1])
		c.answer.Seconds = time.Since(start).Seconds()
	} else {
		result, err = iso.Abort(err)
	}
	if err == nil && c.distance && ctx.Err() == nil {
		if err = c.align(ctx, method); stoppedBy(ctx, err) {
			c.notef("%s, before the distance was found", c.explain(err))
			err = nil // the verdict stands
		}
	}
	if err != nil {
		return err
	}

	c.answer.Verdict, c.answer.Proven, c.answer.Reason = result.Verdict, result.Proven, result.Reason
	c.answer.Mapping = c.named(result.Mapping)
	c.status = map[iso.Verdict]int{iso.NotIsomorphic: statusNotIsomorphic, iso.Undecided: statusUndecided}[result.Verdict]
	if err := c.print(out); err != nil || c.picture == "" || ctx.Err() != nil {
		return err
	}
	drawing.Mapping, drawing.Title = result.Mapping, result.Verdict.String()+" ("+method.Name()+")"
	return drawing.Save(ctx, c.picture)
}

func (c *matchCommand) chooseMethod(given func(string) bool, out *bufio.Writer) (iso.Method, error) {
	if !given("method") {
		for _, kind := range slices.Backward(methodKinds()) {
			if slices.ContainsFunc(kind.flags, given) && (kind.has("k") || !given("k")) {
				c.method = kind.name
			}
		}
	}
	kind, err := findMethod(c.method)
	if err = cmp.Or(err, atLeastOne("marks", c.marks), atLeastOne("k", c.k)); err != nil {
		return nil, err
	}
	s := settings{seed: c.seed, marks: c.marks, k: c.k}
	if s.backend, err = c.openBackend(c.threads); err != nil {
		return nil, err
	}
	if s.probe, err = s.findProbe(c.probe); err != nil {
		return nil, err
	}
	if c.trace {
		s.trace = func(t iso.Trial) { c.showTrial(out, t) }
	}
	c.noteUnused(given, kind)
	c.noteBackendUse([]string{c.probe}, kind)
	return kind.build(s), nil
}

// load reads the two graphs.
func (c *matchCommand) load(ctx context.Context, args []string, pairGiven bool) error {
	switch {
	case len(args) == 1:
		return c.read(ctx, args[0], func(s *source) error { return c.readPair(s, pairGiven) })
	case pairGiven:
		return errors.New("--pair picks from one file of many graphs, and two were given")
	case args[0] == "-" && args[1] == "-":
		return errors.New("standard input can be read only once: give a single - for a stream of two graphs")
	}
	for i, arg := range args {
		err := c.read(ctx, arg, func(s *source) (err error) {
			c.graphs[i], err = s.only()
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// read opens a GRAPH for take, and notes what was taken from it.
func (c *matchCommand) read(ctx context.Context, arg string, take func(*source) error) error {
	s, err := c.open(ctx, arg, &c.in)
	if err != nil {
		return err
	}
	if err = take(s); err == nil {
		c.answer.Inputs = append(c.answer.Inputs, s.name+": "+s.describe())
	}
	return errors.Join(err, s.Close())
}

func (c *matchCommand) readPair(s *source, pairGiven bool) (err error) {
	if c.pair < 0 {
		return fmt.Errorf("--pair is %d: pairs count from 0", c.pair)
	}
	for count := 0; count/2 <= c.pair; count++ {
		if count/2 < c.pair {
			err = s.Skip()
		} else {
			c.graphs[count%2], err = s.Next()
		}
		if errors.Is(err, io.EOF) {
			return fmt.Errorf("%s holds too few graphs (%d) for pair %d: give two files, or one with two graphs", s.name, count, c.pair)
		}
		if err != nil {
			return err
		}
	}
	if pairGiven {
		return nil
	}
	if err = s.Skip(); err == nil {
		return fmt.Errorf("%s holds more than two graphs: pick two with --pair, or match them all with sweep --pairs", s.name)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// align adds the distance, if the method has one.
func (c *matchCommand) align(ctx context.Context, method iso.Method) error {
	aligner, ok := method.(interface {
		Align(ctx context.Context, g, h *graph.Graph) (emms.Alignment, error)
	})
	if !ok {
		return nil
	}
	alignment, err := aligner.Align(ctx, c.graphs[0], c.graphs[1])
	if err == nil {
		c.answer.Distance, c.answer.Alignment = &alignment.Distance, c.named(alignment.Mapping)
	}
	return err
}

func (c *matchCommand) names(u, v int) [2]string {
	return [2]string{c.graphs[0].Name(u), c.graphs[1].Name(v)}
}

// named lists a mapping in the user's names.
func (c *matchCommand) named(f []int) [][2]string {
	pairs := make([][2]string, 0, len(f))
	for u, v := range f {
		if v >= 0 {
			pairs = append(pairs, c.names(u, v))
		}
	}
	return pairs
}

func arrow(pair [2]string) string { return pair[0] + " -> " + pair[1] }

// showTrial leaves any error in out, whose last Flush reports it.
func (c *matchCommand) showTrial(out *bufio.Writer, t iso.Trial) {
	trial := namedTrial{Pair: c.names(t.U, t.V), Marked: [][2]string{}, Accepted: t.Accepted}
	var marked []string
	for i, u := range t.GMarks {
		trial.Marked = append(trial.Marked, c.names(u, t.HMarks[i]))
		marked = append(marked, arrow(trial.Marked[i]))
	}
	if c.json {
		c.answer.Trace = append(c.answer.Trace, trial)
		return
	}
	line := "trial " + arrow(trial.Pair) + ": rejected"
	if t.Accepted {
		line = "trial " + arrow(trial.Pair) + ": accepted"
	}
	if len(marked) > 0 {
		line += " (also marked: " + strings.Join(marked, ", ") + ")"
	}
	if _, _ = out.WriteString(line + "\n"); t.Accepted {
		_ = out.Flush()
	}
}

func (c *matchCommand) print(out *bufio.Writer) error {
	a := c.answer
	if c.json {
		return c.printJSON(a)
	}
	lines := []string{fmt.Sprintf("%s: %s (%s, %s)", a.Verdict, a.Reason, a.Method, report.Duration(a.Seconds))}
	if a.Verdict == iso.NotIsomorphic && !a.Proven {
		lines = append(lines, "This rests on floating point; --probe exact or --method walkmatch gives a proof.")
	}
	lines = append(lines, a.Inputs...)
	pairs := a.Mapping
	if a.Distance != nil {
		lines, pairs = append(lines, fmt.Sprintf("distance %.6g, by this assignment:", *a.Distance)), a.Alignment
	}
	for _, pair := range pairs {
		lines = append(lines, arrow(pair))
	}
	for _, line := range lines {
		_, _ = out.WriteString(line + "\n") // Flush reports any error
	}
	return out.Flush()
}
