package subgraph

import "slices"

// A matcher does GraphQL's test, by augmenting paths. It matches the arcs of a
// pattern vertex to those of a target vertex.
type matcher struct {
	*query
	slots []slot // one for each arc of the target vertex
}

type slot struct {
	holder int // 1 + the pattern arc that has it, or 0
	seen   int // 1 + the pattern arc whose search last came here
}

// semiPerfect reports whether every arc of u can have its own arc of v.
func (m *matcher) semiPerfect(u, v int32) bool {
	m.slots = slices.Grow(m.slots[:0], m.target.degree(v))[:m.target.degree(v)]
	clear(m.slots)
	for arc := m.pattern.offsets[u]; arc < m.pattern.offsets[u+1]; arc++ {
		if !m.augment(arc, v, arc+1) {
			return false
		}
	}
	return true
}

// augment finds a slot for a pattern arc, moving others if none is free.
func (m *matcher) augment(ours int, v int32, search int) bool {
	c, bond := &m.candidates[m.pattern.heads[ours]], m.pattern.bond(ours)
	first, end := m.target.arcsInto(v, c.span)
	if !m.spend(1 + end - first) {
		return false
	}
	slots := m.slots[first-m.target.offsets[v]:][:end-first]
	for i := range slots {
		if slots[i].holder == 0 && m.leadsTo(first+i, c, bond) {
			slots[i].holder = ours + 1
			return true
		}
	}
	for i := 0; i < len(slots) && m.err == nil; i++ {
		if s := &slots[i]; s.seen != search && m.leadsTo(first+i, c, bond) {
			s.seen = search
			if m.augment(s.holder-1, v, search) {
				s.holder = ours + 1
				return true
			}
		}
	}
	return false
}
