package walkinv

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/testkit"
)

// subject is a graph, ready for the invariants.
type subject struct {
	Workspace
	g     *refine.Graph
	p     refine.Partition
	cells []int32
	meter refine.Meter
}

func prepare(t *testing.T, g *graph.Graph) *subject {
	s := &subject{meter: refine.NewMeter(t.Context())}
	s.g = new(refine.Encoder).Encode(csr.Of(g), &s.meter)
	s.p.Reset(s.g, &s.meter)
	for v := range int32(g.Order()) {
		s.cells = append(s.cells, s.p.CellOf(v))
	}
	return s
}

func (s *subject) joined(u, v int) bool { return slices.Contains(s.g.Row(int32(u)), int32(v)) }

// common counts the vertices that are joined to all the given ones.
func (s *subject) common(vertices ...int) (count int32) {
	for _, x := range s.g.Row(int32(vertices[0])) {
		if !slices.ContainsFunc(vertices[1:], func(v int) bool { return !s.joined(v, int(x)) }) {
			count++
		}
	}
	return count
}

func randomGraphs(yield func(*graph.Graph) bool) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 60 {
		if !yield(testkit.RandomGraph(rng, 1+rng.IntN(14), testkit.Kind(rng.Uint32())&testkit.AllKinds)) {
			return
		}
	}
	yield(testkit.Must(family.GNP(70, 0.1, 1))) // two words in a row
}

func TestClosedWalksArePowersOfTheMatrix(t *testing.T) {
	for g := range randomGraphs {
		s, n := prepare(t, g), g.Order()
		for v, got := range s.ClosedWalks(s.g, s.cells, 3, &s.meter) {
			state := map[int32]uint64{int32(v): 1}
			for range 3 {
				next := map[int32]uint64{}
				for u, x := range state {
					next[u] += x * refine.Salt(s.cells[u])
					for i, head := range s.g.Row(u) {
						next[head] += x * (refine.Salt(-s.g.Colour(s.g.Offsets[u]+i)) | 1)
					}
				}
				state = next
			}
			want := state[int32(v)]
			for u, x := range state {
				want += refine.Mix(x + uint64(s.cells[u]))
			}
			if got != want {
				t.Fatalf("vertex %d of %d: key %x, want %x", v, n, got, want)
			}
		}
	}
}

func TestNeighbourhoodsCountByDefinition(t *testing.T) {
	check := func(g *graph.Graph) {
		s, want := prepare(t, g), make([]uint64, g.Order())
		for v := range want {
			for _, u := range s.g.Row(int32(v)) {
				var walks uint64
				for _, x := range s.g.Row(u) {
					if s.joined(v, int(x)) {
						walks += refine.Salt(s.common(int(x), v, int(u)))
					}
				}
				want[v] += edgeKey(walks, s.cells[u])
			}
		}
		s.keys = make([]uint64, g.Order())
		if s.sparseNeighbourhoods(s.g, s.cells, &s.meter); !slices.Equal(s.keys, want) {
			t.Fatalf("the sparse way is wrong on %d vertices", g.Order())
		}
		clear(s.keys)
		if s.denseNeighbourhoods(s.g, s.p.Matrix(), s.cells, &s.meter); !slices.Equal(s.keys, want) {
			t.Fatalf("the dense way is wrong on %d vertices", g.Order())
		}
		if g.Order() <= 64 {
			clear(s.keys)
			if s.smallNeighbourhoods(s.p.Matrix(), s.cells, &s.meter); !slices.Equal(s.keys, want) {
				t.Fatalf("the way for one word is wrong on %d vertices", g.Order())
			}
		}
	}
	for g := range randomGraphs {
		check(g)
	}
	check(testkit.Must(family.GNP(64, 0.3, 1)))
	check(testkit.Must(family.ScaleFree(400, 5, 1))) // has a neighbourhood of more than a word
}

func TestMeetingsCountByDefinition(t *testing.T) {
	for g := range randomGraphs {
		s, n := prepare(t, g), g.Order()
		want := make([]uint64, n)
		for a := range n {
			for b := range a {
				for c := range b {
					for d := range c {
						hash := refine.Salt(s.common(a, b, c, d) - 1)
						want[a], want[b], want[c], want[d] = want[a]+hash, want[b]+hash, want[c]+hash, want[d]+hash
					}
				}
			}
		}
		if !slices.Equal(s.Meetings(s.p.Matrix(), n, &s.meter), want) {
			t.Fatalf("wrong keys on %d vertices", n)
		}
	}
}

func TestGreenIsInvariant(t *testing.T) {
	for g := range randomGraphs {
		h, image := g.Shuffle(1)
		a, b := prepare(t, g), prepare(t, h)
		moved := b.Green(b.g, b.cells, 7, &b.meter)
		for v, key := range a.Green(a.g, a.cells, 7, &a.meter) {
			if key == 0 || key != moved[image[v]] {
				t.Fatalf("vertex %d of %d has key %x and its image %x", v, g.Order(), key, moved[image[v]])
			}
		}
	}
}

func TestGreenAtAnEigenvalue(t *testing.T) {
	s := prepare(t, testkit.Must(family.Empty(2)))
	if keys := s.Green(s.g, s.cells, field.Reduce(refine.Salt(0)), &s.meter); s.meter.Err != nil || keys[0]|keys[1] != 0 {
		t.Errorf("got keys %v and error %v; want zeros and none", keys, s.meter.Err)
	}
}

// Each union has two orbits that colour refinement takes for one.
func TestWhatEachInvariantSees(t *testing.T) {
	for _, c := range []struct {
		first, second                 string
		closed, neighbourhoods, green bool
	}{
		{"cycle:6", "cycle:8", true, false, true},
		{"cycle:7", "cycle:8", false, false, true},
		{"shrikhande", "rook:4x4", false, true, false},
	} {
		s := prepare(t, testkit.Must(graph.Union(testkit.Must(family.Parse(c.first, 0)), testkit.Must(family.Parse(c.second, 0)))))
		splits := func(keys []uint64) bool { return keys[0] != keys[len(keys)-1] }
		got := [...]bool{
			splits(s.ClosedWalks(s.g, s.cells, 3, &s.meter)),
			splits(s.Neighbourhoods(&s.p, s.cells, &s.meter)),
			splits(s.Green(s.g, s.cells, 7, &s.meter)),
		}
		if got != [...]bool{c.closed, c.neighbourhoods, c.green} {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
