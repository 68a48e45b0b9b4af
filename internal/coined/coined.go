// Package coined steps a coined walk, U = S·C, without storing U.
//
// The state has one amplitude for each arc, and the arcs that leave a vertex
// are consecutive. The coin C mixes each vertex's arcs, and the shift S
// permutes all the arcs. Results are bitwise the same at any thread count.
package coined

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/qwbench/qwbench/internal/simd"
)

// Kind is a family of coins, with a member for each degree d.
type Kind uint8

// The kinds of coin.
const (
	Grover   Kind = iota // 2|s⟩⟨s| − I, with s uniform or from Spec.Axis
	Identity             // I
	Fourier              // exp(−2πi·jk/d)/√d
	Hadamard             // (−1)^popcount(j&k)/√d, for d a power of two
	Dense                // Coin.Matrix
)

// Coin is the unitary at a vertex. The zero Coin is Grover's.
type Coin struct {
	Kind    Kind
	Negated bool
	Matrix  []complex128 // for Dense: d×d by rows; the caller checks that it is unitary
}

// Spec describes a walk. A Walk keeps the slices, which must not change.
type Spec struct {
	Offsets []int   // vertex v has the arcs Offsets[v] to Offsets[v+1]
	Shift   []int32 // the amplitude of arc a moves to arc Shift[a]

	Coins  []Coin  // nil for Grover's everywhere
	CoinOf []int32 // each vertex's index in Coins; nil for Coins[0] everywhere

	// Axis, unless nil, has a value for each arc, and those of a vertex are the
	// unit vector s of its Grover coin. This gives Szegedy's reflections.
	Axis []float64

	Threads int // 0 for GOMAXPROCS
	Tier    simd.Tier
}

// FlipFlop returns the shift |u,v⟩ → |v,u⟩ of an undirected graph whose rows
// are sorted by head. A loop stays, and parallel edges pair up in order.
func FlipFlop(offsets []int, heads []int32) ([]int32, error) {
	if len(heads) > math.MaxInt32 {
		return nil, fmt.Errorf("the graph has %d arcs, and a coined walk takes at most %d", len(heads), math.MaxInt32)
	}
	// Tails come in ascending order, so the arcs into v meet v's own in order.
	shift, used := make([]int32, len(heads)), make([]int32, len(offsets)-1)
	for u := range used {
		for arc := offsets[u]; arc < offsets[u+1]; arc++ {
			v := heads[arc]
			back := offsets[v] + int(used[v])
			if back == offsets[v+1] || int(heads[back]) != u {
				return nil, fmt.Errorf("the flip-flop shift needs a reverse for every arc, and those at vertex %d do not pair up", v)
			}
			shift[arc] = int32(back)
			used[v]++
		}
	}
	return shift, nil
}

// Walk is a prepared step operator. It is safe for concurrent use.
type Walk struct{ spec Spec }

// New checks that the shift is a permutation and that each coin fits its
// vertex. A vertex without arcs takes any coin.
func New(spec Spec) (*Walk, error) {
	if spec.Coins == nil {
		spec.Coins = []Coin{{}}
	}
	seen := make([]bool, len(spec.Shift))
	for arc, to := range spec.Shift {
		if uint(to) >= uint(len(seen)) || seen[to] {
			return nil, fmt.Errorf("the shift is not a permutation: it sends arc %d to arc %d", arc, to)
		}
		seen[to] = true
	}
	for v := range len(spec.Offsets) - 1 {
		switch d, coin := spec.Offsets[v+1]-spec.Offsets[v], spec.coin(v); {
		case d == 0:
		case coin.Kind == Hadamard && d&(d-1) != 0:
			return nil, fmt.Errorf("the Hadamard coin needs a degree that is a power of two, and vertex %d has degree %d", v, d)
		case coin.Kind == Dense && len(coin.Matrix) != d*d:
			return nil, fmt.Errorf("vertex %d has degree %d, but its coin has %d entries", v, d, len(coin.Matrix))
		}
	}
	return &Walk{spec}, nil
}

func (s *Spec) coin(v int) Coin {
	if s.CoinOf == nil {
		return s.Coins[0]
	}
	return s.Coins[s.CoinOf[v]]
}

// State is a walker. It is not safe for concurrent use.
type State struct {
	spec      *Spec
	now, next []complex128
}

// Start returns a walker with the given amplitude on each arc. The function
// may be called concurrently, and more than once for an arc.
func (w *Walk) Start(amplitude func(arc int) complex128) (*State, error) {
	arcs := len(w.spec.Shift)
	s := &State{&w.spec, make([]complex128, arcs), make([]complex128, arcs)}
	for arc := range s.now {
		s.now[arc] = amplitude(arc)
	}
	return s, nil
}

// Step takes that many steps. After an error the state is undefined.
func (s *State) Step(ctx context.Context, steps int) error {
	for range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		for v := range len(s.spec.Offsets) - 1 {
			first, end := s.spec.Offsets[v], s.spec.Offsets[v+1]
			for j := range end - first {
				var sum complex128
				for k, x := range s.now[first:end] {
					sum += s.spec.entry(v, j, k) * x
				}
				if s.spec.coin(v).Negated {
					sum = -sum
				}
				s.next[s.spec.Shift[first+j]] = sum
			}
		}
		s.now, s.next = s.next, s.now
	}
	return nil
}

// entry returns entry (j, k) of the coin of v, before any negation.
func (s *Spec) entry(v, j, k int) complex128 {
	first, d := s.Offsets[v], s.Offsets[v+1]-s.Offsets[v]
	identity := 0.0
	if j == k {
		identity = 1
	}
	switch coin := s.coin(v); {
	case coin.Kind == Grover && s.Axis != nil:
		return complex(2*s.Axis[first+j]*s.Axis[first+k]-identity, 0)
	case coin.Kind == Grover:
		return complex(2/float64(d)-identity, 0)
	case coin.Kind == Fourier:
		return cmplx.Rect(1/math.Sqrt(float64(d)), -2*math.Pi*float64(j*k%d)/float64(d))
	case coin.Kind == Hadamard:
		return complex(float64(1-bits.OnesCount(uint(j&k))%2*2)/math.Sqrt(float64(d)), 0)
	case coin.Kind == Dense:
		return coin.Matrix[j*d+k]
	}
	return complex(identity, 0)
}

// Amplitudes writes the amplitude of each arc to dst.
func (s *State) Amplitudes(dst []complex128) { copy(dst, s.now) }

// Probabilities writes the probability of each vertex to dst.
func (s *State) Probabilities(dst []float64) {
	for v := range dst {
		dst[v] = s.Probability(v)
	}
}

// Probability returns the sum of |ψ|² over the arcs that leave v.
func (s *State) Probability(v int) float64 {
	sum := 0.0
	for _, x := range s.now[s.spec.Offsets[v]:s.spec.Offsets[v+1]] {
		sum += real(x)*real(x) + imag(x)*imag(x)
	}
	return sum
}
