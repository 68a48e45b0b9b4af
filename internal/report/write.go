package report

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/qwbench/qwbench/internal/csvcell"
)

// A Format is a way to write a report.
type Format struct {
	Name       string
	extensions []string
	Write      func(*Report, io.Writer) error
}

func formats() []Format {
	return []Format{
		{"table", []string{".txt"}, (*Report).WriteTable},
		{"json", []string{".json"}, (*Report).WriteJSON},
		{"csv", []string{".csv"}, (*Report).writeCSV},
		{"markdown", []string{".md"}, (*Report).writeMarkdown},
		{"latex", []string{".tex"}, (*Report).writeLaTeX},
		{"html", []string{".html", ".htm"}, (*Report).writeHTML},
	}
}

// FormatFor returns the named format, or else the one for the path's extension,
// or with neither, the table.
func FormatFor(name, path string) (Format, error) {
	extension := "." + name
	if name == "" {
		extension = cmp.Or(filepath.Ext(path), ".txt")
	}
	var names []string
	for _, f := range formats() {
		if strings.EqualFold(name, f.Name) || slices.Contains(f.extensions, strings.ToLower(extension)) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return Format{}, fmt.Errorf("there is no report format %q: choose a --format from %s", extension[1:], strings.Join(names, ", "))
}

// WriteJSON writes the report on one line.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// remarks returns the warning, if any, and the notes.
func (g grid) remarks() []string {
	if g.Warning == "" {
		return g.Notes
	}
	return append([]string{g.Warning}, g.Notes...)
}

// WriteTable writes aligned columns for a terminal.
func (r *Report) WriteTable(w io.Writer) error {
	g := r.grid()
	widths := make([]int, len(g.Header))
	for _, row := range append(slices.Concat(g.Sections...), g.Header) {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var b strings.Builder
	for s, section := range g.Sections {
		if s > 0 {
			b.WriteByte('\n')
		}
		for _, row := range append([][]string{g.Header}, section...) {
			for i, cell := range row {
				if i < textColumns {
					fmt.Fprintf(&b, "%-*s ", widths[i]+1-i, cell)
				} else {
					fmt.Fprintf(&b, "%*s", widths[i]+min(i-1, 2), cell)
				}
			}
			b.WriteByte('\n')
		}
	}
	if remarks := g.remarks(); len(remarks) > 0 {
		b.WriteString("\n" + strings.Join(remarks, "\n") + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// writeCSV writes the rows in full precision, with the keys of the JSON. It has
// no totals, which would spoil a sum over the file.
func (r *Report) writeCSV(w io.Writer) error {
	lines := [][]string{{
		"group", "method", "pairs", "isomorphic", "not_isomorphic", "undecided", "failures", "known", "correct", "wrong",
		"seconds", "accuracy", "accuracy_low", "accuracy_high", "memory_bytes",
	}}
	for _, row := range r.Rows {
		line := []string{csvcell.Text(row.Group), csvcell.Text(row.Method)}
		for _, count := range []int{row.Pairs, row.Isomorphic, row.NotIsomorphic, row.Undecided, row.Failures, row.Known, row.Correct, row.Wrong} {
			line = append(line, strconv.Itoa(count))
		}
		lines = append(lines, append(line, optional(&row.Seconds), optional(row.Accuracy), optional(row.AccuracyLow), optional(row.AccuracyHigh), optional(row.MemoryBytes)))
	}
	return csv.NewWriter(w).WriteAll(lines)
}

func optional[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

// escaped applies an escaper to each cell and joins them.
func escaped(cells []string, escaper *strings.Replacer, separator string) string {
	parts := make([]string, len(cells))
	for i, cell := range cells {
		parts[i] = escaper.Replace(cell)
	}
	return strings.Join(parts, separator)
}

func (r *Report) writeMarkdown(w io.Writer) error {
	var pairs []string
	for _, c := range "\\`*_[]<>|&$~" {
		pairs = append(pairs, string(c), `\`+string(c))
	}
	g, escaper := r.grid(), strings.NewReplacer(pairs...)
	var b strings.Builder
	fmt.Fprintf(&b, "| %s |\n|%s%s\n", escaped(g.Header, escaper, " | "), strings.Repeat("---|", textColumns), strings.Repeat("--:|", len(g.Header)-textColumns))
	for _, row := range slices.Concat(g.Sections...) {
		fmt.Fprintf(&b, "| %s |\n", escaped(row, escaper, " | "))
	}
	for _, remark := range g.remarks() {
		fmt.Fprintf(&b, "\n%s\n", escaper.Replace(remark))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// writeLaTeX writes a tabular that needs no package.
func (r *Report) writeLaTeX(w io.Writer) error {
	g, escaper := r.grid(), strings.NewReplacer(
		`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
		"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
		"[", "{[}", "*", "{*}", // at the start of a row, \\ would take these for its own
		"–", "--", "µ", `$\mu$`)
	var b strings.Builder
	fmt.Fprintf(&b, "\\begin{tabular}{%s%s}\n\\hline\n", strings.Repeat("l", textColumns), strings.Repeat("r", len(g.Header)-textColumns))
	for _, section := range append([][][]string{{g.Header}}, g.Sections...) {
		for _, row := range section {
			fmt.Fprintf(&b, "%s \\\\\n", escaped(row, escaper, " & "))
		}
		b.WriteString("\\hline\n")
	}
	for _, remark := range g.remarks() {
		fmt.Fprintf(&b, "\\multicolumn{%d}{l}{%s} \\\\\n", len(g.Header), escaper.Replace(remark))
	}
	b.WriteString("\\end{tabular}\n")
	_, err := io.WriteString(w, b.String())
	return err
}
