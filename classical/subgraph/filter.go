package subgraph

import (
	"slices"
	"sort"
)

// The rounds of refinement, as the study sets them.
const (
	graphQLRounds = 2
	dpIsoPasses   = 3
)

// filter finds the candidates, and reports whether every vertex has some.
func (q *query) filter() bool {
	local := q.Filter != FilterLDF && q.Filter != FilterDPiso
	for u := range int32(q.size) {
		if !q.seed(u, local) {
			return false
		}
	}
	if q.ClosedWalks > 0 {
		q.filterClosedWalks()
	}
	for _, component := range q.components {
		switch q.Filter {
		case FilterGraphQL:
			q.refineGraphQL(component)
		case FilterCFL:
			q.refineCFL(q.breadthFirst(q.rootCFL(component, q.twoCore(component))))
		case FilterCECI:
			q.refineCECI(q.breadthFirst(q.rootCECI(component)))
		case FilterDPiso:
			q.refineDPiso(q.breadthFirst(q.rootDPiso(component)))
		}
	}
	return q.err == nil && !slices.ContainsFunc(q.candidates, func(c candidates) bool { return len(c.list) == 0 })
}

// seed sets C(u) by LDF, and by NLF if asked, and reports whether it has a member.
func (q *query) seed(u int32, nlf bool) bool {
	c := &q.candidates[u]
	c.list = q.firstCandidates(u, nlf)
	if !q.reserve(4*float64(cap(c.list))+float64(c.size())/8, "the candidate sets") {
		return false
	}
	c.member = make(bitset, wordsFor(c.size()))
	for _, v := range c.list {
		c.member.add(v - c.lo)
	}
	return len(c.list) > 0
}

// firstCandidates returns the vertices that pass LDF for u, and NLF if asked.
func (q *query) firstCandidates(u int32, nlf bool) (list []int32) {
	t, c := q.target, &q.candidates[u]
	var needs profile
	if nlf {
		needs = q.profile(u)
	}
	// Degrees fall along a label's span.
	end := c.lo + int32(sort.Search(c.size(), func(i int) bool { return t.degree(c.lo+int32(i)) < q.pattern.degree(u) }))
	if !q.spend(int(end - c.lo)) {
		return nil
	}
	for i, near := range t.nearLabels[c.lo:end] {
		if needs.mask&^near != 0 {
			continue
		}
		if !q.spend(len(needs.labels)) {
			break
		}
		if v := c.lo + int32(i); q.edgesSuffice(u, v) && needs.metBy(t, v) {
			list = append(list, v)
		}
	}
	return list
}

// edgesSuffice is the part of LDF that the skeleton's degrees do not show.
func (q *query) edgesSuffice(u, v int32) bool {
	t := q.target
	if q.pattern.bonds != nil {
		old := int(t.original[v])
		if t.data.Out.Degree(old) < q.data.Out.Degree(int(u)) || t.data.In.Degree(old) < q.data.In.Degree(int(u)) {
			return false
		}
	}
	return q.bondFits(q.pattern.loop(u), t.loop(v))
}

// A profile is how many neighbours of each label a pattern vertex has.
type profile struct {
	labels []labelCount
	mask   uint64 // as Target.nearLabels
}

type labelCount struct {
	span
	count int
}

func (q *query) profile(u int32) (p profile) {
	p.labels = make([]labelCount, 0, q.pattern.degree(u))
	for _, w := range q.pattern.neighbors(u) {
		c := &q.candidates[w]
		p.mask |= 1 << (c.label % 64)
		if i := slices.IndexFunc(p.labels, func(l labelCount) bool { return l.span == c.span }); i >= 0 {
			p.labels[i].count++
		} else if q.spend(len(p.labels)) {
			p.labels = append(p.labels, labelCount{c.span, 1})
		} else {
			break
		}
	}
	return p
}

// metBy is NLF: |N(u,l)| ≤ |N(v,l)| for each label l.
func (p *profile) metBy(t *Target, v int32) bool {
	for _, l := range p.labels {
		row := t.neighbors(v)
		if last := countBelow(row, l.lo) + l.count - 1; last >= len(row) || row[last] >= l.hi {
			return false
		}
	}
	return true
}

// keep removes the candidates of u that fail a test.
func (q *query) keep(u int32, passes func(v int32) bool) {
	c := &q.candidates[u]
	kept := c.list[:0]
	for _, v := range c.list {
		if !q.spend(1 + q.target.degree(v)) {
			break
		}
		if passes(v) {
			kept = append(kept, v)
		} else {
			c.member.remove(v - c.lo)
		}
	}
	c.list = kept
}

// prune is the rule that CFL, CECI and DP-iso share: a candidate of u needs a
// neighbour in C(w), where w is a neighbour of u.
func (q *query) prune(u, w int32) {
	c, bond := &q.candidates[w], q.pattern.bond(q.pattern.arc(u, w))
	q.keep(u, func(v int32) bool {
		for arc, end := q.target.arcsInto(v, c.span); arc < end; arc++ {
			if q.leadsTo(arc, c, bond) {
				return true
			}
		}
		return false
	})
}

// pruneBy prunes u by each of its neighbours that is chosen.
func (q *query) pruneBy(u int32, chosen func(w int32) bool) {
	for _, w := range q.pattern.neighbors(u) {
		if chosen(w) {
			q.prune(u, w)
		}
	}
}

// refineGraphQL keeps v in C(u) if the neighbours of u can go to distinct
// neighbours of v, each to one of its candidates.
func (q *query) refineGraphQL(component []int32) {
	m := matcher{query: q}
	for range graphQLRounds {
		for _, u := range component {
			q.keep(u, func(v int32) bool { return m.semiPerfect(u, v) })
		}
	}
}

// refineCFL goes down the tree, forwards and then backwards through each level,
// and comes up again.
func (q *query) refineCFL(t *tree) {
	for _, level := range t.levels() {
		for _, u := range level {
			q.pruneBy(u, func(w int32) bool { return t.before(w, u) })
		}
		for _, u := range slices.Backward(level) {
			q.pruneBy(u, func(w int32) bool { return t.before(u, w) && t.depth(w) == t.depth(u) })
		}
	}
	for _, u := range slices.Backward(t.order) {
		q.pruneBy(u, func(w int32) bool { return t.depth(w) > t.depth(u) })
	}
}

// refineCECI prunes both ends of each edge as the order reaches it, the tree
// edge first, and then in reverse prunes each vertex by its children.
func (q *query) refineCECI(t *tree) {
	for _, u := range t.order[1:] {
		parent := t.parent(u)
		q.prune(u, parent)
		q.prune(parent, u)
		for _, w := range q.pattern.neighbors(u) {
			if w != parent && t.before(w, u) {
				q.prune(u, w)
				q.prune(w, u)
			}
		}
	}
	for _, u := range slices.Backward(t.order[1:]) {
		q.prune(t.parent(u), u)
	}
}

// refineDPiso prunes by parents in the DAG, then in reverse by children, and so on.
func (q *query) refineDPiso(t *tree) {
	for pass := range dpIsoPasses {
		forwards, vertices := pass%2 == 0, slices.All(t.order)
		if !forwards {
			vertices = slices.Backward(t.order)
		}
		for _, u := range vertices {
			q.pruneBy(u, func(w int32) bool { return t.before(w, u) == forwards })
		}
	}
}
