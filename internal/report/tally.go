// Package report sums up the records of a sweep, and writes the result as a
// terminal table, JSON, CSV, Markdown, LaTeX or a web page.
package report

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/sweep"
)

// A Report is the summary of a sweep. Its JSON form is what --json prints.
type Report struct {
	Rows []Row `json:"rows"`
	// Totals sums each method over the "ordinary" and the "regular" graphs, if
	// there are both, and over "all".
	Totals []Row `json:"totals"`
	// Sizes sums each method's time by the order of the graphs.
	Sizes []Size `json:"sizes"`

	// Complete is false if records are missing. For a run folder, Missing names
	// the shards that lack them.
	Complete bool                `json:"complete"`
	Missing  []runfolder.Gap     `json:"missing_shards,omitempty"`
	Run      *runfolder.Manifest `json:"run,omitempty"`
	Machines []runfolder.Machine `json:"machines,omitempty"`
}

// Row is a sweep.Row with what follows from it. Null stands for not known.
type Row struct {
	sweep.Row
	Accuracy     *float64 `json:"accuracy"`
	AccuracyLow  *float64 `json:"accuracy_low"`
	AccuracyHigh *float64 `json:"accuracy_high"`
	MemoryBytes  *int64   `json:"memory_bytes"`
}

// Size is one method's time on the graphs of about one order.
type Size struct {
	Method   string  `json:"method"`
	Vertices float64 `json:"vertices"` // the mean
	Pairs    int     `json:"pairs"`
	Seconds  float64 `json:"seconds"` // in all
}

// A Tally builds a Report from records in any order. Its size depends on the
// number of groups and methods, not of records.
type Tally struct {
	groups, methods []string
	rows            sweep.Summary
	totals          map[cell]*sweep.Row
	sizes           map[sizeKey]*Size
	memory          map[cell]int64
	members         map[member]bool
}

type cell struct{ group, method string }

// member says that a group has pairs that count toward a total.
type member struct{ group, total string }

type sizeKey struct {
	method string
	bucket int
}

// The groups of the totals.
const (
	ordinary = "ordinary"
	regular  = "regular"
	all      = "all"
)

// NewTally starts a report whose rows will be in the given order.
func NewTally(groups, methods []string) *Tally {
	return &Tally{
		groups: groups, methods: methods,
		totals: map[cell]*sweep.Row{}, sizes: map[sizeKey]*Size{}, memory: map[cell]int64{}, members: map[member]bool{},
	}
}

// entry returns m[key], which it makes if need be.
func entry[K comparable, V any](m map[K]*V, key K) *V {
	v := m[key]
	if v == nil {
		v = new(V)
		m[key] = v
	}
	return v
}

// Add counts a record.
func (t *Tally) Add(r sweep.Record) error {
	kind := ordinary
	if r.Regular {
		kind = regular
	}
	t.members[member{r.Group, kind}] = true
	entry(t.totals, cell{kind, r.Method}).Add(r)
	entry(t.totals, cell{all, r.Method}).Add(r)
	if r.Failure == "" {
		// Orders that agree in their first four bits share a point.
		dropped := max(bits.Len(uint(r.Vertices))-4, 0)
		s := entry(t.sizes, sizeKey{r.Method, r.Vertices >> dropped << dropped})
		s.Pairs++
		s.Vertices += float64(r.Vertices)
		s.Seconds += r.Seconds
	}
	return t.rows.Add(r)
}

// AddMemory takes measurements, and keeps the largest for each row.
func (t *Tally) AddMemory(samples []runfolder.Memory) {
	for _, m := range samples {
		t.memory[cell{m.Group, m.Method}] = max(t.memory[cell{m.Group, m.Method}], m.Bytes)
	}
}

// Rows returns the plain rows so far.
func (t *Tally) Rows() []sweep.Row { return t.rows.Rows() }

// Report returns the summary so far, marked as complete.
func (t *Tally) Report() *Report {
	r := &Report{Rows: []Row{}, Totals: []Row{}, Sizes: []Size{}, Complete: true}
	groupRank, methodRank := ranks(t.groups), ranks(t.methods)
	for _, sums := range t.rows.Rows() {
		row := derive(sums)
		if bytes, ok := t.memory[cell{row.Group, row.Method}]; ok {
			row.MemoryBytes = &bytes
		}
		r.Rows = append(r.Rows, row)
	}
	slices.SortFunc(r.Rows, func(a, b Row) int {
		return cmp.Or(groupRank[a.Group]-groupRank[b.Group], methodRank[a.Method]-methodRank[b.Method])
	})

	for _, group := range []string{ordinary, regular, all} {
		for _, method := range t.methods {
			sums := t.totals[cell{group, method}]
			if sums != nil && (group == all || sums.Pairs < t.totals[cell{all, method}].Pairs) {
				sums.Group, sums.Method = group, method
				total := derive(*sums)
				total.MemoryBytes = t.mostMemory(r.Rows, group, method)
				r.Totals = append(r.Totals, total)
			}
		}
	}

	for _, key := range slices.SortedFunc(maps.Keys(t.sizes), func(a, b sizeKey) int {
		return cmp.Or(methodRank[a.method]-methodRank[b.method], a.bucket-b.bucket)
	}) {
		s := t.sizes[key]
		r.Sizes = append(r.Sizes, Size{key.method, s.Vertices / float64(s.Pairs), s.Pairs, s.Seconds})
	}
	return r
}

// mostMemory returns the most among the rows of a total, if all were measured.
func (t *Tally) mostMemory(rows []Row, total, method string) (most *int64) {
	for _, row := range rows {
		switch {
		case row.Method != method || total != all && !t.members[member{row.Group, total}]:
		case row.MemoryBytes == nil:
			return nil
		case most == nil || *row.MemoryBytes > *most:
			most = row.MemoryBytes
		}
	}
	return most
}

func ranks(names []string) map[string]int {
	rank := make(map[string]int, len(names))
	for i, name := range names {
		rank[name] = i
	}
	return rank
}

func derive(sums sweep.Row) Row {
	row := Row{Row: sums}
	if accuracy := sums.Accuracy(); !math.IsNaN(accuracy) {
		low, high := sums.Interval()
		row.Accuracy, row.AccuracyLow, row.AccuracyHigh = &accuracy, &low, &high
	}
	return row
}
