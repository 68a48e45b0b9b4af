// Package coined steps a coined walk, U = S·C, without storing U.
//
// The state has one amplitude for each arc, and the arcs that leave a vertex
// are consecutive. The coin C mixes each vertex's arcs, and the shift S
// permutes all the arcs. Results are bitwise the same at any thread count.
package coined

import (
	"fmt"
	"math"

	"github.com/qwbench/qwbench/internal/memory"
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

func (s *Spec) coinIndex(v int) int32 {
	if s.CoinOf == nil {
		return 0
	}
	return s.CoinOf[v]
}

func (s *Spec) degree(v int) int { return s.Offsets[v+1] - s.Offsets[v] }

// FlipFlop returns the shift |u,v⟩ → |v,u⟩ of an undirected graph whose rows
// are sorted by head. A loop stays, and parallel edges pair up in order.
func FlipFlop(offsets []int, heads []int32) ([]int32, error) {
	if len(heads) > math.MaxInt32 {
		return nil, fmt.Errorf("the graph has %d arcs, and a coined walk takes at most %d", len(heads), math.MaxInt32)
	}
	if err := memory.Fits(4*float64(len(heads)+len(offsets)), "the shift of %d arcs", len(heads)); err != nil {
		return nil, err
	}
	// Tails come in ascending order, so the arcs into v meet v's own in order.
	shift, used := make([]int32, len(heads)), make([]int32, len(offsets)-1)
	memory.PreferHugePages(shift)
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
