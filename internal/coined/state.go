package coined

import (
	"context"
	"sync/atomic"
	"unsafe"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/wavefront"
)

// State is a walker. Between steps it can be read concurrently.
type State struct{ anyWalker }

type anyWalker interface {
	// Step takes that many steps. After an error the state is undefined.
	Step(ctx context.Context, steps int) error

	// Amplitude returns the amplitude of an arc.
	Amplitude(arc int) complex128

	// Amplitudes writes the amplitude of each arc to dst.
	Amplitudes(dst []complex128)

	// Probabilities writes the probability of each vertex to dst.
	Probabilities(dst []float64)

	// Probability returns the sum of |ψ|² over the arcs that leave v.
	Probability(v int) float64

	// Turn ends this walker, and in its memory starts one at conj(S⁻¹ψ) on the
	// transposed walk. Turning that one gives ψ on this walk again.
	Turn(transposed *Walk) *State
}

// Start returns a walker with the given amplitude on each arc. The function
// may be called concurrently, and more than once for an arc.
func (w *Walk) Start(amplitude func(arc int) complex128) (*State, error) {
	if w.realCoins {
		if s, err := start[float64](w, amplitude); s != nil || err != nil {
			return s, err
		}
	}
	return start[complex128](w, amplitude)
}

// A walker stores amplitudes as T.
//
// A shift that undoes itself needs no second buffer. An odd step applies only
// the coin, and leaves the amplitude of arc a at Shift[a]. An even step reads it
// from there and writes the coin's result back, which completes both shifts.
type walker[T number] struct {
	*Walk
	buffers [2][]T // those read by odd and by even steps; the same one for an involution
	coins   *coins[T]
	fused   [][]fusedKernel[T] // for each of Walk.runs; nil for the general path
	scratch []scratch[T]       // by worker
	front   *wavefront.Front
}

// start returns nil if T cannot hold the amplitudes.
func start[T number](w *Walk, amplitude func(arc int) complex128) (*State, error) {
	arcs, size, buffers := len(w.spec.Shift), int(unsafe.Sizeof(T(0))), w.buffers()
	if err := memory.Fits(float64(buffers*size)*float64(arcs), "a coined walk on %d arcs", arcs); err != nil {
		return nil, err
	}
	all := make([]T, buffers*arcs)
	memory.PreferHugePages(all)

	nonzero := make([]bool, len(w.runs))
	var unfit atomic.Bool
	w.eachTile(func(tile int) {
		first, end := w.arcs(tile)
		for arc := first; arc < end && !unfit.Load(); arc++ {
			if x := amplitude(arc); x != 0 {
				all[arc], nonzero[tile] = narrow[T](x), true
				if isReal[T]() && imag(x) != 0 {
					unfit.Store(true)
				}
			}
		}
	})
	if unfit.Load() {
		return nil, nil
	}
	return newWalker(w, [2][]T{all[:arcs], all[len(all)-arcs:]}, nonzero), nil
}

// newWalker takes the state in the first buffer. Any other is zero.
func newWalker[T number](w *Walk, buffers [2][]T, nonzero []bool) *State {
	s := &walker[T]{Walk: w, buffers: buffers, coins: newCoins[T](w)}
	s.fused = fuse(w, s.coins)
	s.scratch = make([]scratch[T], parallel.Threads(w.spec.Threads))
	bytes := w.buffers()*int(unsafe.Sizeof(T(0))) + 4
	s.front = w.plan.Start(s, wavefront.Cost{Work: 1 << tileShift, Bytes: bytes << tileShift}, nonzero)
	return &State{s}
}

func (w *Walk) buffers() int {
	if w.involution {
		return 1
	}
	return 2
}

func (w *Walk) eachTile(body func(tile int)) {
	const size = 16
	team := parallel.NewTeam(w.spec.Threads)
	defer team.Close()
	team.For(parallel.Chunks(len(w.runs), size), func(_, i int) {
		for tile, end := parallel.Chunk(len(w.runs), size, i); tile < end; tile++ {
			body(tile)
		}
	})
}

func (s *walker[T]) Step(ctx context.Context, steps int) error {
	team := parallel.NewTeam(len(s.scratch))
	defer team.Close()
	return s.front.Advance(ctx, team, steps)
}

// A view finds amplitudes: that of arc a is at data[index[a]], or without an
// index at data[a].
type view[T number] struct {
	data  []T
	index []int32
}

func (v view[T]) at(arc int) T {
	if v.index != nil {
		return v.data[v.index[arc]]
	}
	return v.data[arc]
}

// after returns where the state is after that many steps.
func (s *walker[T]) after(steps int) view[T] {
	if s.involution && steps%2 == 1 {
		return view[T]{s.buffers[0], s.spec.Shift}
	}
	return view[T]{s.buffers[steps%2], nil}
}

// target returns where a step puts the coin's result for each arc.
func (s *walker[T]) target(step int) view[T] {
	if s.involution && step%2 == 1 {
		return view[T]{s.buffers[0], nil}
	}
	return view[T]{s.buffers[step%2], s.spec.Shift}
}

// Advance applies the coin and the shift to a tile.
func (s *walker[T]) Advance(worker, step, tile int) {
	in, out := s.after(step-1), s.target(step)
	for i, r := range s.runs[tile] {
		first, end := s.spec.Offsets[r.first], s.spec.Offsets[r.end]
		if kernel := s.fused[tile][i]; kernel != nil {
			kernel(out, in, first, r.end-r.first)
			continue
		}
		// The input is not needed again, so the coin can overwrite it.
		scratch, x := &s.scratch[worker], in.data[first:end]
		if in.index != nil {
			x = grow(&scratch.arcs, end-first)
			for j, from := range in.index[first:end] {
				x[j] = in.data[from]
			}
		}
		s.coins.apply(x, r, scratch)
		if out.index != nil {
			for j, to := range out.index[first:end] {
				out.data[to] = x[j]
			}
		}
	}
}

// Nonzero reports whether a step moved any amplitude out of a tile.
func (s *walker[T]) Nonzero(step, tile int) bool {
	out := s.target(step)
	for arc, end := s.arcs(tile); arc < end; arc++ {
		if out.at(arc) != 0 {
			return true
		}
	}
	return false
}

func (s *walker[T]) Amplitude(arc int) complex128 { return widen(s.after(s.front.Step()).at(arc)) }

func (s *walker[T]) Amplitudes(dst []complex128) {
	now := s.after(s.front.Step())
	s.eachTile(func(tile int) {
		for arc, end := s.arcs(tile); arc < end; arc++ {
			dst[arc] = widen(now.at(arc))
		}
	})
}

func (s *walker[T]) Probabilities(dst []float64) {
	now := s.after(s.front.Step())
	s.eachTile(func(tile int) {
		for v := s.starts[tile]; v < s.starts[tile+1]; v++ {
			dst[v] = now.probability(s.spec.Offsets[v], s.spec.Offsets[v+1])
		}
	})
}

func (s *walker[T]) Probability(v int) float64 {
	return s.after(s.front.Step()).probability(s.spec.Offsets[v], s.spec.Offsets[v+1])
}

func (v view[T]) probability(first, end int) float64 {
	sum := 0.0
	for arc := first; arc < end; arc++ {
		x := widen(v.at(arc))
		sum += real(x)*real(x) + imag(x)*imag(x)
	}
	return sum
}
