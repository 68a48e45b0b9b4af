package canon

import "github.com/qwbench/qwbench/internal/refine"

// parts cuts a partitioned graph into components that can be handled one by one.
//
// If most pairs between two cells are joined in one colour, only the exceptions
// matter, so that colour trades places with "no arc". What remains has no arc at
// a singleton or between cells that are joined completely, and it falls apart
// where the graph is a union, a join, a tree, or has twins or gadgets that hang
// from fixed vertices. Here vertices go by their positions in the partition.
type parts struct {
	rest    refine.Graph // the arcs that remain
	cell    []int32      // by position
	members []int32      // of the components, one after another
	pieces  []piece      // the components of more than one vertex

	piece refine.Graph // the last one extracted
	forms []int32
	keys  []uint64

	tallies []tally // by cell; zero between uses
	joined  []int32
	scratch []int32 // by position
	colours []int32
}

type piece struct {
	members []int32
	form    []int32
}

// A tally finds the colour, if any, that most pairs between two cells have.
type tally struct {
	arcs, lead int
	colour     int32
}

// holds is a shortcut for the usual case. It reports whether so many vertices
// are in one component even if the arcs that would trade places are left out,
// and stops as soon as it knows. It relies on the partition being equitable,
// which is certain only without colours.
func (d *parts) holds(p *refine.Partition, size int, meter *refine.Meter) bool {
	g, n := p.Graph(), len(p.Order)
	if g.Colours != nil {
		return false
	}
	d.cell, d.scratch, d.members = refine.Zeroed(d.cell, n), refine.Zeroed(d.scratch, n), refine.Resize(d.members, n)
	arcsTo, seen, start := d.cell, d.scratch, int32(0)
	for int(start) < n-1 && p.Size(start) == 1 {
		start++
	}
	reached := d.members[:1]
	reached[0], seen[p.Order[start]] = p.Order[start], 1
	for next := 0; next < len(reached) && len(reached) < size; next++ {
		row, own := g.Row(reached[next]), p.CellOf(reached[next])
		arcsTo[own] = 1 // twice the arcs, plus 1 in the cell that has one candidate fewer
		for _, w := range row {
			arcsTo[p.CellOf(w)] += 2
		}
		for _, w := range row {
			if c := p.CellOf(w); seen[w] == 0 && arcsTo[c] <= p.Size(c) {
				reached, seen[w] = append(reached, w), 1
			}
		}
		for _, w := range row {
			arcsTo[p.CellOf(w)] = 0
		}
		if arcsTo[own] = 0; !meter.Add(1 + len(row)) {
			break
		}
	}
	return len(reached) >= size
}

// find computes the components, and reports whether there is any gain in them.
func (d *parts) find(p *refine.Partition, meter *refine.Meter) bool {
	g, n := p.Graph(), len(p.Order)
	d.rest.Offsets, d.rest.Heads, d.rest.Colours = append(d.rest.Offsets[:0], 0), d.rest.Heads[:0], d.rest.Colours[:0]
	d.cell, d.tallies, d.scratch = refine.Resize(d.cell, n), refine.Zeroed(d.tallies, n), refine.Zeroed(d.scratch, n)
	d.pieces = d.pieces[:0]
	for c := int32(0); int(c) < n; c += p.Size(c) {
		d.addRows(p, c, d.vote(p, c, meter), meter)
		if meter.Err != nil {
			return false
		}
	}
	d.connect()
	return len(d.pieces) != 1 || len(d.pieces[0].members) < n || len(d.rest.Heads) < len(g.Heads)
}

// vote returns the cells to which c has a usual colour, and leaves that colour
// in their tallies. It is the majority vote of Boyer and Moore.
func (d *parts) vote(p *refine.Partition, c int32, meter *refine.Meter) (usual []int32) {
	g, joined := p.Graph(), d.joined[:0]
	for _, v := range p.Members(c) {
		for i, w := range g.Row(v) {
			t := &d.tallies[p.CellOf(w)]
			if t.arcs == 0 {
				joined = append(joined, p.CellOf(w))
			}
			t.arcs++
			switch colour := g.Colour(g.Offsets[v] + i); {
			case t.lead == 0:
				t.colour, t.lead = colour, 1
			case t.colour == colour:
				t.lead++
			default:
				t.lead--
			}
		}
		if !meter.Add(1 + len(g.Row(v))) {
			return nil
		}
	}
	if g.Colours != nil { // the leader has yet to be counted
		for _, v := range p.Members(c) {
			for i, w := range g.Row(v) {
				if t := &d.tallies[p.CellOf(w)]; t.colour != g.Colours[g.Offsets[v]+i] {
					t.arcs--
				}
			}
		}
	}
	d.joined, usual = joined, joined[:0]
	for _, other := range joined {
		pairs := int(p.Size(c)) * int(p.Size(other))
		if other == c {
			pairs -= int(p.Size(c))
		}
		if 2*d.tallies[other].arcs > pairs {
			usual = append(usual, other)
		} else {
			d.tallies[other] = tally{}
		}
	}
	return usual
}

// addRows adds to d.rest the rows of the vertices of cell c.
func (d *parts) addRows(p *refine.Partition, c int32, usual []int32, meter *refine.Meter) {
	g, rest, colourTo := p.Graph(), &d.rest, d.scratch
	add := func(head, colour int32) {
		rest.Heads = append(rest.Heads, head)
		if g.Colours != nil {
			rest.Colours = append(rest.Colours, colour)
		}
	}
	for at := c; at < c+p.Size(c); at++ {
		v := p.Order[at]
		if !meter.Add(len(g.Row(v))) {
			return
		}
		for i, w := range g.Row(v) {
			if colour := g.Colour(g.Offsets[v] + i); d.tallies[p.CellOf(w)].colour == 0 {
				add(p.Position(w), colour)
			} else {
				colourTo[p.Position(w)] = colour
			}
		}
		for _, other := range usual {
			common := d.tallies[other].colour
			for head := other; head < other+p.Size(other); head++ {
				switch colour := colourTo[head]; {
				case colour == 0 && head != at:
					add(head, common)
				case colour != 0 && colour != common:
					add(head, colour)
				}
				colourTo[head] = 0
			}
		}
		d.cell[at] = c
		rest.Offsets = append(rest.Offsets, len(rest.Heads))
	}
	for _, other := range usual {
		d.tallies[other] = tally{}
	}
}

// connect lists the components of d.rest, and leaves in d.scratch each vertex's
// index in its component, plus 1.
func (d *parts) connect() {
	n, index := d.rest.Order(), d.scratch
	members := refine.Resize(d.members, n)[:0]
	for root := range int32(n) {
		if index[root] != 0 || len(d.rest.Row(root)) == 0 {
			continue
		}
		first := len(members)
		members, index[root] = append(members, root), 1
		for next := first; next < len(members); next++ {
			for _, w := range d.rest.Row(members[next]) {
				if index[w] == 0 {
					members = append(members, w)
					index[w] = int32(len(members) - first)
				}
			}
		}
		d.pieces = append(d.pieces, piece{members: members[first:]})
	}
	d.members = members
}

// largest returns the index of a largest piece and its size, or −1 and 0, and
// whether no other piece is as large.
func (d *parts) largest() (index, size int, unique bool) {
	index = -1
	for i, piece := range d.pieces {
		switch {
		case len(piece.members) > size:
			index, size, unique = i, len(piece.members), true
		case len(piece.members) == size:
			unique = false
		}
	}
	return index, size, unique
}

// extract returns a piece as a graph whose vertices are coloured by their cells.
func (d *parts) extract(piece *piece) *refine.Graph {
	g := &d.piece
	g.Refined = true
	g.Offsets, g.Heads, g.Tints, d.colours = append(g.Offsets[:0], 0), g.Heads[:0], g.Tints[:0], d.colours[:0]
	for _, v := range piece.members {
		for _, w := range d.rest.Row(v) {
			g.Heads = append(g.Heads, d.scratch[w]-1)
		}
		if len(d.rest.Colours) > 0 {
			d.colours = append(d.colours, d.rest.Colours[d.rest.Offsets[v]:d.rest.Offsets[v+1]]...)
		}
		g.Offsets, g.Tints = append(g.Offsets, len(g.Heads)), append(g.Tints, d.cell[v])
	}
	if g.Colours = nil; len(d.colours) > 0 {
		g.Colours = d.colours
	}
	return g
}
