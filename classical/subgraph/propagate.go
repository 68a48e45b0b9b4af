package subgraph

import (
	"cmp"
	"slices"
)

// A model states the search as a constraint problem, as LAD and the Glasgow
// solver do. Each pattern vertex is a variable. The values are the target
// vertices that are a candidate for any, numbered afresh to keep bitsets short.
type model struct {
	*query
	vertexOf []int32 // of each value
	valueOf  []int32 // of each target vertex, or -1
	words    int     // in a set of values
}

// rowCacheBytes is what each thread may spend on remembering adjacency rows.
const rowCacheBytes = 32 << 20

func (q *query) newModel(workers int) *model {
	m := &model{query: q, valueOf: slices.Repeat([]int32{-1}, q.target.order())}
	for _, c := range q.candidates {
		if !q.spend(len(c.list)) {
			break
		}
		for _, v := range c.list {
			m.valueOf[v] = 0
		}
	}
	for v := range m.valueOf {
		if m.valueOf[v] == 0 {
			m.valueOf[v] = int32(len(m.vertexOf))
			m.vertexOf = append(m.vertexOf, int32(v))
		}
	}
	m.words = wordsFor(len(m.vertexOf))
	domains := float64(q.size) * float64(q.size+1) / 2
	q.reserve(float64(workers)*domains*float64(64+8*m.words), "the domains of propagation")
	return m
}

// A domain is the values that an unassigned variable may still take.
type domain struct {
	variable int32
	size     int
	values   bitset
}

// A propagator is one thread's search of a model.
type propagator struct {
	*model
	tally *tally
	image []int32

	levels      [][]domain // the storage for each depth
	bondTo      []int32    // scratch: each variable's bond from the one being assigned
	hall, union bitset
	rows        [][]bitset // by pattern bond and value; see row
	spareRows   [2]bitset
	cachedBytes int
}

func (m *model) search(t *tally) {
	sets := newBitsets(4, len(m.vertexOf))
	p := &propagator{
		model: m, tally: t, image: make([]int32, m.size),
		levels: make([][]domain, m.size), bondTo: make([]int32, m.size), rows: make([][]bitset, len(m.sameBond)),
		hall: sets[0], union: sets[1], spareRows: [2]bitset{sets[2], sets[3]},
	}
	domains := p.level(0)
	for u, c := range m.candidates {
		if !t.spend(len(c.list)) {
			return
		}
		domains[u].variable, domains[u].size = int32(u), len(c.list)
		for _, v := range c.list {
			domains[u].values.add(m.valueOf[v])
		}
	}
	if p.allDifferent(domains) {
		p.branch(domains)
	}
}

// level returns room for the domains that are open at a depth.
func (p *propagator) level(depth int) []domain {
	if p.levels[depth] == nil {
		p.levels[depth] = make([]domain, p.size-depth)
		for i, values := range newBitsets(p.size-depth, len(p.vertexOf)) {
			p.levels[depth][i].values = values
		}
	}
	return p.levels[depth]
}

// branch tries each value of the smallest domain, highest degree first among
// equals. A domain of one value is so assigned before any guess is made.
func (p *propagator) branch(domains []domain) {
	depth := p.size - len(domains)
	if len(domains) == 1 && p.tally.visit == nil {
		if depth > 0 || p.claim(0) {
			p.tally.add(uint64(domains[0].size))
		}
		return
	}
	best := slices.MinFunc(domains, func(a, b domain) int {
		return cmp.Or(a.size-b.size, p.pattern.degree(b.variable)-p.pattern.degree(a.variable))
	})
	branch := -1
	for value := range best.values.all() {
		if branch++; depth == 0 && !p.claim(branch) {
			continue
		}
		if !p.tally.spend(len(domains) * (8 + p.words)) {
			return
		}
		p.image[best.variable] = p.vertexOf[value]
		if len(domains) == 1 {
			p.tally.record(p.image)
		} else if rest := p.level(depth + 1); p.assign(rest, domains, best.variable, value) && p.allDifferent(rest) {
			p.branch(rest)
		}
	}
}

// assign writes to rest what is left of the other domains once u has a value,
// and reports whether each has something left.
func (p *propagator) assign(rest, domains []domain, u, value int32) bool {
	clear(p.bondTo)
	for arc := p.pattern.offsets[u]; arc < p.pattern.offsets[u+1]; arc++ {
		p.bondTo[p.pattern.heads[arc]] = p.pattern.bond(arc)
	}
	var anyEdge, fitting bitset
	if p.Induced {
		anyEdge = p.row(noBond, value)
	}
	fittingBond := int32(noBond)
	for _, old := range domains {
		if old.variable == u {
			continue
		}
		d := &rest[0]
		rest = rest[1:]
		copy(d.values, old.values)
		d.values.remove(value)
		if bond := p.bondTo[old.variable]; bond != noBond {
			if bond != fittingBond {
				fitting, fittingBond = p.row(bond, value), bond
			}
			d.values.intersect(fitting)
		} else if p.Induced {
			d.values.subtract(anyEdge)
		}
		if d.variable, d.size = old.variable, d.values.size(); d.size == 0 {
			return false
		}
	}
	return true
}

// allDifferent is the counting propagator of McCreesh and Prosser. It takes the
// domains from the smallest. If some i of them hold fewer than i values it
// fails; if exactly i, that is a Hall set, whose values the others lose.
func (p *propagator) allDifferent(domains []domain) bool {
	if !slices.ContainsFunc(domains, func(d domain) bool { return d.size <= len(domains) }) {
		return true // no union is small enough
	}
	slices.SortStableFunc(domains, func(a, b domain) int { return a.size - b.size })
	clear(p.hall)
	clear(p.union)
	members := 0
	for i := range domains {
		d := &domains[i]
		d.values.subtract(p.hall)
		p.union.unite(d.values)
		members++
		d.size = d.values.size()
		switch values := p.union.size(); {
		case d.size == 0 || values < members:
			return false
		case values == members:
			p.hall.unite(p.union)
			clear(p.union)
			members = 0
		}
	}
	return true
}

// row returns the neighbours of a value to which a pattern bond fits, or for
// noBond all of them. Once the cache is full, a row lasts until the next call
// of the same of those two kinds.
func (p *propagator) row(bond, value int32) bitset {
	if p.rows[bond] == nil && p.mayCache(24*len(p.vertexOf)) {
		p.rows[bond] = make([]bitset, len(p.vertexOf))
	}
	cache := p.rows[bond]
	if cache != nil && cache[value] != nil {
		return cache[value]
	}
	row := p.spareRows[oneIf(bond == noBond)]
	clear(row)
	t, v := p.target, p.vertexOf[value]
	for arc := t.offsets[v]; arc < t.offsets[v+1]; arc++ {
		if other := p.valueOf[t.heads[arc]]; other >= 0 && (bond == noBond || p.bondFits(bond, t.bond(arc))) {
			row.add(other)
		}
	}
	p.tally.spend(t.degree(v))
	if cache != nil && p.mayCache(8*p.words) {
		cache[value] = slices.Clone(row)
	}
	return row
}

func (p *propagator) mayCache(bytes int) bool {
	if p.cachedBytes+bytes > rowCacheBytes {
		return false
	}
	p.cachedBytes += bytes
	return true
}
