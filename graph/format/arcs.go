package format

import (
	"cmp"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
)

// applyDirection gives a graph the direction that the options ask for.
func (in *input) applyDirection(d *csr.Data) *csr.Data {
	switch {
	case d.Directed && in.Directed == No:
		in.report.ignore("direction")
		if _, _, found := unequalOpposites(d); found {
			in.warnAt(0, "opposite arcs with different weights or labels are read as parallel edges")
		}
		return underlying(d)
	case !d.Directed && in.Directed == Yes:
		d.Directed, d.M = true, len(d.Out.Heads)
	}
	return d
}

func isSymmetric(d *csr.Data) bool {
	return slices.Equal(d.Out.Offsets, d.In.Offsets) && slices.Equal(d.Out.Heads, d.In.Heads) &&
		slices.Equal(d.Out.Weights, d.In.Weights) && slices.Equal(d.Out.Labels, d.In.Labels)
}

// compareArcs orders arc i of a and arc j of b as rows are sorted.
func compareArcs(a *csr.Rows, i int, b *csr.Rows, j int) int {
	if a.Heads[i] != b.Heads[j] {
		return cmp.Compare(a.Heads[i], b.Heads[j])
	}
	return cmp.Or(cmp.Compare(a.Label(i), b.Label(j)), cmp.Compare(a.Weight(i), b.Weight(j)))
}

func appendArc(dst, src *csr.Rows, arc int) {
	dst.Heads = append(dst.Heads, src.Heads[arc])
	if src.Weights != nil {
		dst.Weights = append(dst.Weights, src.Weights[arc])
	}
	if src.Labels != nil {
		dst.Labels = append(dst.Labels, src.Labels[arc])
	}
}

// underlying returns the undirected graph in which an arc and an equal,
// opposite one are a single edge. Each row merges a row of Out with one of In.
func underlying(d *csr.Data) *csr.Data {
	rows := d.Out
	if !isSymmetric(d) {
		rows = csr.Rows{Offsets: make([]int, d.N+1)}
		for v := range d.N {
			i, j := d.Out.Offsets[v], d.In.Offsets[v]
			for outEnd, inEnd := d.Out.Offsets[v+1], d.In.Offsets[v+1]; i < outEnd || j < inEnd; {
				switch {
				case j == inEnd || i < outEnd && compareArcs(&d.Out, i, &d.In, j) < 0:
					appendArc(&rows, &d.Out, i)
					i++
				case i == outEnd || compareArcs(&d.Out, i, &d.In, j) > 0:
					appendArc(&rows, &d.In, j)
					j++
				default:
					appendArc(&rows, &d.Out, i)
					i++
					j++
				}
			}
			rows.Offsets[v+1] = len(rows.Heads)
		}
	}
	u := *d
	u.Directed, u.Out, u.In = false, rows, rows
	recount(&u)
	return &u
}

// mergeRepeats keeps one of each set of equal edges, in place, and returns how
// many it dropped.
func mergeRepeats(d *csr.Data) int {
	before := d.M
	compact(&d.Out)
	if d.Directed {
		compact(&d.In)
	} else {
		d.In = d.Out
	}
	recount(d)
	return before - d.M
}

func compact(r *csr.Rows) {
	kept := csr.Rows{Offsets: r.Offsets, Heads: r.Heads[:0], Weights: r.Weights[:0], Labels: r.Labels[:0]}
	first := 0
	for v := range len(r.Offsets) - 1 {
		end := r.Offsets[v+1]
		for arc := first; arc < end; arc++ {
			if arc == first || compareArcs(r, arc, &kept, len(kept.Heads)-1) != 0 {
				appendArc(&kept, r, arc)
			}
		}
		first, kept.Offsets[v+1] = end, len(kept.Heads)
	}
	*r = kept
}

// recount derives the totals from the rows.
func recount(d *csr.Data) {
	d.Loops, d.Parallel = 0, false
	for v := range d.N {
		row := d.Out.Row(v)
		for i, head := range row {
			if int(head) == v {
				d.Loops++
			}
			d.Parallel = d.Parallel || i > 0 && head == row[i-1]
		}
	}
	if d.M = len(d.Out.Heads); !d.Directed {
		d.M = (d.M + d.Loops) / 2
	}
}

// unequalOpposites finds two vertices with arcs both ways, of which those one
// way are not all matched, in weight and label, by those the other way.
func unequalOpposites(d *csr.Data) (u, v int, found bool) {
	if d.Out.Weights == nil && d.Out.Labels == nil {
		return 0, 0, false
	}
	for u := range d.N {
		for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; {
			v := int(d.Out.Heads[arc])
			_, end := d.Out.Between(u, v)
			back, backEnd := d.In.Between(u, v)
			for i := range min(end-arc, backEnd-back) {
				if compareArcs(&d.Out, arc+i, &d.In, back+i) != 0 {
					return u, v, true
				}
			}
			arc = end
		}
	}
	return 0, 0, false
}
