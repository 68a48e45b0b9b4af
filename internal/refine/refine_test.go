package refine

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/testkit"
)

// samples yields graphs of every kind, and regular ones from sparse to dense.
func samples(yield func(seed uint64, g *graph.Graph) bool) {
	rng := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(300) {
		g := testkit.RandomGraph(rng, rng.IntN(14), testkit.Kind(rng.Uint32()&rng.Uint32())&testkit.AllKinds)
		if n := 10 + 2*rng.IntN(45); seed%8 == 0 {
			g = testkit.Must(family.Regular(n, 2+rng.IntN(n/2), seed))
		}
		if !yield(seed, g) {
			return
		}
	}
}

func start(t *testing.T, g *graph.Graph) *Partition {
	t.Helper()
	p, meter := new(Partition), NewMeter(t.Context())
	if p.Trace.Record(); !p.Reset(new(Encoder).Encode(csr.Of(g), &meter), &meter) {
		t.Fatal("a recorded refinement failed")
	}
	return p
}

func cellsOf(p *Partition) []int32 {
	cells := make([]int32, len(p.Order))
	for v := range cells {
		cells[v] = p.CellOf(int32(v))
	}
	return cells
}

// open returns a vertex that shares its cell.
func open(p *Partition, rng *rand.Rand) int32 {
	for {
		if v := int32(rng.IntN(len(p.Order))); p.Size(p.CellOf(v)) > 1 {
			return v
		}
	}
}

// stableColours is colour refinement by its definition, on the user's graph. The
// marked vertices start with colours of their own.
func stableColours(g *graph.Graph, marks []int32) []string {
	colours := make([]string, g.Order())
	for v := range colours {
		colours[v] = fmt.Sprintf("%q %d", g.Label(v), slices.Index(marks, int32(v)))
	}
	joins := map[[2]int][]string{}
	for e := range g.Edges() {
		text := fmt.Sprintf("%q %v %v", e.Label, e.Weight, e.From == e.To)
		joins[[2]int{e.From, e.To}] = append(joins[[2]int{e.From, e.To}], text)
		if g.Directed() {
			text = "in " + text
		}
		joins[[2]int{e.To, e.From}] = append(joins[[2]int{e.To, e.From}], text)
	}
	for count := -1; ; {
		around := make([][]string, g.Order())
		for pair, texts := range joins {
			slices.Sort(texts)
			around[pair[0]] = append(around[pair[0]], fmt.Sprint(texts, colours[pair[1]]))
		}
		names := map[string]string{}
		for v := range colours {
			slices.Sort(around[v])
			text := fmt.Sprint(colours[v], around[v])
			if names[text] == "" {
				names[text] = fmt.Sprint("c", len(names))
			}
			colours[v] = names[text]
		}
		if len(names) == count {
			return colours
		}
		count = len(names)
	}
}

func TestCellsMeetTheDefinition(t *testing.T) {
	for seed, g := range samples {
		if testing.Short() && g.Order() > 30 {
			continue
		}
		p, rng := start(t, g), rand.New(rand.NewPCG(seed, 0))
		for marks := []int32{}; len(marks) < 3; {
			colourOf, colours := map[int32]string{}, stableColours(g, marks)
			for v, c := range cellsOf(p) {
				if other, ok := colourOf[c]; ok && other != colours[v] {
					t.Fatalf("sample %d, marks %v: a cell should have split", seed, marks)
				}
				colourOf[c] = colours[v]
			}
			if len(slices.Compact(slices.Sorted(maps.Values(colourOf)))) != len(colourOf) {
				t.Fatalf("sample %d, marks %v: a cell has split for no reason", seed, marks)
			}
			if p.Discrete() {
				break
			}
			marks = append(marks, open(p, rng))
			p.Individualise(marks[len(marks)-1])
		}
	}
}

// The copy is shuffled and does without the bit matrix, so this checks both that
// all is invariant and that the dense steps agree with the sparse ones.
func TestTracesAreInvariantAndUndone(t *testing.T) {
	dense := 0
	for seed, g := range samples {
		h, image := g.Shuffle(seed)
		p, q, rng := start(t, g), start(t, h), rand.New(rand.NewPCG(seed, 0))
		q.useBits = false
		root, rootCells := cellsOf(p), p.Cells()
		for {
			for v, c := range cellsOf(p) {
				if q.CellOf(int32(image[v])) != c || !slices.Equal(p.Trace.Words, q.Trace.Words) {
					t.Fatalf("sample %d: the copy has other cells or another trace", seed)
				}
			}
			if p.Discrete() {
				break
			}
			v := open(p, rng)
			p.Trace.Record()
			p.Individualise(v)
			if q.Trace.Expect(p.Trace.Words, false); !q.Individualise(int32(image[v])) {
				t.Fatalf("sample %d: the copy's refinement was dropped", seed)
			}
		}
		if p.Undo(rootCells); !slices.Equal(cellsOf(p), root) {
			t.Fatalf("sample %d: Undo did not restore the root", seed)
		}
		if p.useBits && len(p.matrix.Bits) > 0 {
			dense++
		}
	}
	if dense < 10 {
		t.Errorf("only %d samples used the bit matrix", dense)
	}
}

func TestSingleVertexStepAgreesWithTheGeneralOne(t *testing.T) {
	for seed, g := range samples {
		p, q := start(t, g), start(t, g)
		if p.Discrete() || p.g.Colours != nil {
			continue
		}
		v := open(p, rand.New(rand.NewPCG(seed, 0)))
		if p.splitByVertex(v) != q.splitByArcs([]int32{v}) || p.hash != q.hash ||
			!slices.Equal(cellsOf(p), cellsOf(q)) || !slices.Equal(p.others.cells, q.others.cells) {
			t.Fatalf("sample %d: the two steps differ", seed)
		}
	}
}

func TestTraceOrder(t *testing.T) {
	for _, c := range []struct {
		words              []uint64
		orLower, ok, lower bool
	}{
		{[]uint64{5, 5}, false, true, false},
		{[]uint64{5, 4}, false, false, false},
		{[]uint64{4, 9, 9}, true, true, true},
		{[]uint64{5, 6}, true, false, false},
		{[]uint64{5, 5, 0}, true, false, false},
	} {
		var trace Trace
		trace.Expect([]uint64{5, 5}, c.orLower)
		ok := !slices.ContainsFunc(c.words, func(word uint64) bool { return !trace.Emit(word) })
		if ok != c.ok || trace.Lower() != c.lower {
			t.Errorf("%+v: got ok %v and lower %v", c, ok, trace.Lower())
		}
	}
}
