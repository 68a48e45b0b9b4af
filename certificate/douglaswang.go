package certificate

import (
	"cmp"
	"context"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/simd"
)

// defaultSteps lets a phase travel from one marked vertex to the other, on to
// any vertex, and around the short cycles there.
func defaultSteps(diameter int) int { return 2*diameter + 4 }

func douglasWangCost(steps int) func(*csr.Data) cost {
	return func(d *csr.Data) cost {
		if d.N == 0 {
			return cost{}
		}
		n, arcs := float64(d.N), float64(len(d.Out.Heads))
		length := float64(cmp.Or(steps, defaultSteps(eccentricity(d, 0))))
		return cost{bytes: 144*arcs + 160*n, work: 4 * n * n * length * (arcs + n)}
	}
}

// douglasWang returns, over all ordered pairs (a, b), the multiset of the
// sequences, step by step, of the multisets of vertex probabilities of a Grover
// walk that multiplies the arcs leaving a and b by two different phases.
func douglasWang(ctx context.Context, w *worker, d *csr.Data) (total multiset, err error) {
	steps := w.options.Steps
	if steps == 0 {
		diameter := 0
		for v := 0; v < d.N && ctx.Err() == nil; v++ {
			diameter = max(diameter, eccentricity(d, v))
		}
		steps = defaultSteps(diameter)
	}
	walks := newPhasedWalks(w.tier, d)
	first, second := phase("first phase"), phase("second phase")
	for pair := 0; pair < d.N*d.N; pair += lanes {
		count := min(lanes, d.N*d.N-pair)
		var histories [lanes]uint64
		walks.restart()
		for range steps {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			for lane := range count {
				walks.rotate(lane, (pair+lane)/d.N, first)
				walks.rotate(lane, (pair+lane)%d.N, second)
			}
			for lane, probabilities := range walks.shiftAndCoin() {
				histories[lane] = chain(histories[lane], uint64(probabilities))
			}
		}
		total += multisetOf(histories[:count])
	}
	return total, nil
}

// amplitude is a number and its conjugate. The field has no conjugation, so the
// conjugate is walked too, with the inverse phases.
type amplitude [2]uint64

func phase(name string) amplitude {
	x := generic(name)
	return amplitude{x, field.Inv(x)}
}

// lanes is the number of walks that run in step.
const lanes = len(field.Bundle{})

// phasedWalks holds coined walks between the coin and the shift.
type phasedWalks struct {
	tier    simd.Tier
	offsets []int
	// Each arc's amplitudes are at state[places[arc]]. The flip-flop shift moves
	// nothing: it exchanges places with shifted.
	state           []field.Pair
	places, shifted []int

	start         []field.Pair // on the arcs of each vertex
	twoOverDegree []uint64
}

func newPhasedWalks(tier simd.Tier, d *csr.Data) *phasedWalks {
	size := len(d.Out.Heads)
	p := &phasedWalks{
		tier: tier, offsets: d.Out.Offsets, state: make([]field.Pair, size), places: make([]int, size), shifted: reverseArcs(d),
		start: make([]field.Pair, d.N), twoOverDegree: make([]uint64, d.N),
	}
	for arc := range p.places {
		p.places[arc] = arc
	}
	for v := range d.N {
		// The start is 1/√degree on each arc, which the first coin leaves as it is.
		// The field lacks half of all square roots, so 1/degree is split at random.
		degree := uint64(d.Out.Degree(v))
		inverse, root := field.Inv(degree), field.Reduce(mix(degree))
		p.twoOverDegree[v] = field.Add(inverse, inverse)
		for side, x := range (amplitude{root, field.Mul(inverse, field.Inv(root))}) {
			p.start[v][side] = field.Bundle(slices.Repeat([]uint64{x}, lanes))
		}
	}
	return p
}

// leaving returns the places of the arcs that leave v.
func (p *phasedWalks) leaving(v int) []int { return p.places[p.offsets[v]:p.offsets[v+1]] }

func (p *phasedWalks) restart() {
	for v := range p.start {
		for _, at := range p.leaving(v) {
			p.state[at] = p.start[v]
		}
	}
}

func (p *phasedWalks) rotate(lane, v int, by amplitude) {
	for _, at := range p.leaving(v) {
		x := &p.state[at]
		x[0][lane], x[1][lane] = field.Mul(x[0][lane], by[0]), field.Mul(x[1][lane], by[1])
	}
}

// shiftAndCoin ends one step and begins the next, and returns the vertex
// probabilities between them.
func (p *phasedWalks) shiftAndCoin() (probabilities [lanes]multiset) {
	p.places, p.shifted = p.shifted, p.places
	var sums [3]field.Bundle
	var twiceMean field.Pair
	for v, scale := range p.twoOverDegree {
		arcs := p.leaving(v)
		field.Moments(p.tier, &sums, p.state, arcs)
		for lane := range lanes {
			twiceMean[0][lane], twiceMean[1][lane] = field.Mul(sums[0][lane], scale), field.Mul(sums[1][lane], scale)
			probabilities[lane] = probabilities[lane].with(sums[2][lane])
		}
		field.SubtractFrom(p.tier, &twiceMean, p.state, arcs)
	}
	return probabilities
}

// reverseArcs returns the opposite of each arc. Parallel arcs pair off in
// order, and a loop is its own opposite.
func reverseArcs(d *csr.Data) []int {
	reverse, unpaired := make([]int, len(d.Out.Heads)), append([]int{}, d.Out.Offsets...)
	for arc, head := range d.Out.Heads {
		reverse[arc] = unpaired[head]
		unpaired[head]++
	}
	return reverse
}

// eccentricity returns the greatest distance from root within its component.
func eccentricity(d *csr.Data, root int) int {
	depth, queue := make([]int32, d.N), append(make([]int32, 0, d.N), int32(root))
	depth[root] = 1
	for next := 0; next < len(queue); next++ {
		u := queue[next]
		for _, v := range d.Out.Row(int(u)) {
			if depth[v] == 0 {
				depth[v], queue = depth[u]+1, append(queue, v)
			}
		}
	}
	return int(depth[queue[len(queue)-1]]) - 1
}
