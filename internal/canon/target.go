package canon

import "github.com/qwbench/qwbench/internal/refine"

// A scope is a run of cells among which targets are chosen. Cells only shrink on
// the way down, so a node resumes the scan where its ancestor stopped, and a deep
// tree does not take quadratic time.
type scope struct {
	start, end int32
	largest    int32 // no cell is larger
	first      int32 // and none before this position is as large
	outer      int   // the depth whose scope lies around this one
}

// target returns the cell whose vertices make the children of the current node.
//
// It lies in what is left of the last target, or else in the scope of that, and
// so on: finishing one thing before the next makes a wrong turn show soon. There
// it is a largest cell, which tends to split the most and keep the tree shallow.
func (t *tree) target() []int32 {
	f := t.top()
	if f.targetSize == 0 {
		s := scope{end: int32(len(t.p.Order))}
		if depth := t.depth(); depth > 0 {
			last := &t.frames[depth-1]
			s = scope{start: last.target, end: last.target + last.targetSize, outer: depth - 1}
		}
		for s.first = s.end; !s.advance(&t.p); {
			s = t.frames[s.outer].scope
		}
		f.scope, f.target, f.targetSize = s, t.breakTie(s), s.largest
	}
	return t.p.Order[f.target:][:f.targetSize]
}

// advance finds the first of the largest cells, and reports whether it is more
// than a singleton.
func (s *scope) advance(p *refine.Partition) bool {
	for ; s.first < s.end; s.first += p.Size(s.first) {
		if p.Size(s.first) == s.largest {
			return true
		}
	}
	s.largest = 1
	for c := s.start; s.end-c > s.largest; c += p.Size(c) {
		if p.Size(c) > s.largest {
			s.first, s.largest = c, p.Size(c)
		}
	}
	return s.largest > 1
}

const (
	maxTies   = 32  // cells that breakTie compares
	tieWindow = 256 // cells among which it looks for them
)

// breakTie returns the one of the first few largest cells of a scope that will
// split the most cells at once.
func (t *tree) breakTie(s scope) int32 {
	p, ties := &t.p, t.ties[:0]
	for c, window := s.first, tieWindow; c < s.end && window > 0 && len(ties) < maxTies; window-- {
		if p.Size(c) == s.largest {
			ties = append(ties, c)
		}
		c += p.Size(c)
	}
	t.ties = ties

	// One vertex speaks for its cell only if the partition is certain to be equitable.
	best, most := ties[0], 0
	if len(ties) > 1 && t.g.Colours == nil {
		for _, c := range ties {
			if splits := t.splits(p.Order[c]); splits > most {
				best, most = c, splits
			}
		}
	}
	return best
}

// splits returns the number of cells in which v has some neighbours but not all.
func (t *tree) splits(v int32) (cells int) {
	p, row := &t.p, t.g.Row(v)
	if len(t.arcsTo) < len(p.Order) {
		t.arcsTo = refine.Zeroed(t.arcsTo, len(p.Order))
	}
	for _, w := range row {
		t.arcsTo[p.CellOf(w)]++
	}
	for _, w := range row {
		c := p.CellOf(w)
		if arcs := t.arcsTo[c]; 0 < arcs && arcs < p.Size(c) {
			cells++
		}
		t.arcsTo[c] = 0
	}
	t.meter.Add(len(row) / 2)
	return cells
}
