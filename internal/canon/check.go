package canon

import "github.com/qwbench/qwbench/internal/refine"

// checker compares leaves by the graphs themselves. Hashes only suggest which
// leaves to compare.
type checker struct {
	image  []int32 // the mapping that was checked last
	colour []int32 // by vertex; 0 between calls
	next   []int
}

// isomorphism reports whether pairing two orders off maps g onto h. The mapping
// is left in c.image.
func (c *checker) isomorphism(g *refine.Graph, from []int32, h *refine.Graph, to []int32, meter *refine.Meter) bool {
	c.image, c.colour = refine.Resize(c.image, len(from)), refine.Zeroed(c.colour, len(from))
	image, colour := c.image, c.colour
	for i, u := range from {
		image[u] = to[i]
	}
	work := len(from)
	defer func() { meter.Add(work / 2) }()
	for u := range int32(len(image)) {
		v := image[u]
		if g == h && u == v {
			continue // its arcs to vertices that move are checked from their end
		}
		row, other := g.Row(u), h.Row(v)
		if len(row) != len(other) || g.Tint(u) != h.Tint(v) {
			return false
		}
		work += len(row)
		for i, w := range other {
			colour[w] = h.Colour(h.Offsets[v] + i)
		}
		for i, w := range row {
			if colour[image[w]] != g.Colour(g.Offsets[u]+i) {
				return false
			}
			colour[image[w]] = 0
		}
	}
	return true
}

// appendForm appends g as it reads with its vertices in the given order: their
// number, colours and degrees, and then the arcs.
func (c *checker) appendForm(form []int32, g *refine.Graph, order []int32, meter *refine.Meter) []int32 {
	form = append(form, int32(len(order)))
	for _, v := range order {
		form = append(form, g.Tint(v), int32(len(g.Row(v))))
	}
	meter.Add(g.Volume() / 4)
	if g.Dense() && g.Colours == nil {
		return c.appendMatrix(form, g, order)
	}
	return c.appendRows(form, g, order)
}

// appendMatrix appends the adjacency matrix, 32 entries to a number.
func (c *checker) appendMatrix(form []int32, g *refine.Graph, order []int32) []int32 {
	c.image = refine.Resize(c.image, len(order))
	position := c.image
	for i, v := range order {
		position[v] = int32(i)
	}
	start, n := len(form), len(order)
	form = append(form, make([]int32, n*((n+31)/32))...)
	for i, v := range order {
		column, bit := form[start+i/32*n:][:n], int32(1)<<(i%32)
		for _, w := range g.Row(v) {
			column[position[w]] |= bit
		}
	}
	return form
}

// appendRows appends the sorted rows, and then the colours of their arcs. Each
// arc is filed under its head, so no sorting is needed.
func (c *checker) appendRows(form []int32, g *refine.Graph, order []int32) []int32 {
	c.next = refine.Resize(c.next, len(order))
	arcs := 0
	for _, v := range order {
		c.next[v] = arcs
		arcs += len(g.Row(v))
	}
	start := len(form)
	form = append(form, make([]int32, arcs+len(g.Colours))...)
	rows := form[start:]
	for i, v := range order {
		for j, w := range g.Row(v) {
			at := c.next[w]
			c.next[w]++
			rows[at] = int32(i)
			if g.Colours != nil {
				rows[arcs+at] = g.Colours[g.Offsets[v]+j]
			}
		}
	}
	return form
}
