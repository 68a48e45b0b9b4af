package certificate

import (
	"context"
	"iter"
	"slices"
)

// particles describes identical walkers. Their Hamiltonian is −A for each,
// plus the interaction for each pair of bosons on one vertex.
type particles struct {
	count       int
	fermions    bool
	interaction float64
}

// states returns the dimension of the state space on n vertices.
func (p particles) states(n int) float64 {
	if p.fermions || p.count == 0 {
		return binomial(n, p.count)
	}
	return binomial(n+p.count-1, p.count)
}

// A state lists the occupied vertices in ascending order, and then zeros.
type state [maxParticles]int32

// fockSpace is the basis of occupation states.
type fockSpace struct {
	particles
	n     int
	basis []state
	index map[state]int
}

func newFockSpace(p particles, n int) *fockSpace {
	space := &fockSpace{particles: p, n: n, index: map[state]int{}}
	var place func(s state, placed, lowest int)
	place = func(s state, placed, lowest int) {
		if placed == p.count {
			space.index[s] = len(space.basis)
			space.basis = append(space.basis, s)
			return
		}
		for v := lowest; v < n; v++ {
			s[placed] = int32(v)
			if p.fermions {
				place(s, placed+1, v+1)
			} else {
				place(s, placed+1, v)
			}
		}
	}
	place(state{}, 0, 0)
	return space
}

// pairs returns how many pairs of particles share a vertex in state i.
func (f *fockSpace) pairs(i int) (count int) {
	occupied := f.basis[i][:f.count]
	for at, v := range occupied {
		count += occupancy(occupied[:at], v)
	}
	return count
}

func occupancy(occupied []int32, v int32) (count int) {
	for _, u := range occupied {
		if u == v {
			count++
		}
	}
	return count
}

// A hop moves a particle from vertex u to vertex v, which may be u, and so
// turns the state source into the state target.
type hop struct {
	source, target int
	u, v           int
	before, after  int  // the particles on u before it, and on v after it
	odd            bool // a fermion passes an odd number of others
}

// hops yields every hop between any two vertices, until the context ends.
func (f *fockSpace) hops(ctx context.Context) iter.Seq[hop] {
	return func(yield func(hop) bool) {
		for source, s := range f.basis {
			for at, u := range s[:f.count] {
				if at > 0 && s[at-1] == u {
					continue
				}
				for v := range int32(f.n) {
					t := s
					occupied := slices.Delete(t[:f.count], at, at+1)
					place, _ := slices.BinarySearch(occupied, v)
					occupied = slices.Insert(occupied, place, v)
					target, allowed := f.index[t]
					if allowed && !yield(hop{
						source, target, int(u), int(v),
						occupancy(s[:f.count], u), occupancy(occupied, v), f.fermions && (place-at)%2 != 0,
					}) {
						return
					}
				}
			}
			if ctx.Err() != nil {
				return
			}
		}
	}
}
