package qwalk

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/coined"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/simd"
)

// stepper joins a walk on arcs to the coin-and-shift kernels.
type stepper struct {
	space *arcSpace
	spec  coined.Spec
	flips int // rounds of coin and shift in one step

	// The kernels keep arc arcAt[i] in slot i, and arc a in slot slotOf[a].
	// Both are nil when that is the arcs' own order.
	arcAt, slotOf []int32
	backward      bool // a slot may then belong to another vertex than its arc
}

// newStepper starts with the options' coins and the flip-flop shift.
func newStepper(space *arcSpace, o CoinedOptions) (*stepper, error) {
	// Two buffers of amplitudes, and tables of 4 bytes an arc.
	if err := memory.Fits(44*float64(space.dim()), "a walk on %d arcs", space.dim()); err != nil {
		return nil, err
	}
	b := orDefault(o.Backend)
	spec := coined.Spec{Offsets: space.arcs.Offsets, Axis: space.axis, Threads: threadsOf(b)}
	var err error
	if spec.Coins, spec.CoinOf, err = assignCoins(space.order(), o); err != nil {
		return nil, err
	}
	if spec.Tier, err = simd.Of(b); err != nil {
		return nil, err
	}
	spec.Shift, err = coined.FlipFlop(space.arcs.Offsets, space.arcs.Heads)
	return &stepper{space: space, spec: spec, flips: 1}, err
}

// rearrange puts the arcs of each vertex in the order that its coin goes by.
func (s *stepper) rearrange(arcAt []int32) {
	s.arcAt, s.slotOf = arcAt, inverse(arcAt)
	var old []int32
	for v := range s.space.order() {
		first, end := s.spec.Offsets[v], s.spec.Offsets[v+1]
		old = append(old[:0], s.spec.Shift[first:end]...)
		for slot := first; slot < end; slot++ {
			s.spec.Shift[slot] = s.slotOf[old[int(arcAt[slot])-first]]
		}
	}
}

// reversed returns the stepper of U⁻¹ = CᴴS⁻¹. The kernels apply the coin first,
// so it keeps S⁻¹ψ, on which a step back is S⁻¹Cᴴ.
func (s *stepper) reversed() *stepper {
	r := *s
	r.backward, r.arcAt = true, slices.Clone(s.spec.Shift)
	if s.arcAt != nil {
		for slot, to := range r.arcAt {
			r.arcAt[slot] = s.arcAt[to]
		}
	}
	r.slotOf, r.spec.Shift = inverse(r.arcAt), inverse(s.spec.Shift)

	r.spec.Coins = slices.Clone(s.spec.Coins)
	for i, coin := range r.spec.Coins {
		r.spec.Coins[i].Matrix = adjoint(coin.Matrix)
	}
	// The other coins are their own inverses, except Fourier's. Its inverse is
	// itself followed by k → −k, which the shift can do.
	for v, index := range r.spec.CoinOf {
		if arcs := r.spec.Shift[r.spec.Offsets[v]:r.spec.Offsets[v+1]]; len(arcs) > 0 && r.spec.Coins[index].Kind == coined.Fourier {
			slices.Reverse(arcs[1:])
		}
	}
	return &r
}

func (s *stepper) walk(b backend.Backend) (*Coined, error) {
	forward, err := s.prepare()
	if err != nil {
		return nil, err
	}
	backward := sync.OnceValues(func() (func(*State) (cursor, error), error) { return s.reversed().prepare() })
	begin := func(from *State, back bool) (cursor, error) {
		if !back {
			return forward(from)
		}
		begin, err := backward()
		if err != nil {
			return cursor{}, err
		}
		return begin(from)
	}
	return &Coined{&Walk{space: s.space, dynamics: reversible(begin), backend: orDefault(b), discrete: true}, s.space}, nil
}

// prepare builds the kernels' tables, and returns the way to start a cursor.
func (s *stepper) prepare() (func(*State) (cursor, error), error) {
	kernels, err := coined.New(s.spec)
	if err != nil {
		return nil, err
	}
	return func(from *State) (cursor, error) {
		amplitude := from.at
		if s.arcAt != nil {
			amplitude = func(slot int) complex128 { return from.at(int(s.arcAt[slot])) }
		}
		walker, err := kernels.Start(amplitude)
		if err != nil {
			return cursor{}, err
		}
		state := &State{space: s.space, entry: walker.Amplitude, stranded: from.stranded}
		if s.slotOf != nil {
			state.entry = func(arc int) complex128 { return walker.Amplitude(int(s.slotOf[arc])) }
		}
		if !s.backward {
			state.walker = walker
		}
		return cursor{state, func(ctx context.Context, steps int) error { return walker.Step(ctx, s.flips*steps) }}, nil
	}, nil
}

func inverse(permutation []int32) []int32 {
	inverted := make([]int32, len(permutation))
	for from, to := range permutation {
		inverted[to] = int32(from)
	}
	return inverted
}

// adjoint returns the conjugate transpose of a square matrix stored by rows.
func adjoint(matrix []complex128) []complex128 {
	d, result := int(math.Sqrt(float64(len(matrix)))), slices.Clone(matrix)
	for i := range result {
		result[i] = cmplx.Conj(matrix[i%d*d+i/d])
	}
	return result
}
