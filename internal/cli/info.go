package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
)

// graphTotals sums up the graphs of a source. A flag is set if any graph has it.
type graphTotals struct {
	Format        format.Format `json:"format,omitempty"`
	Graphs        int           `json:"graphs"`
	Vertices      int           `json:"vertices"`
	Edges         int           `json:"edges"`
	Directed      bool          `json:"directed"`
	Mixed         bool          `json:"mixed"`
	Weighted      bool          `json:"weighted"`
	VertexLabels  bool          `json:"vertex_labels"`
	EdgeLabels    bool          `json:"edge_labels"`
	ParallelEdges bool          `json:"parallel_edges"`
	Loops         int           `json:"loops"`
	Isolated      int           `json:"isolated"`
	MinDegree     int           `json:"min_degree"`
	MaxDegree     int           `json:"max_degree"`
	ReadAs        string        `json:"read_as"`
}

func (a *app) infoCommand() *cobra.Command {
	var in inputFlags
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Count a file's graphs, vertices and edges, and say how it was read",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := a.open(cmd.Context(), args[0], &in)
			if err != nil {
				return err
			}
			totals, err := totalsOf(s)
			if err := errors.Join(err, s.Close()); err != nil {
				return err
			}
			if a.json {
				return a.printJSON(totals)
			}
			_, err = fmt.Fprint(a.stdout, totals)
			return err
		},
	}
	in.register(cmd)
	return cmd
}

func totalsOf(s *source) (*graphTotals, error) {
	t := &graphTotals{MinDegree: math.MaxInt}
	if err := s.each(t.add); err != nil {
		return nil, err
	}
	t.MinDegree, t.ReadAs = min(t.MinDegree, t.MaxDegree), s.describe()
	if file, ok := s.graphs.(*format.Reader); ok {
		// An undirected edge among arcs has become two, and the file has one.
		t.Format, t.Mixed = file.Format(), file.MixedEdges() > 0
		t.Edges -= file.MixedEdges()
	}
	return t, nil
}

func (t *graphTotals) add(g *graph.Graph) error {
	t.Graphs++
	t.Vertices += g.Order()
	t.Edges += g.Size()
	t.Loops += g.Loops()
	t.Directed = t.Directed || g.Directed()
	t.Weighted = t.Weighted || g.Weighted()
	t.VertexLabels = t.VertexLabels || g.HasVertexLabels()
	t.EdgeLabels = t.EdgeLabels || g.HasEdgeLabels()
	t.ParallelEdges = t.ParallelEdges || g.HasParallelEdges()
	for v := range g.Order() {
		degree := g.Degree(v)
		t.MinDegree, t.MaxDegree = min(t.MinDegree, degree), max(t.MaxDegree, degree)
		if degree == 0 && g.InDegree(v) == 0 {
			t.Isolated++
		}
	}
	return nil
}

func (t *graphTotals) String() string {
	degree := "degree"
	if t.Directed {
		degree = "out-degree"
	}
	var text strings.Builder
	for _, line := range [][2]string{
		{"read as", t.ReadAs},
		{"graphs", strconv.Itoa(t.Graphs)},
		{"vertices", strconv.Itoa(t.Vertices)},
		{"edges", strconv.Itoa(t.Edges)},
		{"loops", strconv.Itoa(t.Loops)},
		{"isolated", strconv.Itoa(t.Isolated)},
		{degree, fmt.Sprintf("%d to %d", t.MinDegree, t.MaxDegree)},
	} {
		fmt.Fprintf(&text, "%-11s %s\n", line[0], line[1])
	}
	return text.String()
}
