package qwalk

import (
	"fmt"
	"math"
	"math/cmplx"
)

// space says what the entries of a model's states mean.
type space interface {
	// String names the kind and size. Spaces of one name can share states.
	String() string
	order() int
	dim() int

	localized(vertices []int) (*State, error)
	uniform() *State
	// pure returns the state of a unit vector, which it may keep.
	pure(amplitudes []complex128) *State

	// measure returns the function that gives a vertex's probability in s.
	measure(s *State) func(v int) float64
}

// vertexSpace has an amplitude on each of that many vertices.
type vertexSpace int

func (n vertexSpace) String() string { return fmt.Sprintf("%d vertices", int(n)) }
func (n vertexSpace) order() int     { return int(n) }
func (n vertexSpace) dim() int       { return int(n) }

func (n vertexSpace) localized(vertices []int) (*State, error) {
	return n.pure(evenOn(vertices, n.dim())), nil
}

func (n vertexSpace) uniform() *State { return n.pure(even(n.dim())) }

func (n vertexSpace) pure(amplitudes []complex128) *State {
	return &State{space: n, values: amplitudes}
}

func (vertexSpace) measure(s *State) func(int) float64 {
	return func(v int) float64 { return abs2(s.values[v]) }
}

// densitySpace has an n×n density matrix, by rows.
type densitySpace struct{ vertexSpace }

func (d densitySpace) String() string { return fmt.Sprintf("a density matrix on %v", d.vertexSpace) }

func (d densitySpace) localized(vertices []int) (*State, error) {
	return d.pure(evenOn(vertices, d.dim())), nil
}

func (d densitySpace) uniform() *State { return d.pure(even(d.dim())) }

func (d densitySpace) pure(amplitudes []complex128) *State {
	rho := make([]complex128, 0, d.dim()*d.dim())
	for _, x := range amplitudes {
		for _, y := range amplitudes {
			rho = append(rho, x*cmplx.Conj(y))
		}
	}
	return &State{space: d, values: rho}
}

func (d densitySpace) measure(s *State) func(int) float64 {
	// Rounding can take a diagonal entry just below 0.
	return func(v int) float64 { return max(real(s.values[v*d.dim()+v]), 0) }
}

// distributionSpace has a probability on each vertex, as a real part.
type distributionSpace struct{ vertexSpace }

func (d distributionSpace) String() string { return fmt.Sprintf("a distribution on %v", d.vertexSpace) }

func (d distributionSpace) localized(vertices []int) (*State, error) {
	return d.pure(evenOn(vertices, d.dim())), nil
}

func (d distributionSpace) uniform() *State { return d.pure(even(d.dim())) }

func (d distributionSpace) pure(amplitudes []complex128) *State {
	for v, z := range amplitudes {
		amplitudes[v] = complex(abs2(z), 0)
	}
	return &State{space: d, values: amplitudes}
}

func (distributionSpace) measure(s *State) func(int) float64 {
	return func(v int) float64 { return real(s.values[v]) }
}

// even returns the unit vector with n equal entries.
func even(n int) []complex128 {
	amplitudes, each := make([]complex128, n), evenAmplitude(n)
	for i := range amplitudes {
		amplitudes[i] = each
	}
	return amplitudes
}

// evenOn returns the unit vector of length n with equal entries at the indices.
func evenOn(indices []int, n int) []complex128 {
	indices = distinct(indices)
	amplitudes := make([]complex128, n)
	for _, i := range indices {
		amplitudes[i] = evenAmplitude(len(indices))
	}
	return amplitudes
}

func evenAmplitude(count int) complex128 { return complex(1/math.Sqrt(float64(count)), 0) }
