package family

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/graph"
)

// A Spec describes one family that Parse knows.
type Spec struct {
	Usage       string // such as "torus:RxC[x…]"
	Description string
	Random      bool // the graph depends on the seed
}

// arguments are the numbers after a family's name, and the seed.
type arguments struct {
	n    []int
	p    float64 // the second number of gnp
	seed uint64
}

type entry struct {
	Spec
	least, most int // how many numbers it takes
	build       func(arguments) (*graph.Graph, error)
}

const many = 1 << 20

func entries() []entry {
	type result = *graph.Graph
	one := func(f func(int) (result, error)) func(arguments) (result, error) {
		return func(a arguments) (result, error) { return f(a.n[0]) }
	}
	two := func(f func(int, int) (result, error)) func(arguments) (result, error) {
		return func(a arguments) (result, error) { return f(a.n[0], a.n[len(a.n)-1]) }
	}
	cfi := func(twisted bool) func(arguments) (result, error) {
		return func(a arguments) (result, error) {
			base, err := connectedCubic(a.n[0], a.seed)
			if err != nil {
				return nil, err
			}
			return CFI(base, twisted)
		}
	}
	return []entry{
		{Spec{"empty:N", "N vertices and no edges", false}, 1, 1, one(Empty)},
		{Spec{"path:N", "path", false}, 1, 1, one(Path)},
		{Spec{"cycle:N", "cycle", false}, 1, 1, one(Cycle)},
		{Spec{"complete:N", "complete graph", false}, 1, 1, one(Complete)},
		{Spec{"bipartite:A,B", "complete bipartite graph", false}, 1, 2, two(Bipartite)},
		{Spec{"star:N", "vertex 0 with N leaves", false}, 1, 1, func(a arguments) (result, error) { return Bipartite(1, a.n[0]) }},
		{Spec{"grid:RxC[x…]", "lattice; vertex = row·C + column", false}, 1, many, func(a arguments) (result, error) { return Grid(a.n...) }},
		{Spec{"torus:RxC[x…]", "lattice with opposite faces joined", false}, 1, many, func(a arguments) (result, error) { return Torus(a.n...) }},
		{Spec{"hypercube:D", "hypercube of dimension D", false}, 1, 1, one(Hypercube)},
		{Spec{"balanced-tree:K,H", "tree of height H with K children at each inner vertex", false}, 2, 2, two(BalancedTree)},
		{Spec{"tree:N", "uniformly random tree", true}, 1, 1, func(a arguments) (result, error) { return Tree(a.n[0], a.seed) }},
		{Spec{"gnp:N,P", "each edge with probability P", true}, 2, 2, func(a arguments) (result, error) { return GNP(a.n[0], a.p, a.seed) }},
		{Spec{"scalefree:N,M", "Barabási–Albert, M edges per new vertex", true}, 2, 2, func(a arguments) (result, error) { return ScaleFree(a.n[0], a.n[1], a.seed) }},
		{Spec{"regular:N,D", "random regular graph of degree D", true}, 2, 2, func(a arguments) (result, error) { return Regular(a.n[0], a.n[1], a.seed) }},
		{Spec{"circulant:N,J[,J…]", "v joined to v ± each J modulo N", false}, 2, many, func(a arguments) (result, error) { return Circulant(a.n[0], a.n[1:]...) }},
		{Spec{"petersen[:N,K]", "generalised Petersen graph; 5,2 by default", false}, 0, 2, func(a arguments) (result, error) {
			n := []int{5, 2}
			copy(n, a.n)
			return Petersen(n[0], n[1])
		}},
		{Spec{"paley:Q", "Paley graph, for a prime power Q ≡ 1 modulo 4", false}, 1, 1, one(Paley)},
		{Spec{"johnson:N,K", "K-subsets of N things that share K−1", false}, 2, 2, two(Johnson)},
		{Spec{"rook:R[xC]", "rook's moves on a board", false}, 1, 2, two(Rook)},
		{Spec{"shrikhande", "Shrikhande graph", false}, 0, 0, func(arguments) (result, error) { return Shrikhande() }},
		{Spec{"latin:N", "Latin square graph of addition modulo N", false}, 1, 1, one(Latin)},
		{Spec{"random-latin:N", "graph of a random Latin square", true}, 1, 1, func(a arguments) (result, error) { return RandomLatin(a.n[0], a.seed) }},
		{Spec{"cfi:N", "Cai–Fürer–Immerman graph over a connected cubic graph on N vertices", true}, 1, 1, cfi(false)},
		{Spec{"cfi-twisted:N", "its twisted twin, which is not isomorphic to it", true}, 1, 1, cfi(true)},
	}
}

// Specs lists the families that Parse knows.
func Specs() []Spec {
	var specs []Spec
	for _, e := range entries() {
		specs = append(specs, e.Spec)
	}
	return specs
}

func (s Spec) name() string { return s.Usage[:strings.IndexAny(s.Usage+":", ":[")] }

// lookup finds the family that a spec names, in any case, with or without
// hyphens.
func lookup(spec string) (entry, bool) {
	name, _, _ := strings.Cut(spec, ":")
	for _, e := range entries() {
		if strings.EqualFold(strings.ReplaceAll(e.name(), "-", ""), strings.ReplaceAll(name, "-", "")) {
			return e, true
		}
	}
	return entry{}, false
}

// IsSpec reports whether text, up to any colon, names a family.
func IsSpec(text string) bool {
	_, ok := lookup(text)
	return ok
}

// Parse generates the graph that a spec such as "cycle:101", "torus:10x10" or
// "regular:100,3" describes. Random families use the seed.
func Parse(spec string, seed uint64) (*graph.Graph, error) {
	e, ok := lookup(spec)
	if !ok {
		var names []string
		for _, s := range Specs() {
			names = append(names, s.name())
		}
		return nil, fmt.Errorf("%s: no such family; there are %s", spec, strings.Join(names, ", "))
	}
	var fields []string
	if _, rest, _ := strings.Cut(spec, ":"); rest != "" {
		fields = strings.Split(strings.NewReplacer("x", ",", "X", ",", "×", ",", " ", "").Replace(rest), ",")
	}
	if len(fields) < e.least || len(fields) > e.most {
		return nil, fmt.Errorf("%s: write it as %s", spec, e.Usage)
	}
	args := arguments{n: make([]int, len(fields)), seed: seed}
	for i, field := range fields {
		var err error
		if e.name() == "gnp" && i == 1 {
			args.p, err = strconv.ParseFloat(field, 64)
		} else {
			args.n[i], err = strconv.Atoi(field)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: cannot read the number %q; write it as %s", spec, field, e.Usage)
		}
	}
	g, err := e.build(args)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", spec, err)
	}
	return g, nil
}
