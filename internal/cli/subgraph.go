package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/qwbench/qwbench/classical/subgraph"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/parallel"
)

type subgraphCommand struct {
	*app
	in             inputFlags
	options        subgraph.Options
	list           bool
	patternTimeout time.Duration

	target   *graph.Graph
	indexed  *subgraph.Target // nil if time ran out first
	patterns []*subgraphPattern
	printed  chan struct{} // closed when printing has ended
}

// subgraphPattern is one graph of a PATTERN argument.
type subgraphPattern struct {
	graph  *graph.Graph // nil if time ran out before it was read
	arg    string
	index  *int // in a file that holds several
	result subgraph.Result
	output chan []byte
}

func (p *subgraphPattern) String() string {
	if p.index == nil {
		return p.arg
	}
	return fmt.Sprintf("%s#%d", p.arg, *p.index)
}

func (a *app) subgraphCommands() []*cobra.Command {
	c := &subgraphCommand{app: a}
	cmd := &cobra.Command{
		Use:   "subgraph TARGET PATTERN...",
		Short: "Count or list the embeddings of patterns in a graph",
		Long: `Count or list the embeddings of each pattern in the target.

An embedding maps the pattern's vertices to distinct vertices of the target, and
keeps edges, directions, labels and weights. Every such map counts, so a
triangle has 6 in a triangle. A PATTERN file may hold many graphs.

The exit status is 0 whatever the counts, 3 if time ran out and some count is
only a lower bound, and 2 for an error.`,
		Example: `  qwbench subgraph paley:29 complete:3 cycle:5
  qwbench subgraph petersen:5,2 cycle:6 --induced --list --limit 3
  qwbench subgraph network.graph queries/*.graph --pattern-timeout 10s --json`,
		Args: wantArgs(2, math.MaxInt, "a target and at least one pattern"),
		RunE: c.run,
	}
	flags, o := cmd.Flags(), &c.options
	flags.BoolVar(&o.Induced, "induced", false, "allow no other edges among the images")
	flags.BoolVar(&c.list, "list", false, "print the embeddings")
	flags.Uint64Var(&o.Limit, "limit", 0, "stop each pattern at `N` embeddings (default: no limit)")
	flags.Var((*duration)(&c.patternTimeout), "pattern-timeout", "stop each pattern's search after this long")
	flags.Func("filter", fmt.Sprintf("the candidate `filter`, of %v (default graphql)", subgraph.Filters()), techniqueName(&o.Filter))
	flags.Func("order", fmt.Sprintf("the matching `order`, of %v\n(default: graphql on a dense target, else ri)", subgraph.Orders()), techniqueName(&o.Order))
	flags.IntVar(&o.ClosedWalks, "closed-walks", 0, "also filter by the counts of closed walks up to this `length`, such as 4")
	flags.Bool("failing-sets", false, "prune by failing sets; =false turns them off (default: on above 8 vertices, or if disconnected)")
	flags.BoolVar(&o.Propagate, "propagate", false, "search by constraint propagation, which suits small dense targets")
	c.in.register(cmd)
	return []*cobra.Command{cmd}
}

// techniqueName also takes a name as the papers spell it, such as DP-iso or VF2++.
func techniqueName[T ~string](name *T) func(string) error {
	return func(text string) error {
		*name = T(strings.NewReplacer("-", "", "+", "p").Replace(strings.ToLower(text)))
		return nil
	}
}

func (c *subgraphCommand) run(cmd *cobra.Command, args []string) error {
	if flag := cmd.Flag("failing-sets"); flag.Changed {
		c.options.FailingSets = subgraph.Off
		if flag.Value.String() == "true" {
			c.options.FailingSets = subgraph.On
		}
	}
	if err := c.options.Validate(); err != nil {
		return err
	}
	if err := c.load(cmd.Context(), args); err != nil {
		return err
	}
	if err := c.searchAll(cmd.Context()); err != nil {
		return err
	}
	late := 0
	for _, p := range c.patterns {
		if p.result.Status == subgraph.TimedOut {
			late++
		}
	}
	if late > 0 {
		c.status = statusUndecided
		c.notef("time ran out on %d of %d patterns, whose counts are lower bounds", late, len(c.patterns))
	}
	return nil
}

// load reads the inputs side by side, and checks them before any search starts.
// If time runs out, each PATTERN stands as one pattern without a graph.
func (c *subgraphCommand) load(ctx context.Context, args []string) error {
	if i := slices.Index(args, "-"); i >= 0 && slices.Contains(args[i+1:], "-") {
		return errors.New("standard input can be read only once: give - at most once")
	}
	patterns := make([][]*subgraphPattern, len(args))
	err := parallel.For(ctx, c.threads, len(args), func(_, i int) (err error) {
		if i > 0 {
			patterns[i], err = c.loadPatterns(ctx, args[i])
		} else if c.target, err = c.loadOne(ctx, args[0], &c.in); err == nil {
			c.indexed, err = subgraph.NewTarget(ctx, c.target)
		}
		return err
	})
	if errors.Is(err, context.DeadlineExceeded) {
		for _, arg := range args[1:] {
			c.patterns = append(c.patterns, &subgraphPattern{arg: arg})
		}
		return nil
	}
	if err != nil {
		return err
	}
	c.patterns = slices.Concat(patterns...)
	for _, p := range c.patterns {
		if err := c.indexed.Accepts(p.graph); err != nil {
			return fmt.Errorf("%v: %w: read both alike with --directed or --undirected", p, err)
		}
		c.noteMismatch(p.graph)
	}
	return nil
}

func (c *subgraphCommand) loadPatterns(ctx context.Context, arg string) (patterns []*subgraphPattern, err error) {
	s, err := c.open(ctx, arg, &c.in)
	if err != nil {
		return nil, err
	}
	err = s.each(func(g *graph.Graph) error {
		patterns = append(patterns, &subgraphPattern{graph: g, arg: arg, index: new(len(patterns))})
		return nil
	})
	if err := errors.Join(err, s.Close()); err != nil {
		return nil, err
	}
	switch len(patterns) {
	case 0:
		return nil, fmt.Errorf("%s holds no graph", s.name)
	case 1:
		patterns[0].index = nil
	}
	return patterns, nil
}

// noteMismatch warns of what would make a count surprisingly low.
func (c *subgraphCommand) noteMismatch(pattern *graph.Graph) {
	t, edges := c.target, pattern.Size() > 0
	if pattern.Order() > 0 && pattern.HasVertexLabels() != t.HasVertexLabels() || edges && pattern.HasEdgeLabels() != t.HasEdgeLabels() {
		c.notef("note: labels must match, and only one of the target and a pattern has them; --ignore-labels drops them")
	}
	if edges && pattern.Weighted() != t.Weighted() {
		c.notef("note: weights must match, and only one of the target and a pattern has them; --ignore-weights drops them")
	}
}

// searchAll runs the patterns side by side and prints them in order. A search
// that lists waits when it is too far ahead of the printing, which bounds memory.
func (c *subgraphCommand) searchAll(ctx context.Context) error {
	c.options.Threads = max(1, c.threads/len(c.patterns))
	for _, p := range c.patterns {
		p.output = make(chan []byte, subgraphChunks)
	}
	c.printed = make(chan struct{})
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(1 + c.threads)
	group.Go(c.print)
	for _, p := range c.patterns {
		group.Go(func() error {
			defer close(p.output)
			if err := c.search(ctx, p); err != nil {
				return fmt.Errorf("%v: %w", p, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (c *subgraphCommand) search(ctx context.Context, p *subgraphPattern) (err error) {
	if c.patternTimeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.patternTimeout)
		defer cancel()
	}
	out := c.newSubgraphWriter(p)
	start := time.Now()
	switch {
	case p.graph == nil || errors.Is(ctx.Err(), context.DeadlineExceeded):
		p.result = subgraph.Result{Count: new(big.Int), Status: subgraph.TimedOut}
	case c.list:
		p.result, err = c.indexed.Each(ctx, p.graph, c.options, out.embedding)
	default:
		p.result, err = c.indexed.Count(ctx, p.graph, c.options)
	}
	if err == nil {
		out.finish(time.Since(start))
	}
	return err
}
