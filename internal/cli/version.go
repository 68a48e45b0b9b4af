package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/internal/buildinfo"
)

func (a *app) newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  wantArgs(0, 0, "no arguments"),
		RunE: func(*cobra.Command, []string) error {
			if a.json {
				return a.printJSON(map[string]string{"version": buildinfo.Version(), "build": buildinfo.Build()})
			}
			_, err := fmt.Fprintln(a.stdout, buildinfo.Build())
			return err
		},
	}
}
