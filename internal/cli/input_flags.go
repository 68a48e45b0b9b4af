package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/memory"
)

// inputFlags say how to read a GRAPH. The zero value detects everything.
type inputFlags struct {
	options format.Options
	index   *int
}

func (in *inputFlags) register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &in.options
	flags.StringVar((*string)(&o.Format), "format", "", "input `format`: graph6, sparse6, digraph6, dimacs, edgelist, csv, tsv, matrix, npy, mtx,\n"+
		"graphml, gml, pajek, dot, mivia, lad, tve or tu (default: from content and extension)")
	flags.Func("index", "take only graph `N` of each file, counting from 0", in.setIndex)
	flags.BoolFunc("directed", "read pairs as arcs, and an undirected edge as two", in.direction(format.Yes))
	flags.BoolFunc("undirected", "drop direction: opposite arcs become one edge", in.direction(format.No))
	flags.Func("repeats", "`merge|keep` an edge that is listed again (default: by format)", yesOrNo(&o.MergeRepeats, "merge", "keep"))
	flags.BoolVar(&o.IgnoreWeights, "ignore-weights", false, "give every edge weight 1")
	flags.BoolVar(&o.IgnoreLabels, "ignore-labels", false, "drop vertex and edge labels, such as DIMACS colours")
	flags.StringVar(&o.WeightAttribute, "weight-attr", "", "the `attribute` or column that holds weights")
	flags.StringVar(&o.VertexLabelAttribute, "vertex-label", "", "the `attribute` that holds vertex labels")
	flags.StringVar(&o.EdgeLabelAttribute, "edge-label", "", "the `attribute` or column that holds edge labels")
	flags.StringVar(&o.NameAttribute, "name-attr", "", "the `attribute` that holds vertex names")

	flags.StringSliceVar(&o.Columns, "columns", nil, "the `roles` of an edge list's columns, such as source,target,-,weight,label")
	flags.Func("header", "`yes|no`: whether a table starts with a header", yesOrNo(&o.Header, "yes", "no"))
	flags.Func("delimiter", "the `character` between cells, or tab, or space", in.setDelimiter)
	flags.Func("decimal", "`comma|point`: the decimal mark in a table", yesOrNo(&o.DecimalComma, "comma", "point"))
	flags.Func("count-from", "`0|1`: the first vertex number in DIMACS, Matrix Market, Pajek or LAD", yesOrNo(&o.FromZero, "0", "1"))
	flags.StringVar(&o.Encoding, "encoding", "", "the `charset` of text that is not Unicode (default windows-1252)")

	flags.Func("max-vertices", "`limit` on a graph's vertices (default 100M)", limit(&o.Limits.Vertices))
	flags.Func("max-line", "`limit` on a line's bytes (default 256M)", limit(&o.Limits.Line))
	flags.Func("max-depth", "`limit` on nesting (default 1000)", limit(&o.Limits.Depth))
	flags.Func("max-unpacked", "`limit` on the bytes a compressed file unpacks to (default 4G)", limit(&o.Limits.Unpacked))
}

func (in *inputFlags) setIndex(text string) error {
	index, err := strconv.Atoi(text)
	if err != nil || index < 0 {
		return errors.New("give a whole number from 0")
	}
	in.index = &index
	return nil
}

func (in *inputFlags) direction(directed format.Choice) func(string) error {
	return func(text string) error {
		if on, err := strconv.ParseBool(text); err != nil || !on {
			return err
		}
		if in.options.Directed != format.Auto && in.options.Directed != directed {
			return errors.New("give --directed or --undirected, not both")
		}
		in.options.Directed = directed
		return nil
	}
}

func (in *inputFlags) setDelimiter(text string) error {
	switch strings.ToLower(text) {
	case "tab", `\t`:
		text = "\t"
	case "space":
		text = " "
	}
	if len(text) != 1 {
		return errors.New("give one character, or tab, or space")
	}
	in.options.Delimiter = text[0]
	return nil
}

// yesOrNo sets a format.Choice from the words for its two answers.
func yesOrNo(c *format.Choice, yes, no string) func(string) error {
	return func(text string) error {
		switch strings.ToLower(text) {
		case yes:
			*c = format.Yes
		case no:
			*c = format.No
		default:
			return fmt.Errorf("give %s or %s", yes, no)
		}
		return nil
	}
}

// limit sets a limit from a number such as 5000 or 2G.
func limit(value *int64) func(string) error {
	return func(text string) error {
		size, err := memory.Parse(text)
		if err != nil {
			return err
		}
		*value = int64(min(max(size, 1), 1<<62))
		return nil
	}
}
