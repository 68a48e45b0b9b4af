package report

import (
	_ "embed" // for the page
	"html/template"
	"io"
)

//go:embed page.html
var pageTemplate string

// writeHTML writes one page that loads nothing else and runs no script.
func (r *Report) writeHTML(w io.Writer) error {
	page, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	accuracy, err := r.accuracyChart()
	if err != nil {
		return err
	}
	timing, err := r.timeChart()
	if err != nil {
		return err
	}
	type key struct {
		Method string
		Glyph  template.HTML
	}
	var legend []key
	for i, method := range r.methods() {
		glyph, err := glyphChart(i)
		if err != nil {
			return err
		}
		legend = append(legend, key{method, glyph})
	}
	return page.Execute(w, map[string]any{
		"Report": r, "Grid": r.grid(), "TextColumns": textColumns,
		"Legend": legend, "Accuracy": accuracy, "Timing": timing, "OnlyTotals": len(groupsOf(r.Rows)) > mostChartedGroups,
	})
}
