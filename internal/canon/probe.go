package canon

import "github.com/qwbench/qwbench/internal/refine"

// probes finds automorphisms, and often the isomorphism itself, by the birthday
// paradox: among N kinds of leaf, about √N random leaves hold two of a kind, and
// two of a kind are a mapping.
type probes struct {
	seen   map[uint64]storedLeaf // by the hash of the traces
	orders []int32
	guide  guide // the way to the last random leaf

	// Probes may do a share of the work of the search proper, half of it near
	// the current node and half from the trunk. A few more are free where
	// symmetry is likely: at a new depth, and after a find.
	near, far int64
	free      int
	cost      int64 // of the last probe

	// How often a probe from the trunk met a leaf of its own graph.
	repeats, rivalRepeats int
}

type storedLeaf struct {
	at    int // in orders
	owner *tree
}

const (
	searchPerProbe = 4       // units of work that pay for one unit of each kind of probe
	freeProbes     = 3       // at a new depth or after a find
	guidedShare    = 8       // one in so many near probes follows the guide
	batch          = 2       // probes that make a trip to the trunk worth while
	maxStored      = 1 << 23 // vertices in all the stored leaves
)

func (p *probes) earn(work int64) {
	p.near += work
	p.far += work
}

// restart forgets the leaves. Since all that come later lie below the trunk,
// the automorphisms between them fix it.
func (p *probes) restart() {
	p.seen = refine.Emptied(p.seen)
	p.guide.forget()
	p.orders = p.orders[:0]
}

// probeChild probes below a child that has just been kept, in the hope of
// showing that it is like an earlier one, or like the rival's node.
func (s *search) probeChild() {
	if p := &s.probes; p.free > 0 {
		p.free--
		s.probe(s.tree, true)
	} else if p.near > 0 {
		s.probeBoth(&p.near, s.pick(guidedShare) == 0)
	}
}

// probeFromTrunk spends what credit has built up on leaves from all over the
// tree, and comes back to the current node unless that is now skipped.
func (s *search) probeFromTrunk() (back bool) {
	p, t, rival := &s.probes, s.tree, s.rival
	if p.far <= batch*searchPerProbe*p.cost {
		return true
	}
	current, trunk := s.path[len(s.path)-1], int(s.path[0].depth)
	s.path = s.path[:1]
	t.retreat(trunk)
	if rival != nil {
		s.marks = rival.appendMarks(s.marks[:0], trunk)
		rival.retreat(trunk)
	}
	for p.far > 0 && s.running() {
		ownMet, rivalMet := s.probeBoth(&p.far, false)
		if ownMet {
			p.repeats++
		}
		if rivalMet {
			p.rivalRepeats++
		}
	}
	for i, v := range s.marks {
		rival.p.Trace.Record()
		if !rival.mark(v, i == len(s.marks)-1) {
			return false
		}
	}
	return s.running() && s.visit(current)
}

// probeBoth probes the tree and its rival, and reports which met a leaf of their
// own. Unless it finds something new it charges an account.
func (s *search) probeBoth(account *int64, guided bool) (ownMet, rivalMet bool) {
	start := s.meter.Work
	own, rival := s.probe(s.tree, guided), nothing
	if own != news {
		if s.rival != nil && !s.rival.p.Discrete() && s.running() {
			rival = s.probe(s.rival, guided)
		}
		*account -= searchPerProbe * (1 + s.meter.Work - start)
	}
	return own != nothing, rival != nothing
}

// rivalIsEasier reports whether the rival's leaves repeat clearly more often.
// Then it has more symmetry, so its tree is the smaller one to exhaust.
func (p *probes) rivalIsEasier() bool { return p.rivalRepeats > 3+2*p.repeats }

// A finding is what a leaf turns out to be.
type finding uint8

const (
	nothing finding = iota
	repeat          // it is like an earlier leaf of its graph
	news            // and the automorphism between them joins orbits
)

// probe goes to a leaf below the current node of t and comes back. If guided, it
// aims for a leaf like the last random one.
func (s *search) probe(t *tree, guided bool) (found finding) {
	depth, start, guide := t.depth(), s.meter.Work, &s.probes.guide
	if guided && guide.passes(t) {
		if guide.follow(t, true, func() bool { return true }) == matched {
			found = s.meet(t)
		}
		if found == nothing {
			guide.forget()
		}
	} else if guide.record(t, true) {
		found = s.meet(t)
	}
	t.retreat(depth)
	if s.probes.cost = s.meter.Work - start; found == news {
		s.probes.free = freeProbes
	}
	return found
}

// meet compares the current leaf of t with a stored one that has the same hash,
// and stores it in that one's place: the nearer a leaf, the more marks an
// automorphism to it fixes.
func (s *search) meet(t *tree) (found finding) {
	p, leaf, hash := &s.probes, t.p.Order, t.top().hash
	s.meter.Add(len(leaf) / 8)
	old, ok := p.seen[hash]
	if !ok {
		if len(p.orders) > maxStored {
			p.restart()
		}
		p.seen[hash] = storedLeaf{len(p.orders), t}
		p.orders = append(p.orders, leaf...)
		return nothing
	}
	other := p.orders[old.at:][:len(leaf)]
	switch {
	case t == s.rival && old.owner == s.rival:
		return repeat
	case t == s.rival:
		s.tryMatch(leaf, other)
		return nothing
	case old.owner == s.rival:
		s.tryMatch(other, leaf)
	case s.checker.isomorphism(t.g, other, t.g, leaf, &s.meter):
		if found = repeat; s.found(s.checker.image) {
			found = news
		}
	}
	copy(other, leaf)
	p.seen[hash] = storedLeaf{old.at, t}
	return found
}
