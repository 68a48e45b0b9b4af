package coined

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/wavefront"
)

const (
	tileShift = 12 // a tile is the vertices whose first arcs lie in one block of 2^tileShift
	leastRun  = 4  // vertices that repay a call to a fused kernel
)

// Walk is a prepared step operator. It is safe for concurrent use.
type Walk struct {
	spec       Spec
	involution bool // the shift undoes itself, as the flip-flop does
	realCoins  bool
	fourier    map[int]*transform // by degree

	starts []int   // tile i has the vertices starts[i] to starts[i+1]
	runs   [][]run // by tile
	plan   *wavefront.Plan
}

// A run is a range of vertices. If it is uniform, they have the same coin and
// the same small degree.
type run struct {
	first, end int
	uniform    bool
}

// New checks that the shift is a permutation and that each coin fits its
// vertex. A vertex without arcs takes any coin.
func New(spec Spec) (*Walk, error) {
	if spec.Coins == nil {
		spec.Coins = []Coin{{}}
	}
	n, arcs := len(spec.Offsets)-1, len(spec.Shift)
	switch {
	case n < 0 || spec.Offsets[n] != arcs || arcs > math.MaxInt32:
		return nil, fmt.Errorf("the shift has %d arcs, which is not the graph's number", arcs)
	case spec.CoinOf != nil && len(spec.CoinOf) != n, spec.Axis != nil && len(spec.Axis) != arcs:
		return nil, fmt.Errorf("the coins do not fit a graph of %d vertices and %d arcs", n, arcs)
	}
	w := &Walk{spec: spec, realCoins: !slices.ContainsFunc(spec.Coins, Coin.isComplex)}
	if err := w.prepareCoins(); err != nil {
		return nil, err
	}
	team := parallel.NewTeam(spec.Threads)
	defer team.Close()
	if w.involution = isInvolution(team, spec.Shift); !w.involution {
		if err := checkPermutation(spec.Shift); err != nil {
			return nil, err
		}
	}
	w.cutTiles(team)
	return w, nil
}

func (c Coin) isComplex() bool {
	return c.Kind == Fourier || c.Kind == Dense && slices.ContainsFunc(c.Matrix, func(x complex128) bool { return imag(x) != 0 })
}

func (w *Walk) prepareCoins() error {
	spec := &w.spec
	w.fourier = map[int]*transform{}
	for v := range len(spec.Offsets) - 1 {
		d, index := spec.degree(v), spec.coinIndex(v)
		if uint(index) >= uint(len(spec.Coins)) {
			return fmt.Errorf("vertex %d has coin %d, but there are %d coins", v, index, len(spec.Coins))
		}
		switch coin := &spec.Coins[index]; {
		case d == 0:
		case coin.Kind == Hadamard && d&(d-1) != 0:
			return fmt.Errorf("the Hadamard coin needs a degree that is a power of two, and vertex %d has degree %d", v, d)
		case coin.Kind == Dense && len(coin.Matrix) != d*d:
			return fmt.Errorf("vertex %d has degree %d, but its coin has %d entries", v, d, len(coin.Matrix))
		case coin.Kind == Fourier && w.fourier[d] == nil:
			var err error
			if w.fourier[d], err = newTransform(d); err != nil {
				return err
			}
		}
	}
	return nil
}

func isInvolution(team *parallel.Team, shift []int32) bool {
	const size = 1 << 16
	var failed atomic.Bool
	team.For(parallel.Chunks(len(shift), size), func(_, i int) {
		first, end := parallel.Chunk(len(shift), size, i)
		for arc := first; arc < end; arc++ {
			if to := shift[arc]; uint(to) >= uint(len(shift)) || int(shift[to]) != arc {
				failed.Store(true)
				return
			}
		}
	})
	return !failed.Load()
}

func checkPermutation(shift []int32) error {
	seen := make([]bool, len(shift))
	for arc, to := range shift {
		if uint(to) >= uint(len(seen)) || seen[to] {
			return fmt.Errorf("the shift is not a permutation: it sends arc %d to arc %d", arc, to)
		}
		seen[to] = true
	}
	return nil
}

func (w *Walk) cutTiles(team *parallel.Team) {
	offsets := w.spec.Offsets
	n, tiles := len(offsets)-1, len(w.spec.Shift)>>tileShift+1
	// A block's first arcs can belong to the last vertex of an earlier tile.
	firstOwner := make([]int32, tiles)
	for i := range tiles {
		v := sort.SearchInts(offsets, i<<tileShift)
		w.starts, firstOwner[i] = append(w.starts, v), int32(i)
		if offsets[v] > i<<tileShift {
			firstOwner[i] = int32(offsets[v-1] >> tileShift)
		}
	}
	w.starts = append(w.starts, n)

	w.runs = make([][]run, tiles)
	touched := make([]wavefront.Neighbours, tiles)
	team.For(tiles, func(_, i int) {
		w.runs[i] = w.findRuns(w.starts[i], w.starts[i+1])
		first, end := w.arcs(i)
		touched[i] = wavefront.Touched(w.spec.Shift[first:end], tileShift)
		for _, block := range touched[i] {
			touched[i] = touched[i].With(firstOwner[block])
		}
	})
	w.plan = wavefront.NewPlan(touched)
}

// arcs returns the range of a tile's arcs.
func (w *Walk) arcs(tile int) (first, end int) {
	return w.spec.Offsets[w.starts[tile]], w.spec.Offsets[w.starts[tile+1]]
}

func (w *Walk) findRuns(first, end int) []run {
	spec := &w.spec
	var runs []run
	for first < end {
		d, index, next := spec.degree(first), spec.coinIndex(first), first+1
		for next < end && spec.degree(next) == d && spec.coinIndex(next) == index {
			next++
		}
		hasAxis := spec.Axis != nil && spec.Coins[index].Kind == Grover
		uniform := next-first >= leastRun && d >= 2 && d <= maxFusedDegree && !hasAxis
		if last := len(runs) - 1; !uniform && last >= 0 && !runs[last].uniform {
			runs[last].end = next
		} else {
			runs = append(runs, run{first, next, uniform})
		}
		first = next
	}
	return runs
}
