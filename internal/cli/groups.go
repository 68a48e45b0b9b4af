package cli

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/experiment"
)

// isFamily reports whether a GRAPH names a family. A file of that name wins.
func isFamily(arg string) bool {
	_, err := os.Stat(arg)
	return err != nil && family.IsSpec(arg)
}

// inputsOf checks that each GRAPH is there, and gives it a group of its own.
func (a *app) inputsOf(ctx context.Context, args []string, in *inputFlags) ([]experiment.Input, error) {
	inputs := make([]experiment.Input, len(args))
	for i, arg := range args {
		input := experiment.Input{Group: arg, Sources: []string{arg}, Single: true}
		input.Open = func(ctx context.Context) (experiment.Catalogue, error) { return a.open(ctx, arg, in) }
		if arg == "-" {
			input.Group, input.Stream, input.Single = "stdin", true, false
		} else if !isFamily(arg) {
			info, err := os.Stat(arg)
			if err != nil {
				_, openErr := a.open(ctx, arg, in) // it words the error best
				return nil, cmp.Or(openErr, err)
			}
			if input.Sources[0], err = filepath.Abs(arg); err != nil {
				return nil, err
			}
			input.Group, input.Single = groupOf(arg), false
			input.Files, input.Stream = filesOf(arg), !info.Mode().IsRegular() && !info.IsDir()
		}
		inputs[i] = input
	}
	experiment.NameApart(inputs)
	return inputs, nil
}

// groupOf returns a file's name less its extensions.
func groupOf(path string) string {
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".bz2")
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}

// filesOf returns the files that a GRAPH is read from. A TU data set has several.
func filesOf(path string) []string {
	dir, prefix := path, ""
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		name, _, isTU := strings.Cut(filepath.Base(path), "_A.txt")
		if dir, prefix = filepath.Dir(path), name+"_"; !isTU {
			return []string{path}
		}
	}
	var files []string
	entries, _ := os.ReadDir(dir) // the reader reports a folder that cannot be read
	for _, entry := range entries {
		if !entry.IsDir() && strings.HasPrefix(entry.Name(), prefix) && strings.Contains(entry.Name(), ".txt") {
			files = append(files, filepath.Join(dir, entry.Name()))
		}
	}
	return files
}
