package canon

import (
	"slices"

	"github.com/qwbench/qwbench/internal/refine"
)

// A group is what is known of the automorphisms that fix the marks of a node.
// It may be a proper subgroup of them, which only prunes less.
type group struct {
	generators [][]int32
	orbit      []int32 // a union-find forest in which a root is its orbit's least vertex
	spares     int     // generators that joined no orbits
}

// maxSpares is how many generators a group keeps that join no orbits. They may
// still enlarge it, and so join orbits of its stabilisers.
const maxSpares = 3

// least reports whether v is the least vertex of its orbit. A nil group is trivial.
func (g *group) least(v int32) bool { return g == nil || g.orbit[v] == v }

func (g *group) find(v int32) int32 {
	for g.orbit[v] != v {
		g.orbit[v] = g.orbit[g.orbit[v]]
		v = g.orbit[v]
	}
	return v
}

// join merges the orbits that an automorphism connects, and reports whether
// there were any.
func (g *group) join(automorphism []int32) (joined bool) {
	for u, v := range automorphism {
		if g.orbit[u] == g.orbit[v] {
			continue
		}
		if a, b := g.find(int32(u)), g.find(v); a != b {
			g.orbit[max(a, b)], joined = min(a, b), true
		}
	}
	return joined
}

// learn tells a node of an automorphism that fixes its marks, and reports
// whether that joined orbits. A borrowed automorphism is copied if it is kept.
func (s *search) learn(at *node, automorphism []int32, borrowed bool) (joined bool) {
	n := len(automorphism)
	s.meter.Add(n / 2)
	if isIdentity(automorphism) {
		return false
	}
	if at.group == nil {
		at.group = &group{orbit: identity(nil, n)}
		s.reserve(4 * n)
	}
	g := at.group
	if joined = g.join(automorphism); !joined {
		if g.spares == maxSpares {
			return false
		}
		g.spares++
	}
	if borrowed {
		automorphism = slices.Clone(automorphism)
		s.reserve(4 * n)
	}
	g.generators = append(g.generators, automorphism)
	return joined
}

// patience is how many random elements of a stabiliser in a row must join no
// orbits before its orbits are taken as known.
const patience = 3

// inherit brings a node's group up to date with its parent's. It is the random
// Schreier method: for a random element r of the parent's group, and the element
// u that takes the node's vertex v to r(v) along a Schreier tree, u⁻¹r fixes v.
func (s *search) inherit(child *node) {
	parent, v := child.parent.group, child.vertex
	if parent == nil || int(child.inherited) == len(parent.generators) {
		return
	}
	for _, generator := range parent.generators[child.inherited:] {
		if generator[v] == v {
			s.learn(child, generator, false)
		}
	}
	child.inherited = int32(len(parent.generators))
	w := &s.schreier
	if w.grow(parent, v) == 1 {
		return
	}
	w.random = identity(w.random, len(parent.orbit))
	for misses := 0; misses < patience && s.meter.Err == nil; misses++ {
		for _, generator := range parent.generators {
			if s.pick(2) == 0 {
				s.multiply(w.random, generator)
			}
		}
		s.multiply(w.random, parent.generators[s.pick(len(parent.generators))])
		if s.learn(child, s.fixing(parent, v), true) {
			misses = -1
		}
	}
}

// schreier is a Schreier tree: the ways from one vertex to the rest of its orbit.
type schreier struct {
	from, by []int32 // by vertex: its parent, and the generator that leads here
	orbit    []int32
	steps    []int32

	random, way, element []int32 // permutations
}

// grow builds the tree of v, and returns the size of its orbit.
func (w *schreier) grow(g *group, v int32) int {
	w.from, w.by = refine.Resize(w.from, len(g.orbit)), refine.Zeroed(w.by, len(g.orbit))
	w.orbit, w.by[v] = append(w.orbit[:0], v), -1
	for next := 0; next < len(w.orbit); next++ {
		u := w.orbit[next]
		for i, generator := range g.generators {
			if image := generator[u]; w.by[image] == 0 {
				w.from[image], w.by[image] = u, int32(i+1)
				w.orbit = append(w.orbit, image)
			}
		}
	}
	return len(w.orbit)
}

// maxWay bounds the products that one element may cost. A Schreier tree is
// deeper only when a few generators span a long cycle.
const maxWay = 256

// fixing returns r⁻¹u, where r is the current random element and u leads from v
// to r(v). If that way is too long it returns the identity.
func (s *search) fixing(g *group, v int32) []int32 {
	w := &s.schreier
	w.steps = w.steps[:0]
	for u := w.random[v]; u != v; u = w.from[u] {
		w.steps = append(w.steps, w.by[u]-1)
	}
	w.way = identity(w.way, len(g.orbit))
	if len(w.steps) > maxWay {
		return w.way
	}
	for _, i := range slices.Backward(w.steps) {
		s.multiply(w.way, g.generators[i])
	}
	w.element = refine.Resize(w.element, len(g.orbit))
	for u, image := range w.random {
		w.element[image] = int32(u)
	}
	s.multiply(w.way, w.element)
	return w.way
}

// multiply replaces a by the permutation that applies a and then b.
func (s *search) multiply(a, b []int32) {
	for i, v := range a {
		a[i] = b[v]
	}
	s.meter.Add(len(a) / 4)
}

func identity(buffer []int32, n int) []int32 {
	buffer = refine.Resize(buffer, n)
	for v := range buffer {
		buffer[v] = int32(v)
	}
	return buffer
}

func isIdentity(permutation []int32) bool {
	for u, v := range permutation {
		if int(v) != u {
			return false
		}
	}
	return true
}
