package report

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/sweep"
)

// KeyOf names a record in a run folder.
func KeyOf(r sweep.Record) runfolder.Key {
	return runfolder.Key{Group: r.Group, Index: r.Pair, Method: r.Method}
}

// ignored is a JSON value that is checked and not kept.
type ignored struct{}

func (*ignored) UnmarshalJSON([]byte) error { return nil }

// Decoder reads the lines of a sweep and passes on the records, without their
// mappings and reasons, which no summary needs.
func Decoder(take func(sweep.Record) error) runfolder.Decoder {
	var line struct {
		sweep.Record
		Mapping ignored `json:"mapping"`
		Reason  ignored `json:"reason"`
	}
	takeLine := func() error { return take(line.Record) }
	return func(text []byte) (runfolder.Key, func() error, error) {
		line.Record = sweep.Record{Pair: -1}
		err := json.Unmarshal(text, &line)
		return KeyOf(line.Record), takeLine, err
	}
}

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
