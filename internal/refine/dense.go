package refine

import "math/bits"

// bitMatrix is the adjacency matrix, a bit an entry. It is built on first use,
// and only for a graph so dense that it is smaller than the list of arcs.
type bitMatrix struct {
	words int // in a row; 0 if the matrix is not to be used
	rows  []uint64
	mask  []uint64
}

func (m *bitMatrix) reset(g *Graph) {
	m.words, m.rows = (g.Order()+63)/64, m.rows[:0]
	if g.Colours != nil || len(g.Heads) < 2*m.words*g.Order() {
		m.words = 0
	}
}

// pays reports whether a pass over the matrix is cheaper than the splitter's arcs.
func (m *bitMatrix) pays(g *Graph, splitter []int32) bool {
	return m.words > 0 && len(splitter)*len(g.Row(splitter[0])) > g.Order()*(m.words+1)/2
}

func (m *bitMatrix) build(g *Graph) {
	m.rows = Zeroed(m.rows, g.Order()*m.words)
	for u := range int32(g.Order()) {
		row := m.rows[int(u)*m.words:][:m.words]
		for _, v := range g.Row(u) {
			row[v>>6] |= 1 << (v & 63)
		}
	}
}

// splitByBits counts every vertex's neighbours in the splitter, 64 at a time.
func (p *Partition) splitByBits(splitter []int32) (ends uint64) {
	m := &p.dense
	if len(m.rows) == 0 {
		m.build(p.g)
	}
	m.mask = Zeroed(m.mask, m.words)
	mask, rows, count := m.mask, m.rows, p.count
	for _, v := range splitter {
		mask[v>>6] |= 1 << (v & 63)
	}
	for v := range count {
		common := 0
		for i, word := range rows[:len(mask)] {
			common += bits.OnesCount64(word & mask[i])
		}
		count[v], rows = uint64(common), rows[len(mask):]
	}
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
	p.meter.Add(stepCost + len(count)*(m.words+3)/3)
	return ends
}
