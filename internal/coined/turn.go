package coined

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/qwbench/qwbench/internal/memory"
)

// Turn writes conj(S⁻¹ψ) over ψ, and clears the second buffer if there is one.
func (s *walker[T]) Turn(next *Walk) *State {
	shift, steps := s.spec.Shift, s.front.Step()
	conj := func(x T) T { return narrow[T](cmplx.Conj(widen(x))) }
	now, turned := s.buffers[steps%2], s.buffers[1-steps%2]
	s.eachTile(func(tile int) {
		for arc, end := s.arcs(tile); arc < end; arc++ {
			switch to := int(shift[arc]); {
			case !s.involution:
				turned[arc], now[to] = conj(now[to]), 0
			case steps%2 == 1: // the last shift has not been made yet
				turned[arc] = conj(now[arc])
			case arc <= to:
				turned[arc], turned[to] = conj(now[to]), conj(now[arc])
			}
		}
	})
	nonzero := make([]bool, len(s.runs))
	s.eachTile(func(tile int) {
		for arc, end := s.arcs(tile); arc < end && !nonzero[tile]; arc++ {
			nonzero[tile] = turned[arc] != 0
		}
	})
	return newWalker(next, [2][]T{turned, now}, nonzero)
}

// Shift returns the walk's shift, which must not be changed.
func (w *Walk) Shift() []int32 { return w.spec.Shift }

// Transposed returns the walk with the inverse shift and the transposed coins.
// Its step S⁻¹Cᵀ takes conj(S⁻¹ψ) to conj(S⁻¹U⁻¹ψ), so it runs this walk
// backwards. Only a dense coin can differ from its transpose.
func (w *Walk) Transposed() (*Walk, error) {
	spec := w.spec
	if !w.involution {
		if err := memory.Fits(4*float64(len(spec.Shift)), "the shift of %d arcs", len(spec.Shift)); err != nil {
			return nil, err
		}
		spec.Shift = make([]int32, len(spec.Shift))
		for from, to := range w.spec.Shift {
			spec.Shift[to] = int32(from)
		}
	}
	spec.Coins = slices.Clone(spec.Coins)
	for i, coin := range spec.Coins {
		d, matrix := int(math.Sqrt(float64(len(coin.Matrix)))), slices.Clone(coin.Matrix)
		for j := range matrix {
			matrix[j] = coin.Matrix[j%d*d+j/d]
		}
		spec.Coins[i].Matrix = matrix
	}
	return New(spec)
}
