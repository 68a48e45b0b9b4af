package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/buildinfo"
	"github.com/qwbench/qwbench/internal/experiment"
	"github.com/qwbench/qwbench/internal/runfolder"
)

// runFlags make a command durable, and split it into shards.
type runFlags struct {
	out   string
	shard runfolder.Shard
}

// register comes after a command's other flags, so that it sees them all.
func (f *runFlags) register(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if slices.Contains([]string{"func", "boolfunc", "stringSlice"}, flag.Value.Type()) {
			flag.Value, flag.DefValue = &verbatim{Value: flag.Value}, ""
		}
	})
	f.shard = runfolder.Whole
	cmd.Flags().StringVar(&f.out, "out", "", "keep the records in this run folder; the same command resumes")
	cmd.Flags().Var(&f.shard, "shard", "do only every Nth item, from item I")
}

// verbatim gives a flag that cannot print its value the text that set it, for
// the manifest.
type verbatim struct {
	pflag.Value
	text string
}

func (v *verbatim) Set(text string) error {
	if v.text != "" && v.Type() == "stringSlice" {
		v.text += "," + text
	} else {
		v.text = text
	}
	return v.Value.Set(text)
}

func (v *verbatim) String() string { return v.text }

// A rehearsal is a command line that submit runs only as far as its run folder,
// so that a mistake shows at once and not in every task.
type rehearsal struct {
	readOnly bool // start no run folder

	// checkBackend is asked about the backend, which is not opened.
	checkBackend func(name string) error

	folder *runfolder.Folder
}

// rehearse fills in r from a command line.
func (a *app) rehearse(ctx context.Context, r *rehearsal, args []string) error {
	inner := &app{stdin: a.stdin, stdout: a.stdout, stderr: a.stderr, rehearsal: r}
	root := inner.newRootCommand()
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if err == nil && r.folder == nil {
		err = errors.New("the command has no run folder: give it --out DIR")
	}
	return err
}

// changesResults reports whether a flag is part of what a run is. The manifest
// has fields of its own for the seed, the backend, the methods, the groups and
// the shards.
func changesResults(flag *pflag.Flag) bool {
	return flag.Value.String() != flag.DefValue && !slices.Contains([]string{
		"seed", "backend", "methods", "shard", "out", "threads", "timeout", "tier", "device", "json", "jsonl", "memory-time", "sizes", "list", "max-work",
		"max-vertices", "max-line", "max-depth", "max-unpacked",
	}, flag.Name)
}

// openFolder starts the run folder, or checks that it holds this same run.
func (a *app) openFolder(cmd *cobra.Command, f *runFlags, plan *experiment.Plan, methods []string) (*runfolder.Folder, error) {
	if a.rehearsal != nil {
		if err := a.rehearsal.checkBackend(a.backend.name); err != nil {
			return nil, err
		}
	}
	ctx := cmd.Context()
	wanted := runfolder.Manifest{
		Command: cmd.Name(), Methods: methods, Options: map[string]string{},
		Seed: a.seed, Backend: a.backend.name, Shards: f.shard.Count, Made: machineOf(nil),
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if changesResults(flag) {
			wanted.Options[flag.Name] = runfolder.Text(flag.Value.String())
		}
	})
	if err := plan.Describe(ctx, &wanted); err != nil {
		return nil, err
	}
	count := func(m *runfolder.Manifest) error {
		counts, err := plan.Count(ctx, math.MaxInt)
		for i, items := range counts {
			m.Inputs[i].Items = items
		}
		return err
	}
	open := runfolder.Create
	if a.rehearsal != nil && a.rehearsal.readOnly {
		open = runfolder.Preview
	}
	folder, err := open(f.out, wanted, count)
	if a.rehearsal != nil {
		a.rehearsal.folder = folder
	}
	return folder, err
}

func machineOf(b backend.Backend) runfolder.Machine {
	m := runfolder.Machine{Build: buildinfo.Build(), Processor: buildinfo.Processor()}
	switch b := b.(type) {
	case interface{ Tier() string }:
		m.Kernels = b.Tier()
	case fmt.Stringer:
		m.Kernels = b.String()
	}
	return m
}

// stoppedBy reports whether err is just the end of ctx.
func stoppedBy(ctx context.Context, err error) bool {
	return ctx.Err() != nil && errors.Is(err, ctx.Err())
}

// stopEarly ends a command that kept what it had finished when its context ended.
func (a *app) stopEarly(cause error, folder string) {
	message := a.explain(cause) + "; what was finished is kept"
	if folder != "" {
		message += " in " + folder + ", and the same command resumes"
	}
	a.notef("%s", message)
	a.status = cmp.Or(a.status, statusUndecided)
}
