package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/experiment"
	"github.com/qwbench/qwbench/internal/footprint"
	"github.com/qwbench/qwbench/internal/report"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/sweep"
	"github.com/qwbench/qwbench/walkmatch"
)

type sweepCommand struct {
	*app
	runFlags
	pairFlags
	methods, probes         words
	marks, ks               numbers
	pairTimeout, memoryTime duration
	jsonl                   bool
}

func (a *app) newSweepCommand() *cobra.Command {
	c := &sweepCommand{
		app:     a,
		methods: words{list: []string{"isomarking", "intuitive", "qiang3", "emms"}},
		probes:  words{list: []string{"green"}},
		marks:   numbers{isomarking.DefaultMarks}, ks: numbers{1},
		memoryTime: duration(5 * time.Second),
	}
	cmd := &cobra.Command{
		Use:   "sweep {GRAPH... | --suite NAME}",
		Short: "Measure methods on many pairs of graphs",
		Long: `Run each method on each graph against a shuffled copy, on all cores, and
print the accuracy, time and memory for each group. Each GRAPH is a group.

Give --probe, --marks or --k several values to sweep a grid of them.

Ctrl-C and --timeout keep what was finished, and give exit status 3. With --out,
the same command resumes.`,
		Example: `  qwbench sweep --suite isomarking
  qwbench sweep graphs.g6 --methods isomarking,walkmatch --jsonl
  qwbench sweep regular:N,3 --sizes 10:50:10 --copies 100 --methods isomarking --marks 1:8
  qwbench sweep catalogue.g6 --out run --shard 0/16`,
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.Var(&c.methods, "methods", "all, or some of "+methodNames(""))
	flags.Var(&c.probes, "probe", "how to read the walk: green, exact or time")
	flags.Var(&c.marks, "marks", "marking types, for isomarking, such as 4 or 1:8")
	flags.Var(&c.ks, "k", "vertices that get a loop at a time, for qiang1")
	flags.Var(&c.pairTimeout, "pair-timeout", "give up on a method and pair after this long")
	flags.Var(&c.memoryTime, "memory-time", "time to spend at the end on measuring memory; 0 skips that")
	flags.BoolVar(&c.jsonl, "jsonl", false, "print a JSON line for each pair and method, instead of the table")
	c.pairFlags.register(cmd)
	c.runFlags.register(cmd)
	return cmd
}

func (c *sweepCommand) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	s, err := c.prepare(cmd, args)
	if c.rehearsal == nil && stoppedBy(ctx, err) {
		c.stopEarly(err, c.out)
		return nil
	}
	if err != nil || c.rehearsal != nil {
		return err
	}
	// With a live heap this small, Go would collect hundreds of times a second.
	ballast := make([]byte, min(c.threads, 32)<<23)
	defer runtime.KeepAlive(ballast)

	var bar *progress
	if !c.jsonl || !isTerminal(c.stdout) { // it would cut into the records
		bar = c.newProgress(c.total(ctx, s), "matches")
	}
	lines := newLineWriter(c.stdout)
	firstFailures := map[sweep.Failure]sweep.Record{}
	s.Observe = func(r sweep.Record, resumed bool) error {
		bar.add(1)
		if _, seen := firstFailures[r.Failure]; r.Failure != "" && !seen && !resumed {
			firstFailures[r.Failure] = r
		}
		if c.jsonl && !resumed {
			return lines.write(r)
		}
		return nil
	}
	summary, err := s.Run(ctx)
	bar.finish()
	err = cmp.Or(lines.flush(), err)

	stopped := stoppedBy(ctx, err)
	if summary != nil && (err == nil || stopped || len(summary.Rows) > 0) {
		if printErr := c.print(summary); printErr != nil {
			return printErr
		}
	}
	for _, failure := range []sweep.Failure{sweep.Unsupported, sweep.Panicked, sweep.TooLarge} {
		if r, ok := firstFailures[failure]; ok {
			c.notef("%s on pair %d of %s: %s", r.Method, r.Pair, r.Group, r.Reason)
		}
	}
	if _, ok := firstFailures[sweep.TooLarge]; ok {
		c.status = statusError
	}
	if stopped {
		c.stopEarly(err, c.out)
		return nil
	}
	return err
}

// prepare checks the command line and the inputs, and opens the run folder.
func (c *sweepCommand) prepare(cmd *cobra.Command, args []string) (s experiment.Sweep, err error) {
	ctx := cmd.Context()
	if c.json && c.jsonl {
		return s, errors.New("--json prints the summary and --jsonl the records: choose one")
	}
	kinds, err := c.kinds()
	if err != nil {
		return s, err
	}
	for _, probe := range c.probes.list {
		if _, err := (settings{}).findProbe(probe); err != nil {
			return s, err
		}
	}
	c.noteUnused(cmd.Flags().Changed, kinds...)
	s = experiment.Sweep{Shard: c.shard, MemoryTime: time.Duration(c.memoryTime)}
	s.Options = sweep.Options{Workers: c.threads, PairTimeout: time.Duration(c.pairTimeout), Unordered: !c.jsonl}
	if c.jsonl && c.out == "" {
		s.MemoryTime = 0 // it would be shown nowhere
	}
	if s.Plan, err = c.plan(ctx, c.app, args); err != nil {
		return s, err
	}
	if c.pairs && c.expect == "" {
		s.Options.Oracle = walkmatch.Method{Seed: c.seed}
	}

	// A rehearsal only names the methods: a login node may lack the backend. A
	// real run opens it first, so that no folder is tied to one that is not there.
	given := settings{seed: c.seed}
	if c.rehearsal == nil {
		if given.backend, err = c.backendFor(ctx, &s, kinds); err != nil {
			return s, err
		}
	}
	if s.Methods, err = c.grid(kinds, given); err == nil && c.out != "" {
		s.Folder, err = c.openFolder(cmd, &c.runFlags, s.Plan, experiment.Names(s.Methods))
	}
	return s, err
}

// backendFor opens the backend, and fits the workers of the sweep to it.
func (c *sweepCommand) backendFor(ctx context.Context, s *experiment.Sweep, kinds []methodKind) (backend.Backend, error) {
	methods, err := c.grid(kinds, settings{})
	if err != nil {
		return nil, err
	}
	// Matches run side by side, and share out the threads only if they are few.
	threads := 1
	if pairs, _ := s.Plan.Total(ctx, c.threads); pairs > 0 { // the sweep itself will meet any error
		threads = max(1, c.threads/(pairs*len(methods)))
	}
	b, err := c.openBackend(threads)
	if err != nil {
		return nil, err
	}
	device, batches := b.(interface{ Concurrency() int })
	if c.noteBackendUse(c.probes.list, kinds...) && batches {
		s.Options.Workers = max(c.threads, device.Concurrency())
	}
	s.Machine = machineOf(b)
	return b, nil
}

func (c *sweepCommand) kinds() (kinds []methodKind, err error) {
	if c.methods.String() == "all" {
		return methodKinds(), nil
	}
	for _, name := range c.methods.list {
		kind, err := findMethod(name)
		if err != nil {
			return nil, err
		}
		kinds = append(kinds, kind)
	}
	return kinds, nil
}

// grid builds each method with each combination of the values that apply to it.
// An option with several values goes into the name, as in "isomarking/marks=2".
func (c *sweepCommand) grid(kinds []methodKind, s settings) (methods []iso.Method, err error) {
	for _, kind := range kinds {
		probes, marks, ks := applicable(kind, "probe", c.probes.list), applicable(kind, "marks", c.marks), applicable(kind, "k", c.ks)
		label := func(flag string, values int, value any) string {
			if values == 1 {
				return ""
			}
			return fmt.Sprintf("/%s=%v", flag, value)
		}
		for _, probe := range probes {
			if s.probe, err = s.findProbe(probe); err != nil {
				return nil, err
			}
			for _, s.marks = range marks {
				for _, s.k = range ks {
					name := kind.name + label("probe", len(probes), probe) + label("marks", len(marks), s.marks) + label("k", len(ks), s.k)
					methods = append(methods, footprint.Method{Method: sweep.Named(name, kind.build(s)), Bytes: kind.bytes})
				}
			}
		}
	}
	return methods, nil
}

// applicable returns the values of a flag, or only one if the method ignores it.
func applicable[T any](kind methodKind, flag string, values []T) []T {
	if kind.has(flag) {
		return values
	}
	return values[:1]
}

// total returns the number of matches for the progress bar, or −1. Counting is a
// pass over the files, so it is done only for a bar, and briefly.
func (c *sweepCommand) total(ctx context.Context, s experiment.Sweep) int {
	if s.Folder != nil {
		return s.Shard.Share(s.Folder.Items()) * len(s.Methods)
	}
	if !isTerminal(c.stderr) {
		return -1
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	pairs, _ := s.Plan.Total(ctx, math.MaxInt) // the sweep itself will meet any error
	if pairs < 0 {
		return -1
	}
	return s.Shard.Share(pairs) * len(s.Methods)
}

func (c *sweepCommand) print(summary *report.Report) error {
	switch {
	case c.jsonl:
		return nil
	case c.json:
		return summary.WriteJSON(c.stdout)
	}
	return summary.WriteTable(c.stdout)
}
