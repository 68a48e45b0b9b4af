package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/runfolder"
)

// textColumns is how many columns of a grid are names. The rest are figures.
const textColumns = 2

// unknown fills a cell that has no figure.
const unknown = "-"

// A grid is a report worded for people, the same in every format.
type grid struct {
	Header   []string
	Sections [][][]string // the rows, and then the totals
	Notes    []string
	Warning  string // set if records are missing
}

func (r *Report) grid() grid {
	g := grid{
		Header:  []string{"group", "method", "pairs", "isomorphic", "not", "undecided", "accuracy", "95% interval", "time/pair", "memory"},
		Warning: r.Warning(),
	}
	sections := [][]Row{r.Rows}
	if len(r.Rows) > len(r.methods()) { // totals over one group would repeat it
		sections = append(sections, r.Totals)
	}
	for _, rows := range sections {
		var section [][]string
		for _, row := range rows {
			section = append(section, row.cells())
		}
		g.Sections = append(g.Sections, section)
	}
	for _, total := range r.Totals {
		note := func(count int, what string) {
			if total.Group == all && count > 0 {
				g.Notes = append(g.Notes, fmt.Sprintf("%s: %d of %d pairs %s.", total.Method, count, total.Pairs, what))
			}
		}
		note(total.Wrong, "got a verdict that contradicts the truth given")
		note(total.Failures, "were refused or failed, and count as undecided")
		note(total.Pairs-total.Known, "have no known truth, and are left out of the accuracy")
	}
	return g
}

func (r Row) cells() []string {
	accuracy, interval, peak := unknown, unknown, unknown
	if r.Accuracy != nil {
		accuracy, interval = share(*r.Accuracy), share(*r.AccuracyLow)+"–"+share(*r.AccuracyHigh)
	}
	if r.MemoryBytes != nil {
		peak = memory.Format(float64(*r.MemoryBytes))
	}
	return []string{
		printable(r.Group), printable(r.Method), strconv.Itoa(r.Pairs), strconv.Itoa(r.Isomorphic), strconv.Itoa(r.NotIsomorphic),
		strconv.Itoa(r.Undecided), accuracy, interval, Duration(r.Seconds / float64(r.Pairs)), peak,
	}
}

// share writes a fraction to three places, and never rounds it to none or all.
func share(x float64) string {
	if 0 < x && x < 1 {
		x = min(max(x, 0.001), 0.999)
	}
	return strconv.FormatFloat(x, 'f', 3, 64)
}

// printable keeps a file's name from breaking a row or steering a terminal.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}

// Duration writes a time to three digits.
func Duration(seconds float64) string {
	switch {
	case seconds >= 999.5:
		return fmt.Sprintf("%.0f s", math.Round(seconds))
	case seconds >= 0.9995:
		return fmt.Sprintf("%.3g s", seconds)
	case seconds >= 0.9995e-3:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	}
	return fmt.Sprintf("%.3g µs", seconds*1e6)
}

func (r *Report) methods() (names []string) {
	for _, total := range r.Totals {
		if total.Group == all {
			names = append(names, total.Method)
		}
	}
	return names
}

func groupsOf(rows []Row) (names []string) {
	for _, row := range rows {
		names = append(names, row.Group)
	}
	return slices.Compact(names)
}

// Warning says what the report lacks, or is empty.
func (r *Report) Warning() string {
	switch {
	case r.Complete:
		return ""
	case len(r.Missing) == 0:
		return "Incomplete: the sweep stopped early, and these are the pairs that it finished."
	}
	return "Incomplete: " + runfolder.DescribeGaps(r.Missing, r.Run.Shards) + "."
}
