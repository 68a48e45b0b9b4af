package canon

import (
	"slices"

	"github.com/qwbench/qwbench/internal/memory"
)

// A search goes through a tree breadth first. At each depth it keeps the nodes
// that have one trace: that of a rival graph's node, to find an isomorphism, or
// else the lowest, to find the canonical leaf.
//
// It skips a node if a known automorphism maps it to one whose marks come first
// in lexicographic order. The first node of each orbit is never skipped, however
// few automorphisms are known, so luck changes only the time.
type search struct {
	*shared
	tree  *tree
	rival *tree
	plan  *plan // nil without a rival

	// path runs from the trunk, the deepest node that is known to be above all
	// that are kept, to the node at which the tree stands.
	path        []*node
	level, next []*node
	reference   []uint64 // the trace that the nodes in next have
	atLeaves    bool     // the nodes in next are leaves
	state       outcome

	probes   probes
	recent   [][]int32 // automorphisms found at this depth
	schreier schreier
	cell     []int32
	marks    []int32 // of the rival, below the trunk
	route    []*node
	forms    [2][]int32

	bytes, checkedBytes float64
}

type node struct {
	parent    *node
	group     *group
	vertex    int32 // the last mark
	depth     int32
	inherited int32 // how many of the parent's generators the group accounts for
}

// nodeBytes is the memory that a kept node takes, with its place in the lists.
const nodeBytes = 48

// outcome is how an attempt to match two trees ended.
type outcome uint8

const (
	unsettled outcome = iota
	matched           // the two trees' leaves are an isomorphism
	exhausted         // there is none
	split             // the plan has an invariant that splits the roots
	swapped           // the plan would rather search the rival
)

// run searches t from its root, which must not be a leaf. Without a rival it
// leaves the canonical leaf in t.leaf.
func (s *search) run(t, rival *tree, plan *plan) outcome {
	s.shared, s.tree, s.rival, s.plan = t.shared, t, rival, plan
	s.state, s.atLeaves = unsettled, false
	s.probes = probes{seen: s.probes.seen, orders: s.probes.orders, guide: s.probes.guide}
	s.marks = s.marks[:0]
	root := new(node)
	s.path, s.next = append(make([]*node, 0, 8), root), append(make([]*node, 0, 8), root)
	defer s.release()

	for len(s.next) > 0 && !s.atLeaves {
		s.level, s.next = slices.DeleteFunc(s.next, skipped), s.level[:0]
		if len(s.level) == 1 && s.visit(s.level[0]) {
			s.extendTrunk()
		}
		s.reference, s.recent, s.probes.free = s.reference[:0], s.recent[:0], freeProbes
		if rival != nil && rival.markLowest(1+len(s.level)/2) {
			s.reference = append(s.reference, rival.p.Trace.Words...)
		}
		for _, parent := range s.level {
			if s.running() && s.visit(parent) {
				s.expand(parent)
			}
		}
		if !s.running() {
			return s.state
		}
	}
	return exhausted
}

func (s *search) running() bool { return s.state == unsettled && s.meter.Err == nil }

// skipped reports whether a node's parent knows it to be like an earlier child.
func skipped(n *node) bool { return n.parent != nil && !n.parent.group.least(n.vertex) }

// expand tries the children of the current node.
func (s *search) expand(parent *node) {
	t := s.tree
	for _, automorphism := range s.recent { // a local symmetry of one node is often one of all
		if s.fixedBy(automorphism) == len(s.path) {
			s.learn(parent, automorphism, false)
		}
	}
	s.cell = s.cell[:0]
	for _, v := range t.target() {
		if parent.group.least(v) {
			s.cell = append(s.cell, v)
		}
	}
	slices.Sort(s.cell)
	if len(s.level) == 1 && len(s.cell) == 1 {
		s.probes.free = 0 // an only child has none to be like
	}
	for _, v := range s.cell {
		if !parent.group.least(v) { // it may have joined an orbit since
			continue
		}
		known := s.stats.Automorphisms
		s.try(parent, v)
		if s.plan != nil && s.running() {
			s.state = s.plan.review(s.probes.rivalIsEasier())
		}
		if !s.running() || s.stats.Automorphisms != known && !s.alive(s.path) || !s.probeFromTrunk() {
			return // a backjump, if still running: visit passes over all below a skipped node
		}
	}
}

// try makes the child that marks v, and keeps it if it has the right trace.
func (s *search) try(parent *node, v int32) {
	t, start := s.tree, s.meter.Work
	if len(s.reference) == 0 {
		t.p.Trace.Record()
	} else {
		t.p.Trace.Expect(s.reference, s.rival == nil)
	}
	kept := t.mark(v, true)
	s.probes.earn(s.meter.Work - start)
	if !kept {
		return
	}
	if t.p.Trace.Lower() {
		s.reference = append(s.reference[:0], t.p.Trace.Words...)
		s.next = s.next[:0]
	}
	child := &node{parent: parent, vertex: v, depth: parent.depth + 1}
	s.path = append(s.path, child)
	if s.atLeaves = t.p.Discrete(); s.atLeaves {
		s.reachLeaf()
	} else {
		s.probeChild()
	}
	if !s.atLeaves || len(s.next) == 0 {
		s.next = append(s.next, child)
		s.reserve(nodeBytes)
	}
	s.path = s.path[:len(s.path)-1]
	t.retreat(int(parent.depth))
}

// reachLeaf deals with a leaf that has the right trace at every depth.
func (s *search) reachLeaf() {
	t := s.tree
	switch {
	case s.rival != nil:
		if !s.tryMatch(s.rival.p.Order, t.p.Order) {
			s.meet(t)
		}
	case len(s.next) == 0:
		t.keep()
	case s.checker.isomorphism(t.g, t.leaf, t.g, t.p.Order, &s.meter):
		s.found(s.checker.image)
	default: // equal traces of unequal graphs: the graphs decide
		s.forms[0] = s.checker.appendForm(s.forms[0][:0], t.g, t.leaf, &s.meter)
		s.forms[1] = s.checker.appendForm(s.forms[1][:0], t.g, t.p.Order, &s.meter)
		if slices.Compare(s.forms[1], s.forms[0]) < 0 {
			t.keep()
		}
		s.meet(t)
	}
}

// tryMatch ends the search if a leaf of the rival and one of the tree are an
// isomorphism.
func (s *search) tryMatch(rivalLeaf, leaf []int32) bool {
	if !s.checker.isomorphism(s.rival.g, rivalLeaf, s.tree.g, leaf, &s.meter) {
		return false
	}
	s.rival.leaf, s.tree.leaf = append(s.rival.leaf[:0], rivalLeaf...), append(s.tree.leaf[:0], leaf...)
	s.state = matched
	return true
}

// maxRecent is how many automorphisms are offered to the other nodes of a depth.
const maxRecent = 8

// found gives an automorphism that fixes the trunk to the deepest node of the
// path that it fixes, and reports whether it joined orbits there.
func (s *search) found(automorphism []int32) bool {
	s.stats.Automorphisms++
	fixed := s.fixedBy(automorphism)
	at := s.path[fixed-1]
	if !s.learn(at, automorphism, true) {
		return false
	}
	if len(s.recent) < maxRecent {
		s.recent = append(s.recent, at.group.generators[len(at.group.generators)-1])
	}
	return true
}

// fixedBy returns how many nodes of the path an automorphism fixes.
func (s *search) fixedBy(automorphism []int32) int {
	i := 1
	for i < len(s.path) && automorphism[s.path[i].vertex] == s.path[i].vertex {
		i++
	}
	return i
}

// alive updates the groups along a path from the trunk, and reports whether
// none of its nodes is skipped.
func (s *search) alive(path []*node) bool {
	for _, n := range path[1:] {
		if skipped(n) {
			return false
		}
		s.inherit(n)
	}
	return true
}

// visit moves the tree to a node, unless that is skipped.
func (s *search) visit(target *node) bool {
	s.route = s.route[:0]
	for n := target; n != nil; n = n.parent {
		s.route = append(s.route, n)
	}
	slices.Reverse(s.route)
	if !s.meter.Add(len(s.route)) || !s.alive(s.route) {
		return false
	}
	common := 1
	for common < min(len(s.path), len(s.route)) && s.path[common] == s.route[common] {
		common++
	}
	s.path, s.route = s.route, s.path
	s.tree.retreat(int(s.path[common-1].depth))
	for _, n := range s.path[common:] {
		s.tree.p.Trace.Record()
		if !s.tree.mark(n.vertex, false) {
			return false
		}
	}
	return true
}

// extendTrunk forgets all above the current node, the only one of its depth.
func (s *search) extendTrunk() {
	trunk := s.path[len(s.path)-1]
	trunk.parent = nil
	s.path = append(s.path[:0], trunk)
	s.probes.restart()
	s.bytes = 0
}

// reserve accounts for memory, and stops the search before there is none left.
func (s *search) reserve(bytes int) {
	if s.bytes += float64(bytes); s.bytes > s.checkedBytes {
		s.checkedBytes = 1.25 * s.bytes
		// The collector lets the heap grow to twice what is live.
		s.meter.Fail(memory.Fits(2*s.checkedBytes, "the search of a graph of %d vertices", s.tree.g.Order()))
	}
}

// release lets go of the nodes and their groups.
func (s *search) release() {
	s.path, s.route, s.level, s.next, s.recent = nil, nil, nil, nil, nil
	s.checkedBytes = 0
}
