package canon

// probes finds automorphisms, and often the isomorphism itself, by the birthday
// paradox: among N kinds of leaf, about √N random leaves hold two of a kind, and
// two of a kind are a mapping.
type probes struct {
	seen   map[uint64]storedLeaf // by the hash of the traces
	orders []int32

	// Probes may do a share of the work of the search proper, and those that
	// find something new cost nothing. A few more are free where symmetry is
	// likely: at a new trunk, and after a find.
	credit int64
	free   int
}

type storedLeaf struct {
	at    int // in orders
	owner *tree
}

const (
	searchPerProbe = 3       // units of work that earn one unit of credit
	freeProbes     = 3       // at a new trunk or after a find
	maxStored      = 1 << 23 // vertices in all the stored leaves
)

func (p *probes) earn(work int64) { p.credit += work }

// restart forgets the leaves. Since all that come later lie below the trunk,
// the automorphisms between them fix it.
func (p *probes) restart() {
	clear(p.seen)
	p.orders, p.free = p.orders[:0], freeProbes
}

// probeChild probes below a child that has just been kept, in the hope of
// showing that it is like an earlier one.
func (s *search) probeChild() {
	if s.probes.free > 0 {
		s.probes.free--
		s.probe(s.tree)
	} else if s.probes.credit > 0 {
		s.probeBoth()
	}
}

// probeOnCredit spends the credit below the current node. Children that fail
// can be alike too.
func (s *search) probeOnCredit() {
	for s.probes.credit > 0 && s.running() && !s.probeBoth() {
	}
}

// probeBoth pays for a probe of the tree, and one of its rival, and reports
// whether it found something new.
func (s *search) probeBoth() bool {
	start := s.meter.Work
	if s.probe(s.tree) {
		return true
	}
	if s.rival != nil && !s.rival.p.Discrete() && s.running() {
		s.probe(s.rival)
	}
	s.probes.credit -= searchPerProbe * (1 + s.meter.Work - start)
	return false
}

// probe goes to a random leaf below the current node of t and comes back. It
// reports whether it found something new.
func (s *search) probe(t *tree) bool {
	depth := t.depth()
	news := t.descend() && s.meet(t)
	t.retreat(depth)
	if news {
		s.probes.free = freeProbes
	}
	return news
}

// meet compares the current leaf of t with a stored one that has the same hash,
// and stores it in that one's place: the nearer a leaf, the more marks an
// automorphism to it fixes. It reports whether it found something new.
func (s *search) meet(t *tree) (news bool) {
	p, leaf, hash := &s.probes, t.p.Order, t.top().hash
	s.meter.Add(len(leaf) / 8)
	old, ok := p.seen[hash]
	if !ok {
		if p.seen == nil {
			p.seen = map[uint64]storedLeaf{}
		}
		if len(p.orders) > maxStored {
			p.restart()
		}
		p.seen[hash] = storedLeaf{len(p.orders), t}
		p.orders = append(p.orders, leaf...)
		return false
	}
	other := p.orders[old.at:][:len(leaf)]
	switch {
	case old.owner == s.tree && t == s.tree:
		news = s.checker.isomorphism(t.g, other, t.g, leaf, &s.meter) && s.found(s.checker.image)
	case old.owner == s.tree:
		return s.tryMatch(leaf, other)
	case t == s.tree:
		news = s.tryMatch(other, leaf)
	}
	copy(other, leaf)
	p.seen[hash] = storedLeaf{old.at, t}
	return news
}
