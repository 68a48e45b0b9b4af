package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/await"
)

func (a *app) genCommand() *cobra.Command {
	var out graphOutput
	var count int
	cmd := &cobra.Command{
		Use:   "gen FAMILY [OUT]",
		Short: "Generate graphs of a family",
		Long:  "Generate graphs of a family, to the file OUT or to standard output.\n\nFamilies:\n" + familyList(),
		Example: `  qwbench gen paley:29 paley.dot
  qwbench gen regular:100,3 --count 50 --pairs cubic.g6`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if count < 1 {
				return fmt.Errorf("--count is %d: give a positive number", count)
			}
			if err := out.setPath(args[1:]); err != nil {
				return err
			}
			return a.writeGraphs(cmd.Context(), &out, func(yield func(*graph.Graph) error) error {
				for i := range uint64(count) {
					g, err := generate(cmd.Context(), args[0], a.seed+i)
					if err == nil {
						err = yield(g)
					}
					if err != nil {
						return err
					}
				}
				return nil
			})
		},
	}
	out.register(cmd)
	cmd.Flags().IntVar(&count, "count", 1, "how many graphs; the i-th, from 0, has the seed --seed + i")
	cmd.Flags().StringVar((*string)(&out.format), "format", "", "the same as --to, since there is no input")
	return cmd
}

func familyList() string {
	var lines []string
	for _, spec := range family.Specs() {
		lines = append(lines, fmt.Sprintf("  %-28s %s", spec.Usage, spec.Description))
	}
	return strings.Join(lines, "\n")
}

// generate does not let a large family outlast the context. Its work is then
// left to end with the program.
func generate(ctx context.Context, spec string, seed uint64) (*graph.Graph, error) {
	return await.Call(ctx, func() (*graph.Graph, error) { return family.Parse(spec, seed) })
}
