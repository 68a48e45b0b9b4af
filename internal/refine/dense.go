package refine

import "math/bits"

// A BitMatrix is an adjacency matrix with a bit for each entry.
type BitMatrix struct {
	Words int // in a row
	Bits  []uint64
}

// Row returns the neighbours of v as a set.
func (m *BitMatrix) Row(v int32) []uint64 { return m.Bits[int(v)*m.Words:][:m.Words] }

// Dense reports whether g is so dense that its BitMatrix is smaller than its
// list of arcs. No other graph gets one.
func (g *Graph) Dense() bool { return len(g.Heads) > 2*g.Words()*g.Order() }

// Words returns the number of words in a set of the vertices of g.
func (g *Graph) Words() int { return (g.Order() + 63) / 64 }

// Matrix returns the matrix of the graph, which must be dense, without colours.
func (p *Partition) Matrix() *BitMatrix {
	g, m := p.g, &p.matrix
	if len(m.Bits) > 0 {
		return m
	}
	m.Words, m.Bits = g.Words(), Zeroed(m.Bits, g.Order()*g.Words())
	for u := range int32(g.Order()) {
		fill(m.Row(u), g.Row(u))
	}
	p.meter.Add(len(g.Heads) / 4)
	return m
}

// fill adds vertices to a set. Those of a row are mostly in order, and a run of
// them gathers in a register.
func fill(set []uint64, vertices []int32) {
	var at int32
	var word uint64
	for _, v := range vertices {
		if v>>6 != at {
			set[at] |= word
			at, word = v>>6, 0
		}
		word |= 1 << (v & 63)
	}
	set[at] |= word
}

// bitsPay reports whether a pass over the matrix costs less than following the
// arcs of a splitter.
func (p *Partition) bitsPay(splitter []int32) bool {
	g := p.g
	return p.useBits && len(splitter)*len(g.Row(splitter[0])) > g.Order()*(g.Words()+1)/2
}

// splitByBits counts every vertex's neighbours in the splitter, 64 at a time.
func (p *Partition) splitByBits(splitter []int32) (ends uint64) {
	m, count := p.Matrix(), p.count
	p.mask = Zeroed(p.mask, m.Words)
	for _, v := range splitter {
		p.mask[v>>6] |= 1 << (v & 63)
	}
	countCommon(count, m.Bits, p.mask)
	for c, n := int32(0), int32(len(count)); c < n; {
		members := p.Members(c)
		first := count[members[0]]
		var sum, differ uint64
		for _, v := range members {
			sum += count[v]
			differ |= count[v] ^ first
		}
		ends += Salt(c) * sum
		if differ != 0 {
			p.split(c, c)
		}
		c += int32(len(members))
	}
	clear(count)
	p.meter.Add(stepCost + len(count)*(m.Words+3)/3)
	return ends
}

// countCommon sets count[v] to the size of the intersection of row v and mask.
func countCommon(count, rows, mask []uint64) {
	if len(mask) == 1 {
		for v, row := range rows[:len(count)] {
			count[v] = uint64(bits.OnesCount64(row & mask[0]))
		}
		return
	}
	for v := range count {
		common := 0
		for i, word := range rows[:len(mask)] {
			common += bits.OnesCount64(word & mask[i])
		}
		count[v], rows = uint64(common), rows[len(mask):]
	}
}
