package wavefront

import (
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/qwbench/qwbench/internal/parallel"
)

// diffusion gives each tile one number, which becomes the sum of those around
// it. It has only two buffers, so any step out of order gives another answer.
type diffusion struct {
	around [][]int32
	values [2][]uint64
	calls  atomic.Int64
}

func (d *diffusion) Advance(_, step, tile int) {
	d.calls.Add(1)
	sum := d.values[(step-1)%2][tile]
	for _, other := range d.around[tile] {
		sum += 3 * d.values[(step-1)%2][other]
	}
	d.values[step%2][tile] = sum
}

func (d *diffusion) Nonzero(step, tile int) bool { return d.values[step%2][tile] != 0 }

// compare runs a wave in stages, beside the plain double loop, and returns the
// number of tile steps that it took.
func compare(t *testing.T, touched []Neighbours, start []uint64, cost Cost, threads int, stages ...int) int {
	t.Helper()
	fresh := func() *diffusion {
		d := &diffusion{values: [2][]uint64{slices.Clone(start), make([]uint64, len(start))}}
		for _, n := range touched {
			d.around = append(d.around, n)
		}
		return d
	}
	got, want := fresh(), fresh()
	nonzero := make([]bool, len(start))
	for tile, x := range start {
		nonzero[tile] = x != 0
	}
	team := parallel.NewTeam(threads)
	defer team.Close()
	front, step := NewPlan(touched).Start(got, cost, nonzero), 0
	for _, steps := range stages {
		if err := front.Advance(t.Context(), team, steps); err != nil {
			t.Fatal(err)
		}
		for range steps {
			step++
			for tile := range start {
				want.Advance(0, step, tile)
			}
		}
		if front.Step() != step || !slices.Equal(got.values[step%2], want.values[step%2]) {
			t.Fatalf("%d tiles on %d threads at cost %v went wrong by step %d", len(start), threads, cost, step)
		}
	}
	return int(got.calls.Load())
}

func TestSchedulesAgreeWithTheDoubleLoop(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	trials := 300
	if testing.Short() {
		trials = 30
	}
	for range trials {
		tiles := 1 + rng.IntN(300)
		reach, links := []int{1, 2, 5, tiles}[rng.IntN(4)], []int{1, 3, 8, 2 * maxNeighbours}[rng.IntN(4)]
		touched, start := make([]Neighbours, tiles), make([]uint64, tiles)
		for tile := range touched {
			items := make([]int32, links)
			for i := range items {
				items[i] = int32((tile+tiles*reach+rng.IntN(2*reach+1)-reach)%tiles<<3 + rng.IntN(8))
			}
			touched[tile] = Touched(items, 3)
		}
		for range []int{0, 1, 2, 3 * tiles}[rng.IntN(4)] {
			start[rng.IntN(tiles)] = rng.Uint64()
		}
		cost := Cost{Work: 1 << rng.IntN(20), Bytes: 1 << rng.IntN(22)}
		if one, many := compare(t, touched, start, cost, 1, 1, 40, 0, 7), compare(t, touched, start, cost, 2+rng.IntN(6), 1, 40, 0, 7); one != many {
			t.Fatalf("one thread took %d tile steps and several took %d", one, many)
		}
	}
}

func TestOnlyTheLightConeIsComputed(t *testing.T) {
	const tiles, steps = 1000, 50
	touched, start := make([]Neighbours, tiles), make([]uint64, tiles)
	for tile := range int32(tiles) {
		touched[tile] = Neighbours{(tile + 1) % tiles, (tile + tiles - 1) % tiles}
	}
	start[300] = 1
	if got, want := compare(t, touched, start, Cost{taskWork, 1}, 2, steps), steps*(steps+2); got != want {
		t.Errorf("took %d tile steps, want %d", got, want)
	}
}

func TestTouchedListsEachTileOnce(t *testing.T) {
	if got, want := Touched([]int32{5, 1029, 7, 16, 4, 1024}, 4), (Neighbours{0, 64, 1}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
