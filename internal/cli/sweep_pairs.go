package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/experiment"
	"github.com/qwbench/qwbench/sweep"
)

// mostCopies keeps the number of records in a run well within an int.
const mostCopies = 1e12

// pairFlags say which pairs a sweep has.
type pairFlags struct {
	in            inputFlags
	suite, expect string
	pairs         bool
	copies        int
	sizes         numbers
}

func (f *pairFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.suite, "suite", "", "a built-in experiment: isomarking")
	flags.BoolVar(&f.pairs, "pairs", false, "match consecutive graphs, instead of shuffled copies")
	flags.StringVar(&f.expect, "expect", "", "the truth of --pairs: isomorphic, not-isomorphic, or a file with one of those a line (default: ask walkmatch)")
	flags.IntVar(&f.copies, "copies", 1, "pairs for each graph; a random family draws a new graph for each")
	flags.Var(&f.sizes, "sizes", "values for N in a family such as regular:N,3, each a group")
	f.in.register(cmd)
}

func (f *pairFlags) plan(ctx context.Context, a *app, args []string) (*experiment.Plan, error) {
	switch {
	case f.suite == "" && len(args) == 0:
		return nil, errors.New("sweep takes graphs, or --suite isomarking (see qwbench sweep --help)")
	case f.suite != "" && (len(args) > 0 || f.pairs || f.copies != 1 || f.sizes != nil):
		return nil, errors.New("--suite brings its own pairs: give no GRAPH, --pairs, --copies or --sizes with it")
	case f.expect != "" && !f.pairs:
		return nil, errors.New("--expect gives the truth of --pairs: a shuffled copy is always isomorphic")
	case f.pairs && f.copies != 1:
		return nil, errors.New("--copies makes shuffled copies, and --pairs has none")
	case f.copies < 1:
		return nil, atLeastOne("copies", f.copies)
	case float64(f.copies) > mostCopies:
		return nil, fmt.Errorf("--copies is %d: it can be at most %g", f.copies, mostCopies)
	}
	plan := &experiment.Plan{Seed: a.seed, Consecutive: f.pairs, Copies: f.copies}
	if f.suite != "" {
		groups, err := sweep.Suite(f.suite, a.seed)
		for _, group := range groups {
			plan.Inputs = append(plan.Inputs, experiment.Input{Group: group.Name, Generated: &group})
		}
		return plan, err
	}

	args, err := f.expandSizes(args)
	if err != nil {
		return nil, err
	}
	if plan.Inputs, err = a.inputsOf(ctx, args, &f.in); err != nil {
		return nil, err
	}
	if !f.pairs {
		for i, arg := range args {
			if isFamily(arg) {
				plan.Inputs[i].Generated = f.familyGroup(ctx, arg, a.seed)
			}
		}
		return plan, nil
	}
	plan.Inputs = experiment.JoinSingles(ctx, plan.Inputs)
	if f.expect != "" {
		err = plan.Expect(ctx, f.expect)
	}
	return plan, err
}

// expandSizes repeats each family that has an N, once for each size.
func (f *pairFlags) expandSizes(args []string) (expanded []string, err error) {
	used := false
	for _, arg := range args {
		name, parameters, _ := strings.Cut(arg, ":")
		if f.sizes == nil || !isFamily(arg) || !strings.ContainsAny(parameters, "Nn") {
			expanded = append(expanded, arg)
			continue
		}
		for _, size := range f.sizes {
			n := strconv.Itoa(size)
			expanded, used = append(expanded, name+":"+strings.NewReplacer("N", n, "n", n).Replace(parameters)), true
		}
	}
	if f.sizes != nil && !used {
		return nil, errors.New("--sizes fills in the N of a family such as regular:N,3, and none was given")
	}
	return expanded, nil
}

// familyGroup draws a graph for each pair. The first is the one that any other
// command makes of the same spec and seed.
func (f *pairFlags) familyGroup(ctx context.Context, spec string, seed uint64) *sweep.Group {
	return &sweep.Group{Name: spec, Pairs: f.copies, Pair: func(index int) (sweep.Pair, error) {
		draw := seed
		if index > 0 {
			draw = sweep.PairSeed(^seed, index)
		}
		drawn, err := openFamily(ctx, spec, draw, f.in.options.Directed == format.Yes)
		return sweep.ShuffledPair(spec, index, drawn.g, seed), err
	}}
}
