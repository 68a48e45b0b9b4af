package report

import (
	"context"
	"errors"
	"slices"

	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/sweep"
)

// Merge reports on all the shards of a run. It also shows each record to visit.
func Merge(ctx context.Context, run *runfolder.Run, visit func(sweep.Record) error) (*Report, error) {
	tally := NewTally(run.Groups(), run.Methods)
	gaps, statuses, err := run.Merge(ctx, Decoder(func(r sweep.Record) error {
		return errors.Join(visit(r), tally.Add(r))
	}))
	if err != nil {
		return nil, err
	}
	var machines []runfolder.Machine
	for _, status := range statuses {
		tally.AddMemory(status.Memory)
		if !slices.Contains(machines, status.Machine) {
			machines = append(machines, status.Machine)
		}
	}
	r := tally.Report()
	r.Complete, r.Missing, r.Run, r.Machines = len(gaps) == 0, gaps, run.Manifest, machines
	return r, nil
}
