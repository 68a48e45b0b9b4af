package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/experiment"
	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// failures is the set of the pairs that some method did not get right. The nil
// set stays empty.
type failures struct {
	*runfolder.Ledger
	methods []string
}

func (c *reportCommand) newFailures(run *runfolder.Run) (*failures, error) {
	if c.failed == "" {
		if c.methods.given {
			return nil, errors.New("--failed-by chooses the pairs for --failed FILE: give that too")
		}
		return nil, nil
	}
	for _, name := range c.methods.list {
		if !slices.Contains(run.Methods, name) {
			return nil, fmt.Errorf("the run has no method %q: it has %s", name, strings.Join(run.Methods, ", "))
		}
	}
	// A ledger of one shard and one method is a bit for each pair.
	ledger, err := (&runfolder.Manifest{Inputs: run.Inputs, Methods: []string{""}, Shards: 1}).NewLedger(0)
	return &failures{ledger, c.methods.list}, err
}

func (f *failures) add(r sweep.Record) error {
	right := r.Verdict != iso.Undecided && (r.Truth == iso.Undecided || r.Verdict == r.Truth)
	if f == nil || right || f.methods != nil && !slices.Contains(f.methods, r.Method) {
		return nil
	}
	_, err := f.Enter(runfolder.Key{Group: r.Group, Index: r.Pair})
	return err
}

// export writes each failed pair as two graphs, in the order of the run.
func (c *reportCommand) export(ctx context.Context, run *runfolder.Run, failed *failures) error {
	if failed.Have == 0 {
		c.notef("no pair failed, so %s was not written", c.failed)
		return nil
	}
	plan, err := c.replan(ctx, run)
	if err != nil {
		return fmt.Errorf("--failed reads the run's inputs again: %w", err)
	}
	losses, err := format.WriteFile(ctx, c.failed, "", func(w *format.Writer) error {
		for p, err := range plan.Pairs(ctx, func(_ string, item int) bool { return failed.Holds(item, 0) }) {
			if err != nil {
				return err
			}
			p = p.Resolved()
			if err := cmp.Or(w.Write(p.G), w.Write(p.H)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, loss := range losses {
		c.notef("warning: %s", loss)
	}
	c.notef("wrote %d pairs; match the first with: qwbench match %s --pair 0", failed.Have, c.failed)
	return nil
}

// replan makes the run's plan again from its manifest, and checks that the
// inputs are what they were.
func (c *reportCommand) replan(ctx context.Context, run *runfolder.Run) (*experiment.Plan, error) {
	var pairs pairFlags
	cmd := new(cobra.Command)
	pairs.register(cmd)
	for name, value := range run.Options {
		if cmd.Flags().Lookup(name) != nil && name != "expect" {
			if err := cmd.Flags().Set(name, value); err != nil {
				return nil, err
			}
		}
	}
	var args []string
	for _, in := range run.Inputs {
		args = append(args, in.Paths()...)
	}
	c.seed = run.Seed
	plan, err := pairs.plan(ctx, c.app, args)
	if err != nil {
		return nil, err
	}
	now := *run.Manifest
	if err := plan.Describe(ctx, &now); err != nil {
		return nil, err
	}
	if difference := run.Difference(&now); difference != "" {
		return nil, errors.New(difference)
	}
	return plan, nil
}
