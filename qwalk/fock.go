package qwalk

import (
	"errors"
	"fmt"
	"iter"
)

// maxParticles is the most particles that a walk can have.
const maxParticles = 3

// configuration has the vertex of each particle, and zeros after the last.
type configuration [maxParticles]int

// fockSpace has an amplitude for each configuration, in lexicographic order.
// Those of bosons never descend, and those of fermions strictly ascend.
type fockSpace struct {
	n, particles int
	statistics   Statistics
}

func (f fockSpace) String() string {
	names := [...]string{Bosons: "bosons", Fermions: "fermions", Distinguishable: "distinguishable particles"}
	return fmt.Sprintf("%d %s on %d vertices", f.particles, names[f.statistics], f.n)
}

func (f fockSpace) order() int { return f.n }
func (f fockSpace) dim() int   { return int(f.size()) }

// size is dim as a float, which cannot overflow.
func (f fockSpace) size() float64 {
	size := 1.0
	for i := range f.particles {
		switch f.statistics {
		case Bosons:
			size = size * float64(f.n+i) / float64(i+1)
		case Fermions:
			size = size * float64(f.n-i) / float64(i+1)
		case Distinguishable:
			size *= float64(f.n)
		}
	}
	return size
}

// all yields the configurations with their indices.
func (f fockSpace) all() iter.Seq2[int, configuration] {
	return func(yield func(int, configuration) bool) {
		var c configuration
		index := 0
		var place func(particle, lowest int) bool
		place = func(particle, lowest int) bool {
			if particle == f.particles {
				index++
				return yield(index-1, c)
			}
			for v := lowest; v < f.n; v++ {
				c[particle] = v
				if !place(particle+1, [...]int{Bosons: v, Fermions: v + 1, Distinguishable: 0}[f.statistics]) {
					return false
				}
			}
			return true
		}
		place(0, 0)
	}
}

// locate returns the index of the basis state for particles in any order, and
// the sign that reordering them gives: 0 if two fermions share a vertex.
func (f fockSpace) locate(c configuration) (index int, sign float64) {
	if f.statistics == Distinguishable {
		for _, v := range c[:f.particles] {
			index = index*f.n + v
		}
		return index, 1
	}
	sign = 1
	for i := 1; i < f.particles; i++ {
		for j := i; j > 0 && c[j] <= c[j-1]; j-- {
			if f.statistics == Fermions {
				if c[j] == c[j-1] {
					return 0, 0
				}
				sign = -sign
			}
			c[j], c[j-1] = c[j-1], c[j]
		}
	}
	// Count the configurations that come later: for each i, those that agree
	// before particle i and have it and the rest on higher vertices.
	index = f.dim() - 1
	for i, v := range c[:f.particles] {
		index -= fockSpace{f.n - 1 - v, f.particles - i, f.statistics}.dim()
	}
	return index, sign
}

// occupation returns the number of particles on v.
func (f fockSpace) occupation(c configuration, v int) (count float64) {
	for _, u := range c[:f.particles] {
		if u == v {
			count++
		}
	}
	return count
}

func (f fockSpace) localized(vertices []int) (*State, error) {
	if len(vertices) != f.particles {
		return nil, fmt.Errorf("a start of %v needs %d vertices, one for each particle, and this has %d", f, f.particles, len(vertices))
	}
	var c configuration
	copy(c[:], vertices)
	index, sign := f.locate(c)
	if sign == 0 {
		return nil, errors.New("two fermions cannot start on one vertex: that state has norm zero")
	}
	amplitudes := make([]complex128, f.dim())
	amplitudes[index] = complex(sign, 0)
	return f.pure(amplitudes), nil
}

func (f fockSpace) uniform() *State { return f.pure(even(f.dim())) }

func (f fockSpace) pure(amplitudes []complex128) *State { return &State{space: f, values: amplitudes} }

func (f fockSpace) measure(s *State) func(int) float64 {
	occupation := make([]float64, f.n)
	for i, c := range f.all() {
		for _, v := range c[:f.particles] {
			occupation[v] += abs2(s.values[i])
		}
	}
	return func(v int) float64 { return occupation[v] / float64(f.particles) }
}
