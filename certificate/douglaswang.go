package certificate

import (
	"cmp"
	"context"
	"math/bits"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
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
		return cost{bytes: 56*arcs + 32*n, work: 8 * n * n * length * (arcs + n)}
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
	walk := newPhasedWalk(d)
	first, second := phase("first phase"), phase("second phase")
	for a := range d.N {
		for b := range d.N {
			var history uint64
			copy(walk.arcs, walk.start)
			for range steps {
				if err := ctx.Err(); err != nil {
					return 0, err
				}
				walk.rotate(a, first)
				walk.rotate(b, second)
				history = chain(history, uint64(walk.shiftAndCoin()))
			}
			total.add(history)
		}
	}
	return total, nil
}

// amplitude is a number and its conjugate. The field has no conjugation, so the
// conjugate is walked too, with the inverse phases.
type amplitude struct{ value, conjugate uint64 }

func phase(name string) amplitude {
	x := generic(name)
	return amplitude{x, field.Inv(x)}
}

// phasedWalk holds a coined walk between the coin and the shift.
type phasedWalk struct {
	offsets           []int
	reverse           []int
	twoOverDegree     []uint64
	start, arcs, next []amplitude
}

func newPhasedWalk(d *csr.Data) *phasedWalk {
	size := len(d.Out.Heads)
	p := &phasedWalk{
		offsets: d.Out.Offsets, reverse: reverseArcs(d), twoOverDegree: make([]uint64, d.N),
		start: make([]amplitude, size), arcs: make([]amplitude, size), next: make([]amplitude, size),
	}
	for v := range d.N {
		// The start is 1/√degree on each arc, which the first coin leaves as it is.
		// The field lacks half of all square roots, so 1/degree is split at random.
		degree := uint64(d.Out.Degree(v))
		inverse, root := field.Inv(degree), field.Reduce(mix(degree))
		p.twoOverDegree[v] = field.Add(inverse, inverse)
		start := amplitude{root, field.Mul(inverse, field.Inv(root))}
		for arc := p.offsets[v]; arc < p.offsets[v+1]; arc++ {
			p.start[arc] = start
		}
	}
	return p
}

func (p *phasedWalk) rotate(v int, by amplitude) {
	for arc := p.offsets[v]; arc < p.offsets[v+1]; arc++ {
		x := &p.arcs[arc]
		x.value, x.conjugate = field.Mul(x.value, by.value), field.Mul(x.conjugate, by.conjugate)
	}
}

// shiftAndCoin ends one step and begins the next, and returns the vertex
// probabilities between them.
func (p *phasedWalk) shiftAndCoin() (probabilities multiset) {
	for v, scale := range p.twoOverDegree {
		out := p.next[p.offsets[v]:p.offsets[v+1]]
		sum, probability := gather(out, p.arcs, p.reverse[p.offsets[v]:])
		probabilities.add(probability)
		value, conjugate := field.Mul(sum.value, scale), field.Mul(sum.conjugate, scale)
		for i, x := range out {
			out[i] = amplitude{field.Sub(value, x.value), field.Sub(conjugate, x.conjugate)}
		}
	}
	p.arcs, p.next = p.next, p.arcs
	return probabilities
}

// gather sets out[i] = arcs[from[i]], and returns their sum and squared norm.
func gather(out, arcs []amplitude, from []int) (sum amplitude, norm uint64) {
	const run = 7 // so many elements and a reduced total fit in a word
	for len(out) > 0 {
		n := min(len(out), run)
		var hi, lo uint64
		for i, arc := range from[:n] {
			x := arcs[arc]
			out[i] = x
			sum.value += x.value
			sum.conjugate += x.conjugate
			h, l := bits.Mul64(x.value, x.conjugate)
			var carry uint64
			lo, carry = bits.Add64(lo, l, 0)
			hi, _ = bits.Add64(hi, h, carry)
		}
		sum = amplitude{field.Reduce(sum.value), field.Reduce(sum.conjugate)}
		norm = field.Reduce(norm + lo&field.P + lo>>61 + hi<<3&field.P + hi>>58)
		out, from = out[n:], from[n:]
	}
	return sum, norm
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
