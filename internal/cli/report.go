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
	failures, err := c.newFailures(run)
	if err != nil {
		return err
	}
	summary, err := report.Merge(ctx, run, failures.add)
	if err != nil {
		return err
	}
	if c.out == "" {
		err = form.Write(summary, c.stdout)
	} else {
		err = atomicfile.Write(c.out, func(w io.Writer) error { return form.Write(summary, w) })
	}
	if err == nil && c.failed != "" {
		err = c.export(ctx, run, failures)
	}
	if !summary.Complete {
		c.notef("%s", runfolder.DescribeGaps(summary.Missing, run.Shards))
		c.status = statusUndecided
	}
	return err
}
