package cli

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/internal/experiment"
	"github.com/qwbench/qwbench/internal/runfolder"
)

// distinguishShard is distinguish with a run folder.
func (a *app) distinguishShard(cmd *cobra.Command, args []string, f *distinguishFlags) error {
	switch {
	case f.out == "":
		return errors.New("--shard needs --out DIR: classes cross shards, and report merges them from there")
	case f.options.Float:
		return errors.New("--out keeps exact fingerprints, and --float has none")
	case f.write != "":
		return errors.New("--write needs the whole catalogue in one pass: leave out --out")
	}
	ctx, start := cmd.Context(), time.Now()
	c, err := a.newCertificate(f)
	if err != nil {
		return err
	}
	plan := &experiment.Plan{Copies: 1}
	if plan.Inputs, err = a.inputsOf(ctx, args, &f.input); err != nil {
		return err
	}
	folder, err := a.openFolder(cmd, &f.runFlags, plan, []string{c.ID()})
	if a.rehearsal == nil && stoppedBy(ctx, err) {
		a.stopEarly(err, f.out)
		return nil
	}
	if err != nil || a.rehearsal != nil {
		return err
	}

	census, bar := experiment.NewCensus(&folder.Manifest, f.list), a.newProgress(f.shard.Share(folder.Items()), "graphs")
	err = experiment.Fingerprints{
		Plan: plan, Shard: f.shard, Certificate: c, Threads: a.threads, Folder: folder, Machine: machineOf(nil), Observe: bar.add,
	}.Run(ctx, census)
	bar.finish()
	if stoppedBy(ctx, err) {
		a.stopEarly(err, f.out)
	} else if err != nil {
		return withMend(err)
	}
	result := censusReport(&folder.Manifest, census, f.list)
	result.Complete, result.Seconds = err == nil, time.Since(start).Seconds()
	if f.shard != runfolder.Whole {
		a.notef("these are the classes within shard %s; qwbench report merges the shards", &f.shard)
	}
	return result.write(a.stdout, a.json)
}

func censusReport(m *runfolder.Manifest, census *experiment.Census, list bool) *distinguishReport {
	// The method is the certificate's ID: its name and parameters, and a version.
	id := strings.Fields(m.Methods[0])
	r := &distinguishReport{Certificate: strings.Join(id[:max(len(id)-1, 0)], " "), Exact: true}
	first := 0
	for _, in := range m.Inputs {
		r.Sources = append(r.Sources, cataloguePart{in.Group, first})
		first += in.Items
	}
	r.take(census.Classes(), list)
	return r
}

// mergeClasses is report for a run of distinguish.
func (c *reportCommand) mergeClasses(ctx context.Context, run *runfolder.Run, format string) ([]runfolder.Gap, error) {
	if format != "table" && format != "json" || c.failed != "" {
		return nil, errors.New("a run of distinguish is reported as a table or as JSON, and has no failed pairs")
	}
	census := experiment.NewCensus(run.Manifest, c.list)
	gaps, _, err := run.Merge(ctx, census.Decode)
	if err != nil {
		return nil, err
	}
	result := censusReport(run.Manifest, census, c.list)
	result.Complete, result.Missing = len(gaps) == 0, gaps
	return gaps, c.output(func(w io.Writer) error { return result.write(w, format == "json") })
}
