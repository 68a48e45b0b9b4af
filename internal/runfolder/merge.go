package runfolder

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/atomicfile"
)

// A Run is the folders that hold the shards of one run.
type Run struct {
	*Manifest
	folders []*Folder
}

// OpenRun opens folders that must all belong to one run.
func OpenRun(dirs ...string) (*Run, error) {
	r := new(Run)
	for _, dir := range dirs {
		f, err := Open(dir)
		if err != nil {
			return nil, err
		}
		if r.Manifest == nil {
			r.Manifest = &f.Manifest
		}
		if difference := r.Difference(&f.Manifest); difference != "" {
			return nil, fmt.Errorf("%s and %s hold different runs, which do not merge: %s", dirs[0], dir, difference)
		}
		r.folders = append(r.folders, f)
	}
	return r, nil
}

// Owns reports whether a path is a file of the run or one of its inputs, which
// no output may replace.
func (r *Run) Owns(path string) bool {
	name := filepath.Base(path)
	reserved := name == manifestFile || name == JobsFile || strings.HasPrefix(name, shardPrefix)
	return reserved && slices.ContainsFunc(r.folders, func(f *Folder) bool { return atomicfile.Same(f.Dir, filepath.Dir(path)) }) ||
		slices.ContainsFunc(r.Inputs, func(in Input) bool {
			return slices.ContainsFunc(in.Paths(), func(source string) bool { return atomicfile.Same(source, path) })
		})
}

// Gap is a shard that lacks records.
type Gap struct {
	Shard int `json:"shard"`
	Have  int `json:"records"`
	Want  int `json:"expected"`
}

// Merge passes each record of the run to decode, a shard at a time, and a record
// that several folders hold only once. It returns the shards that lack records,
// and the statuses of those that finished.
func (r *Run) Merge(ctx context.Context, decode Decoder) (gaps []Gap, statuses []*Status, err error) {
	for shard := range r.Shards {
		ledger, err := r.NewLedger(shard)
		if err != nil {
			return nil, nil, err
		}
		for _, f := range r.folders {
			if _, err := f.Read(ctx, ledger, decode); err != nil {
				return nil, nil, err
			}
			status, err := f.Finished(shard)
			if err != nil {
				return nil, nil, err
			}
			if status != nil {
				statuses = append(statuses, status)
			}
		}
		if ledger.Have < ledger.Want {
			gaps = append(gaps, Gap{shard, ledger.Have, ledger.Want})
		}
	}
	return gaps, statuses, nil
}

// DescribeGaps names the shards that lack records, out of so many.
func DescribeGaps(gaps []Gap, shards int) string {
	var indices []int
	lacking := 0
	for _, gap := range gaps {
		indices = append(indices, gap.Shard)
		lacking += gap.Want - gap.Have
	}
	noun := "shards"
	if len(gaps) == 1 {
		noun = "shard"
	}
	return fmt.Sprintf("%d records are missing, from %s %s of %d", lacking, noun, Ranges(indices), shards)
}

// Ranges writes ascending numbers as in "0-3, 7, 8".
func Ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		length := 1
		for length < len(numbers) && numbers[length] == numbers[0]+length {
			length++
		}
		if length < 3 {
			parts, numbers = append(parts, strconv.Itoa(numbers[0])), numbers[1:]
		} else {
			parts, numbers = append(parts, fmt.Sprintf("%d-%d", numbers[0], numbers[length-1])), numbers[length:]
		}
	}
	return strings.Join(parts, ", ")
}
