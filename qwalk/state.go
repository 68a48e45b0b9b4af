package qwalk

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/coined"
)

// State is a walker at one time. As with a slice, its methods panic on a
// vertex or an index that is out of range.
type State struct {
	space space

	// The entries are amplitudes, or those of a density matrix or a
	// distribution. They are in values, or else entry computes them, which
	// spares the largest walks a copy.
	values []complex128
	entry  func(i int) complex128

	walker   *coined.State   // if set, it has the vertex probabilities
	stranded map[int]float64 // probability on vertices that have no arc to hold it
}

func (s *State) at(i int) complex128 {
	if s.entry != nil {
		return s.entry(i)
	}
	return s.values[i]
}

// vector returns the entries, not to be changed.
func (s *State) vector() []complex128 {
	if s.entry == nil {
		return s.values
	}
	return s.Clone().values
}

// Clone returns a copy that stays valid after the visitor of Run returns.
func (s *State) Clone() *State {
	clone := &State{space: s.space, values: slices.Clone(s.values), stranded: s.stranded}
	if s.entry != nil {
		clone.values = make([]complex128, s.space.dim())
		for i := range clone.values {
			clone.values[i] = s.entry(i)
		}
	}
	return clone
}

// hasAmplitudes reports whether the state is a vector in Hilbert space, which
// those of Lindblad and classical walks are not.
func (s *State) hasAmplitudes() bool {
	switch s.space.(type) {
	case densitySpace, distributionSpace:
		return false
	}
	return true
}

// Amplitudes returns all amplitudes, or nil for a Lindblad or classical walk. The
// slice may be the state's own, and must not be changed.
func (s *State) Amplitudes() []complex128 {
	if !s.hasAmplitudes() {
		return nil
	}
	return s.vector()
}

// Amplitude returns Amplitudes()[i], and never copies the state. It panics for
// a Lindblad or classical walk.
func (s *State) Amplitude(i int) complex128 {
	if !s.hasAmplitudes() {
		panic("qwalk: the state has no amplitudes")
	}
	return s.at(i)
}

// Density returns a copy of the density matrix of a Lindblad walk, and nil
// for any other model.
func (s *State) Density() *mat.CDense {
	if n, ok := s.space.(densitySpace); ok {
		return mat.NewCDense(n.order(), n.order(), slices.Clone(s.values))
	}
	return nil
}

// Probabilities returns the probability of each vertex, in dst if that has the
// capacity. For several particles it is that of one picked at random.
func (s *State) Probabilities(dst []float64) []float64 {
	n := s.space.order()
	dst = slices.Grow(dst[:0], n)[:n]
	switch _, onVertices := s.space.(vertexSpace); {
	case onVertices:
		for v, z := range s.values {
			dst[v] = abs2(z)
		}
	case s.walker != nil && len(s.stranded) == 0:
		s.walker.Probabilities(dst)
	default:
		probability := s.space.measure(s)
		for v := range dst {
			dst[v] = probability(v)
		}
	}
	return dst
}

// Probability returns the probability of being on any of the vertices. For
// the marked vertices that is the success probability, and for those of the
// start state the survival probability.
func (s *State) Probability(vertices ...int) float64 {
	probability, sum := s.space.measure(s), 0.0
	for _, v := range distinct(vertices) {
		sum += probability(v)
	}
	return sum
}

// TotalProbability returns Σ p(v), the squared norm. It is 1 up to rounding,
// less what has left through the sinks of a Lindblad walk.
func (s *State) TotalProbability() float64 {
	return s.sum(func(_ int, p float64) float64 { return p })
}

// InverseParticipation returns the inverse participation ratio Σ p(v)². It
// runs from 1/n for an even spread to 1 for a single vertex.
func (s *State) InverseParticipation() float64 {
	return s.sum(func(_ int, p float64) float64 { return p * p })
}

// Moments returns the mean and the standard deviation of the position. A nil
// position function puts vertex v at v.
func (s *State) Moments(position func(v int) float64) (mean, spread float64) {
	if position == nil {
		position = func(v int) float64 { return float64(v) }
	}
	total := s.TotalProbability()
	mean = s.sum(func(v int, p float64) float64 { return p * position(v) }) / total
	// Subtracting the mean first keeps the digits of a narrow packet far from 0.
	variance := s.sum(func(v int, p float64) float64 {
		x := position(v) - mean
		return p * x * x
	}) / total
	return mean, math.Sqrt(max(variance, 0))
}

// sum adds a term for each vertex and its probability. It goes by blocks, as ten
// million additions in a row can be off by 1e-10.
func (s *State) sum(term func(v int, p float64) float64) (sum float64) {
	const block = 4096
	probability, n := s.space.measure(s), s.space.order()
	for first := 0; first < n; first += block {
		part := 0.0
		for v := first; v < min(first+block, n); v++ {
			part += term(v, probability(v))
		}
		sum += part
	}
	return sum
}

func abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// scaled returns x·z, at half the cost of a complex product.
func scaled(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// normalized returns a copy with norm 1.
func normalized(amplitudes []complex128) ([]complex128, error) {
	largest := 0.0
	for i, z := range amplitudes {
		if !finite(real(z)) || !finite(imag(z)) {
			return nil, fmt.Errorf("amplitude %d of the state is %v: amplitudes must be finite", i, z)
		}
		largest = max(largest, math.Abs(real(z)), math.Abs(imag(z)))
	}
	if largest == 0 {
		return nil, errors.New("the state has norm zero: at least one amplitude must not be 0")
	}
	// Dividing by the largest entry first keeps the squares in range.
	unit, sum := make([]complex128, len(amplitudes)), 0.0
	for i, z := range amplitudes {
		unit[i] = complex(real(z)/largest, imag(z)/largest)
		sum += abs2(unit[i])
	}
	scale := 1 / math.Sqrt(sum)
	for i, z := range unit {
		unit[i] = scaled(scale, z)
	}
	return unit, nil
}
