package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/internal/atomicfile"
)

func (a *app) convertCommand() *cobra.Command {
	var in inputFlags
	var out graphOutput
	cmd := &cobra.Command{
		Use:   "convert GRAPH [OUT]",
		Short: "Write graphs in another format",
		Long: `Write graphs in another format, to the file OUT or to standard output.

The extension of OUT gives the format, and a final .gz compresses. A warning
names whatever the format cannot hold. If anything fails, OUT stays as it was.`,
		Example: `  qwbench convert network.csv network.graphml
  qwbench convert catalogue.g6 --index 7 --to dot`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.setPath(args[1:]); err != nil {
				return err
			}
			if isSameFile(args[0], out.path) {
				return fmt.Errorf("%s is both input and output: give the output another name", out.path)
			}
			s, err := a.open(cmd.Context(), args[0], &in)
			if err != nil {
				return err
			}
			return errors.Join(a.writeGraphs(cmd.Context(), &out, s.each), s.Close())
		},
	}
	out.register(cmd)
	in.register(cmd)
	return cmd
}

func isSameFile(a, b string) bool {
	info, err := os.Stat(a)
	return err == nil && info.Mode().IsRegular() && atomicfile.Same(a, b)
}
