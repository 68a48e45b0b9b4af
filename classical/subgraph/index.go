package subgraph

import "slices"

// An index keeps the target's edges between candidates, for each pattern edge.
// It names a candidate of u by its position in C(u).
type index struct {
	*query
	links    map[linkKey]*link
	alike    []int32 // for each u, a vertex with the same C(u); they share links
	position []int32 // scratch: where a target vertex, less its span's start, is in a C(u)
}

type linkKey struct{ from, to, bond int32 }

// A link lists the neighbours in C(w) of each candidate of u.
type link struct {
	offsets   []int
	positions []int32  // ascending within a row
	dense     []bitset // the same rows, if they take no more room that way
}

func (l *link) row(i int32) []int32 { return l.positions[l.offsets[i]:l.offsets[i+1]] }

// worthSharing is the size from which equal candidate sets are looked for. In
// a large unlabelled target most are equal.
const worthSharing = 256

func (q *query) newIndex() *index {
	x := &index{query: q, links: make(map[linkKey]*link, len(q.pattern.heads)/2), alike: identity(q.size)}
	var distinct []int32
	widest := 0
	for u, c := range q.candidates {
		widest = max(widest, int(c.list[len(c.list)-1]-c.lo)+1)
		if len(c.list) < worthSharing {
			continue
		}
		i := slices.IndexFunc(distinct, func(w int32) bool {
			return q.spend(len(c.member)) && q.candidates[w].span == c.span && slices.Equal(q.candidates[w].member, c.member)
		})
		if i >= 0 {
			x.alike[u] = distinct[i]
		} else if q.err == nil {
			distinct = append(distinct, int32(u))
		}
	}
	x.position = make([]int32, widest)
	return x
}

// link returns the link from u to its neighbour w. If the meter stops, it is
// not to be read.
func (x *index) link(u, w int32) *link {
	key := linkKey{x.alike[u], x.alike[w], x.pattern.bond(x.pattern.arc(u, w))}
	if l, built := x.links[key]; built || x.err != nil {
		return l
	}
	from, to := &x.candidates[u], &x.candidates[w]
	most := 0
	for _, v := range from.list {
		first, end := x.target.arcsInto(v, to.span)
		most += min(end-first, len(to.list))
	}
	if !x.reserve(8*float64(len(from.list))+4*float64(most), "the candidate index") {
		return nil
	}
	for i, v := range to.list {
		x.position[v-to.lo] = int32(i)
	}
	x.spend(len(to.list))

	l := &link{offsets: make([]int, 1, len(from.list)+1), positions: make([]int32, 0, most)}
	for _, v := range from.list {
		first, end := x.target.arcsInto(v, to.span)
		if !x.spend(1 + end - first) {
			return nil
		}
		for arc := first; arc < end; arc++ {
			if x.leadsTo(arc, to, key.bond) {
				l.positions = append(l.positions, x.position[x.target.heads[arc]-to.lo])
			}
		}
		l.offsets = append(l.offsets, len(l.positions))
	}
	if 2*len(from.list)*wordsFor(len(to.list)) <= len(l.positions) {
		x.addDenseRows(l, len(to.list))
	}
	x.links[key] = l
	return l
}

func (x *index) addDenseRows(l *link, width int) {
	rows := len(l.offsets) - 1
	if !x.reserve(float64(rows)*float64(24+8*wordsFor(width)), "the candidate index") {
		return
	}
	l.dense = newBitsets(rows, width)
	for i := int32(0); int(i) < rows && x.spend(len(l.row(i))); i++ {
		for _, position := range l.row(i) {
			l.dense[i].add(position)
		}
	}
}
