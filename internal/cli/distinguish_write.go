package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/atomicfile"
)

// writeRepresentatives runs a pass, and writes the graphs that it keeps to
// --write, if that is given. A file is written whole or not at all.
func (a *app) writeRepresentatives(ctx context.Context, inputs []string, f *distinguishFlags, pass func(keep func(*graph.Graph) error) error) error {
	if err := a.checkRepresentatives(inputs, f); err != nil {
		return err
	}
	if f.write == "" {
		return pass(func(*graph.Graph) error { return nil })
	}
	var losses []string
	if f.write == "-" {
		w, err := format.NewWriter(ctx, a.stdout, format.Format(f.to))
		if err != nil {
			return err
		}
		if err := pass(w.Write); err != nil {
			return err
		}
		if err := w.Close(); err != nil {
			return err
		}
		losses = w.Losses()
	} else {
		var err error
		losses, err = format.WriteFile(ctx, f.write, format.Format(f.to), func(w *format.Writer) error { return pass(w.Write) })
		if err != nil {
			return err
		}
	}
	for _, loss := range losses {
		a.notef("%s", loss)
	}
	return nil
}

func (a *app) checkRepresentatives(inputs []string, f *distinguishFlags) error {
	switch {
	case f.write == "" && f.to != "":
		return errors.New("--to is the format of --write, which is missing")
	case f.write != "" && f.options.Float:
		return errors.New("--write needs an exact certificate: drop --float")
	case f.write == "-" && a.json:
		return errors.New("--write - and --json both use standard output: write the graphs to a file")
	}
	for _, input := range inputs {
		if atomicfile.Same(input, f.write) {
			return fmt.Errorf("--write would overwrite the input %s: choose another name", input)
		}
	}
	return nil
}
