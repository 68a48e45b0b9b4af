package qwalk

import (
	"context"
	"math/cmplx"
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

	forward  *coined.Walk
	backward func() (*coined.Walk, error)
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

func (s *stepper) walk(b backend.Backend) (*Coined, error) {
	forward, err := coined.New(s.spec)
	if err != nil {
		return nil, err
	}
	s.forward, s.backward = forward, sync.OnceValues(forward.Transposed)
	return &Coined{&Walk{space: s.space, dynamics: reversible(s.begin), backend: orDefault(b), discrete: true}, s.space}, nil
}

func (s *stepper) begin(from *State) (cursor, error) {
	amplitude := from.at
	if s.arcAt != nil {
		amplitude = func(slot int) complex128 { return from.at(int(s.arcAt[slot])) }
	}
	walker, err := s.forward.Start(amplitude)
	if err != nil {
		return cursor{}, err
	}
	state, kernels := &State{space: s.space, stranded: from.stranded}, s.forward
	s.show(state, walker, kernels)
	return cursor{state, func(ctx context.Context, steps int) (err error) {
		wanted := s.forward
		if steps < 0 {
			if wanted, err = s.backward(); err != nil {
				return err
			}
		}
		if wanted != kernels {
			walker, kernels = walker.Turn(wanted), wanted
			s.show(state, walker, kernels)
		}
		return walker.Step(ctx, s.flips*max(steps, -steps))
	}}, nil
}

// show makes a state read a walker, which on the way back holds conj(S⁻¹ψ).
func (s *stepper) show(state *State, walker *coined.State, kernels *coined.Walk) {
	inSlot := walker.Amplitude
	if state.walker = walker; kernels != s.forward {
		unshift := kernels.Shift()
		inSlot = func(slot int) complex128 { return cmplx.Conj(walker.Amplitude(int(unshift[slot]))) }
		state.walker = nil
	}
	if state.entry = inSlot; s.slotOf != nil {
		state.entry = func(arc int) complex128 { return inSlot(int(s.slotOf[arc])) }
	}
}

func inverse(permutation []int32) []int32 {
	inverted := make([]int32, len(permutation))
	for from, to := range permutation {
		inverted[to] = int32(from)
	}
	return inverted
}
