package qwalk

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/coined"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/lattice"
)

// Shift says where the amplitude on an arc goes after the coin.
type Shift int

// The shifts. Both leave a loop where it is.
const (
	// FlipFlop is |u,v⟩ → |v,u⟩.
	FlipFlop Shift = iota
	// Persistent is |u,v⟩ → |v,w⟩, straight on, and turns back at a border. It
	// needs a path, cycle, grid, torus or hypercube, numbered row by row.
	Persistent
)

// CoinedOptions configure a coined walk. The zero value gives the Grover coin
// and the flip-flop shift.
type CoinedOptions struct {
	// Coin is the coin of every vertex that has no other. On the border of a
	// path or a grid, where the degree is too low for it, Grover's stands in.
	Coin Coin

	// Coins gives single vertices a coin of their own.
	Coins map[int]Coin

	Shift Shift

	// Marked lists the vertices of a search. They take MarkedCoin, which is −I
	// by default.
	Marked     []int
	MarkedCoin Coin

	// Backend sets the threads and the kernels, and decomposes the step for a
	// limiting distribution. Steps always run on the CPU. Nil means the CPU.
	Backend backend.Backend
}

// Coined is a discrete-time walk whose amplitudes are on arcs. The probability
// of a vertex is the sum over the arcs that leave it. An isolated vertex has no
// arc: a walker that starts there stays, and has probability but no amplitude.
type Coined struct {
	*Walk
	arcs *arcSpace
}

// NewCoined returns the walk with the step U = S·C on an undirected graph. An
// edge is two arcs and a loop is one. Weights play no part; [NewSzegedy] takes
// weights and directions.
func NewCoined(g *graph.Graph, options CoinedOptions) (*Coined, error) {
	d, err := adjacency(g)
	if err != nil {
		return nil, err
	}
	if d.Directed {
		return nil, errors.New("a coined walk needs an undirected graph: drop the directions, or use the Szegedy walk")
	}
	if options.Shift != FlipFlop && options.Shift != Persistent {
		return nil, fmt.Errorf("there is no shift numbered %d", options.Shift)
	}
	s, err := newStepper(&arcSpace{arcs: d.Out}, options)
	if err != nil {
		return nil, err
	}

	hasOrder := slices.ContainsFunc(s.spec.Coins, ordered)
	var l lattice.Lattice
	if hasOrder || options.Shift == Persistent {
		l = lattice.Detect(d)
	}
	if options.Shift == Persistent {
		if l == nil && d.M > d.Loops {
			return nil, errors.New("the persistent shift needs a path, cycle, grid, torus or hypercube " +
				"with its vertices numbered row by row, and this graph is none: use the flip-flop shift")
		}
		goStraight(s.spec.Shift, &d.Out, l)
	}
	if hasOrder {
		if err := fitCoins(&s.spec, g, l); err != nil {
			return nil, err
		}
		if l != nil {
			s.rearrange(byDirection(&d.Out, l))
		}
	}
	return s.walk(options.Backend)
}

// Arcs yields the tail and head of each arc, in the order of the amplitudes: by
// tail and then by head. Parallel edges repeat an arc.
func (w *Coined) Arcs() iter.Seq2[int, int] {
	return func(yield func(tail, head int) bool) {
		for tail := range w.Order() {
			for _, head := range w.arcs.arcs.Row(tail) {
				if !yield(tail, int(head)) {
					return
				}
			}
		}
	}
}

// OnArc returns the state |tail, head⟩; of parallel arcs, on the first.
func (w *Coined) OnArc(tail, head int) (*State, error) {
	if err := checkVertices("start", []int{tail, head}, w.Order()); err != nil {
		return nil, err
	}
	first, end := w.arcs.arcs.Between(tail, head)
	if first == end {
		return nil, fmt.Errorf("there is no arc from vertex %d to vertex %d", tail, head)
	}
	return &State{space: w.arcs, entry: func(arc int) complex128 {
		if arc == first {
			return 1
		}
		return 0
	}}, nil
}

// assignCoins lists the coins of the options, the common one first, and gives
// each vertex its index in the list.
func assignCoins(n int, o CoinedOptions) (coins []coined.Coin, coinOf []int32, err error) {
	own := slices.Sorted(maps.Keys(o.Coins))
	if err := errors.Join(checkVertices("marked", o.Marked, n), checkVertices("coin", own, n)); err != nil {
		return nil, nil, err
	}
	coins = []coined.Coin{o.Coin.or(Grover())}
	if len(own)+len(o.Marked) == 0 {
		return coins, nil, nil
	}
	coinOf = make([]int32, n)
	indexOf := map[Coin]int32{{}: 0}
	assign := func(v int, c Coin) {
		if _, ok := indexOf[c]; !ok {
			indexOf[c], coins = int32(len(coins)), append(coins, *c.coin)
		}
		coinOf[v] = indexOf[c]
	}
	for _, v := range own {
		assign(v, o.Coins[v])
	}
	marked := o.MarkedCoin.or(Identity().Negated())
	for _, v := range o.Marked {
		assign(v, Coin{&marked})
	}
	return coins, coinOf, nil
}

// fitCoins checks each coin against its vertex's degree, and puts Grover's on
// the border of a lattice where the common coin does not fit.
func fitCoins(spec *coined.Spec, g *graph.Graph, l lattice.Lattice) error {
	if spec.CoinOf == nil {
		spec.CoinOf = make([]int32, g.Order())
	}
	inner := 0
	for v := range g.Order() {
		inner = max(inner, g.Degree(v))
	}
	border := int32(len(spec.Coins))
	spec.Coins = append(spec.Coins, coined.Coin{Kind: coined.Grover})
	for v, index := range spec.CoinOf {
		switch coin, degree := spec.Coins[index], g.Degree(v); {
		case fits(coin, degree):
		case l != nil && index == 0 && degree < inner:
			spec.CoinOf[v] = border
		case coin.Kind == coined.Hadamard:
			return fmt.Errorf("vertex %s has degree %d, and the Hadamard coin needs a power of two: the Fourier coin extends it to any degree", g.Name(v), degree)
		default:
			order := int(math.Sqrt(float64(len(coin.Matrix))))
			return fmt.Errorf("vertex %s has degree %d, but its coin is %d×%d", g.Name(v), degree, order, order)
		}
	}
	return nil
}

// goStraight turns the flip-flop shift into the persistent one.
func goStraight(shift []int32, arcs *csr.Rows, l lattice.Lattice) {
	for u := range len(arcs.Offsets) - 1 {
		for direction := range l.Directions() {
			v, ok := l.Step(u, direction)
			if !ok {
				continue
			}
			if w, ok := l.Step(v, direction); ok {
				from, _ := arcs.Between(u, v)
				to, _ := arcs.Between(v, w)
				shift[from] = int32(to)
			}
		}
	}
}

// byDirection lists the arcs by tail and then by direction, with loops last.
func byDirection(arcs *csr.Rows, l lattice.Lattice) []int32 {
	order := make([]int32, 0, len(arcs.Heads))
	add := func(u, v int) {
		for arc, end := arcs.Between(u, v); arc < end; arc++ {
			order = append(order, int32(arc))
		}
	}
	for u := range len(arcs.Offsets) - 1 {
		for direction := range l.Directions() {
			if v, ok := l.Step(u, direction); ok {
				add(u, v)
			}
		}
		add(u, u)
	}
	return order
}
