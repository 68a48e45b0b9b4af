package runfolder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A Shard is every Count-th item of a run, from item Index. Items are numbered
// from 0 through all the inputs, so shards get a like mix of easy and hard ones.
type Shard struct{ Index, Count int }

// Whole is the one shard of a run that is not split.
var Whole = Shard{0, 1}

// MaxShards is far above the array limit of any cluster.
const MaxShards = 1 << 20

// Has reports whether an item belongs to the shard.
func (s Shard) Has(item int) bool { return item%s.Count == s.Index }

// Share returns how many of that many items belong to the shard.
func (s Shard) Share(items int) int { return (items + s.Count - 1 - s.Index) / s.Count }

func (s *Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Set reads "I/N", as a command-line flag.
func (s *Shard) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 0 || index >= count || count > MaxShards {
		return errors.New("write it as I/N, where I counts from 0 to N−1, such as 0/4")
	}
	*s = Shard{index, count}
	return nil
}

// Type names the flag's value in help.
func (*Shard) Type() string { return "I/N" }

const shardPrefix = "shard-"

// path returns the name of one of a shard's files.
func (f *Folder) path(shard int, suffix string) string {
	return filepath.Join(f.Dir, fmt.Sprintf("%s%04d-of-%04d%s", shardPrefix, shard, f.Shards, suffix))
}

// Status is written beside a shard's records when it has them all.
type Status struct {
	Records int      `json:"records"`
	Bytes   int64    `json:"bytes"` // of the records' file
	Machine Machine  `json:"machine"`
	Memory  []Memory `json:"memory,omitempty"`
}

// Memory is the peak heap of a method on one pair of a group.
type Memory struct {
	Group    string `json:"group"`
	Method   string `json:"method"`
	Vertices int    `json:"vertices"`
	Bytes    int64  `json:"bytes"`
}

// Finished returns a shard's status, or nil unless it ran to its end and its
// records are still the size that they were then.
func (f *Folder) Finished(shard int) (*Status, error) {
	var status Status
	if exists, err := ReadJSON(f.path(shard, statusSuffix), &status); !exists || err != nil {
		return nil, err
	}
	info, err := os.Stat(f.path(shard, recordsSuffix))
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() != status.Bytes {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return &status, nil
}

const (
	recordsSuffix = ".jsonl"
	statusSuffix  = ".done"
	lockSuffix    = ".lock"
)
