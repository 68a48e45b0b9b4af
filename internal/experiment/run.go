package experiment

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/qwbench/qwbench/internal/report"
	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// A Sweep is one shard of a plan, with the methods to run on it.
type Sweep struct {
	Plan    *Plan
	Shard   runfolder.Shard
	Methods []iso.Method
	Options sweep.Options

	// Folder, if set, keeps the records. Those that it has are not redone.
	Folder  *runfolder.Folder
	Machine runfolder.Machine

	// MemoryTime is how long to spend at the end on measuring memory.
	MemoryTime time.Duration

	// Observe is shown each record of the shard, and whether it is from before.
	Observe func(r sweep.Record, resumed bool) error
}

// Names returns the names of the methods.
func Names(methods []iso.Method) (names []string) {
	for _, m := range methods {
		names = append(names, m.Name())
	}
	return names
}

// Run returns the report of the shard. If an error stops the sweep once it has
// begun, Run returns the report of what was finished with it.
func (s Sweep) Run(ctx context.Context) (*report.Report, error) {
	tally := report.NewTally(s.Plan.Groups(), Names(s.Methods))
	var err error
	if s.Folder == nil {
		_, err = s.match(ctx, tally, func(int) bool { return false }, func(sweep.Record) error { return nil })
	} else {
		var writer *runfolder.Writer
		writer, err = s.Folder.Resume(ctx, s.Shard.Index, report.Decoder(func(r sweep.Record) error {
			return errors.Join(tally.Add(r), s.Observe(r, true))
		}))
		if err != nil {
			return nil, err
		}
		err = s.complete(ctx, tally, writer)
	}
	r := tally.Report()
	r.Complete = err == nil
	return r, err
}

// complete adds to a shard the records that it lacks, and closes its writer.
func (s Sweep) complete(ctx context.Context, tally *report.Tally, writer *runfolder.Writer) error {
	done := writer.Before
	status, err := s.Folder.Finished(s.Shard.Index)
	if err != nil || status != nil && done.Have == done.Want {
		if status != nil {
			tally.AddMemory(status.Memory)
		}
		return errors.Join(err, writer.Close(nil))
	}

	s.Options.Skip = func(p sweep.Pair, method int) bool {
		item, _ := done.Item(p.Group, p.Index)
		return done.Holds(item, method)
	}
	measured, err := s.match(ctx, tally, done.HoldsAll, func(r sweep.Record) error { return writer.Append(report.KeyOf(r), r) })
	if err == nil {
		status = &runfolder.Status{Machine: s.Machine, Memory: measured}
	} else {
		status = nil
	}
	// A failure to save matters more than whatever stopped the sweep.
	return cmp.Or(writer.Close(status), err)
}

// match runs the pairs of the shard that are not done, and then measures memory.
func (s Sweep) match(ctx context.Context, tally *report.Tally, done func(item int) bool, keep func(sweep.Record) error) ([]runfolder.Memory, error) {
	gauge := newGauge(s.MemoryTime)
	pairs := s.Plan.Pairs(ctx, func(group string, item int) bool {
		// A group that is all done still needs a pair to be measured on.
		return s.Shard.Has(item) && (!done(item) || gauge.lacks(group))
	})
	err := sweep.Run(ctx, gauge.watch(pairs), s.Methods, s.Options, func(r sweep.Record) error {
		if err := keep(r); err != nil {
			return err
		}
		return errors.Join(tally.Add(r), s.Observe(r, false))
	})
	if err != nil {
		return nil, err
	}
	measured := gauge.measure(ctx, s.Methods, tally.Rows(), s.Options.PairTimeout)
	tally.AddMemory(measured)
	return measured, nil
}
