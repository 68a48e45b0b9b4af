package cli

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/internal/atomicfile"
	"github.com/qwbench/qwbench/internal/report"
	"github.com/qwbench/qwbench/internal/runfolder"
)

type reportCommand struct {
	*app
	format, out, failed string
	methods             words
	list                bool
}

func (a *app) newReportCommand() *cobra.Command {
	c := &reportCommand{app: a}
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Merge the shards of a run, and sum it up",
		Long: `Merge the shards of a run, from one run folder or several, and sum it up.

If records are missing, the report names their shards and the exit status is 3.`,
		Example: `  qwbench report run
  qwbench report run --out report.html
  qwbench report run --failed failed.g6 --failed-by isomarking`,
		Args: wantArgs(1, math.MaxInt, "run folders"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args) },
	}
	flags := cmd.Flags()
	flags.StringVar(&c.format, "format", "", "table, json, csv, markdown, latex or html (default: by the extension of --out, or table)")
	flags.StringVar(&c.out, "out", "", "write the report to this file")
	flags.StringVar(&c.failed, "failed", "", "write the pairs that a method did not get right to this file, for match --pair")
	flags.Var(&c.methods, "failed-by", "count only these methods' failures for --failed")
	flags.BoolVar(&c.list, "list", false, "for a run of distinguish, show the graphs that share a class")
	return cmd
}

func (c *reportCommand) run(ctx context.Context, dirs []string) error {
	if c.json {
		c.format = "json"
	}
	form, err := report.FormatFor(c.format, c.out)
	if err != nil {
		return err
	}
	run, err := runfolder.OpenRun(dirs...)
	if err != nil {
		return err
	}
	for _, path := range []string{c.out, c.failed} {
		if run.Owns(path) {
			return fmt.Errorf("%s is part of the run or of its input: choose another name", path)
		}
	}
	var gaps []runfolder.Gap
	if run.Command == "distinguish" {
		gaps, err = c.mergeClasses(ctx, run, form.Name)
	} else {
		gaps, err = c.mergeSweep(ctx, run, form)
	}
	if len(gaps) > 0 {
		c.notef("%s", runfolder.DescribeGaps(gaps, run.Shards))
		c.status = statusUndecided
	}
	return err
}

func (c *reportCommand) mergeSweep(ctx context.Context, run *runfolder.Run, form report.Format) ([]runfolder.Gap, error) {
	failures, err := c.newFailures(run)
	if err != nil {
		return nil, err
	}
	summary, err := report.Merge(ctx, run, failures.add)
	if err != nil {
		return nil, err
	}
	if err = c.output(func(w io.Writer) error { return form.Write(summary, w) }); err == nil && c.failed != "" {
		err = c.export(ctx, run, failures)
	}
	return summary.Missing, err
}

func (c *reportCommand) output(write func(io.Writer) error) error {
	if c.out == "" {
		return write(c.stdout)
	}
	return atomicfile.Write(c.out, write)
}
