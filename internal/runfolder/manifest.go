// Package runfolder stores a long run so that it survives a kill, can be split
// into shards on a shared file system, and can be read by other tools.
//
// A folder holds manifest.json, and for each shard an append-only file of JSON
// Lines that only the holder of that shard's lock writes. docs/runs.md gives the
// format.
package runfolder

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/internal/atomicfile"
	"github.com/qwbench/qwbench/internal/filelock"
)

// The manifest's name for this format, and the version that is written.
const (
	formatName = "qwbench-run"
	Version    = 1
)

const manifestFile = "manifest.json"

// JobsFile lists the jobs that were submitted to a cluster for the run.
const JobsFile = "jobs.json"

// A Manifest says what a run is. All but Made and the inputs' sources must be
// the same for a run to resume, or for folders to merge.
type Manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`

	Command string            `json:"command"` // "sweep" or "distinguish"
	Inputs  []Input           `json:"inputs"`
	Methods []string          `json:"methods"` // each item has a record for each
	Options map[string]string `json:"options"` // the flags that affect results, unless at their defaults
	Seed    uint64            `json:"seed"`
	Backend string            `json:"backend"`
	Shards  int               `json:"shards"`

	Made Machine `json:"made"`
}

// Machine says what did some work.
type Machine struct {
	Build     string `json:"build"`
	Processor string `json:"processor"`
	Kernels   string `json:"kernels,omitempty"` // the CPU tier, or the GPUs
}

// Items returns the number of items in all the inputs.
func (m *Manifest) Items() (total int) {
	for _, in := range m.Inputs {
		total += in.Items
	}
	return total
}

// Groups returns the names of the inputs.
func (m *Manifest) Groups() (names []string) {
	for _, in := range m.Inputs {
		names = append(names, in.Group)
	}
	return names
}

// Difference returns the first way in which other is another run, or "". It
// leaves out the counts of items, which follow from the rest.
func (m *Manifest) Difference(other *Manifest) string {
	differ := func(what string, was, is any) string {
		if a, b := fmt.Sprint(was), fmt.Sprint(is); a != b {
			return fmt.Sprintf("%s was %s and is now %s", what, cmp.Or(a, "not set"), cmp.Or(b, "not set"))
		}
		return ""
	}
	differences := []string{differ("the command", m.Command, other.Command), differ("the list of inputs", m.Groups(), other.Groups())}
	for i, in := range m.Inputs[:min(len(m.Inputs), len(other.Inputs))] {
		if now := other.Inputs[i]; in.SHA256 != now.SHA256 {
			differences = append(differences, fmt.Sprintf("the input %s has changed: its SHA-256 was %.12s… and is now %.12s…", strings.Join(now.Sources, " or "), in.SHA256, now.SHA256))
		}
	}
	differences = append(differences, differ("--seed", m.Seed, other.Seed), differ("--backend", m.Backend, other.Backend),
		differ("the number of shards", m.Shards, other.Shards), differ("the list of methods", m.Methods, other.Methods))
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(m.Options)), slices.Sorted(maps.Keys(other.Options))) {
		differences = append(differences, differ("--"+name, m.Options[name], other.Options[name]))
	}
	return cmp.Or(differences...)
}

// A Folder is a run on disk.
type Folder struct {
	Dir string
	Manifest
}

// Open reads the manifest of an existing run.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s is not a run folder: %w", dir, err)
	}
	// A later version may have another shape, so these two are read first.
	var header struct {
		Format  string
		Version int
	}
	switch err := json.Unmarshal(text, &header); {
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case header.Version > Version:
		return nil, fmt.Errorf("%s has format version %d, which is newer than the %d that this qwbench reads: use a newer qwbench", dir, header.Version, Version)
	case header.Format != formatName || header.Version < 1:
		return nil, fmt.Errorf("%s is not the manifest of a qwbench run", path)
	}
	f := &Folder{Dir: dir}
	if err := json.Unmarshal(text, &f.Manifest); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	if f.Shards < 1 || len(f.Methods) == 0 || slices.ContainsFunc(f.Inputs, func(in Input) bool { return in.Items < 0 }) {
		return nil, fmt.Errorf("%s is damaged: it lacks its shards, methods or counts", path)
	}
	return f, nil
}

// Create opens the run in dir if that is the run wanted, or starts it there.
// Only then does it call count, to fill in the inputs' Items. Any number of
// processes may do this at once.
func Create(dir string, wanted Manifest, count func(*Manifest) error) (*Folder, error) {
	return openOr(start, dir, wanted, count)
}

// Preview is Create that writes nothing.
func Preview(dir string, wanted Manifest, count func(*Manifest) error) (*Folder, error) {
	return openOr(func(dir string, m Manifest) (*Folder, error) { return &Folder{dir, m}, nil }, dir, wanted, count)
}

func openOr(start func(string, Manifest) (*Folder, error), dir string, wanted Manifest, count func(*Manifest) error) (*Folder, error) {
	f, err := Open(dir)
	if errors.Is(err, fs.ErrNotExist) {
		if err := count(&wanted); err != nil {
			return nil, err
		}
		f, err = start(dir, wanted)
	}
	if err != nil {
		return nil, err
	}
	if difference := f.Difference(&wanted); difference != "" {
		return nil, fmt.Errorf("%s holds a different run: %s. Repeat the first command to resume it, or choose another --out", dir, difference)
	}
	return f, nil
}

// start writes the manifest, unless another process has just done so.
func start(dir string, m Manifest) (_ *Folder, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	held, err := filelock.Wait(filepath.Join(dir, ".manifest.lock"))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, held.Close()) }()
	if f, err := Open(dir); !errors.Is(err, fs.ErrNotExist) {
		return f, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), shardPrefix) {
			return nil, fmt.Errorf("%s has %s but no %s to say which run that is: restore it, or choose another --out", dir, entry.Name(), manifestFile)
		}
	}
	m.Format, m.Version = formatName, Version
	return &Folder{dir, m}, WriteJSON(filepath.Join(dir, manifestFile), m)
}

// WriteJSON replaces a small file of the folder, whole or not at all.
func WriteJSON(path string, value any) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	})
}

// ReadJSON reads what WriteJSON wrote, and reports whether the file exists.
func ReadJSON(path string, value any) (exists bool, err error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if err := json.Unmarshal(text, value); err != nil {
		return true, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return true, nil
}
