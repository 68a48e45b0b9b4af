package pathcount

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/testkit"
)

// powers returns row v of A⁰ to A^delta, in unbounded integers.
func powers(g *graph.Graph, v, delta int) [][]big.Int {
	rows := make([][]big.Int, delta+1)
	for length := range rows {
		rows[length] = make([]big.Int, g.Order())
		for u := range rows[length] {
			if length == 0 {
				rows[0][v].SetInt64(1)
				break
			}
			for w := range g.Neighbors(u) {
				rows[length][u].Add(&rows[length][u], &rows[length-1][w])
			}
		}
	}
	return rows
}

// byDefinition refines a simple graph with the invariant written out as text.
func byDefinition(g *graph.Graph, inv Invariant) Partition {
	n := g.Order()
	seen := make([][]string, n)
	for v := range n {
		rows := powers(g, v, inv.Delta)
		seen[v] = make([]string, n)
		for u := range n {
			distance := slices.IndexFunc(rows, func(row []big.Int) bool { return row[u].Sign() > 0 })
			if inv.Kind == Neighbours && distance == 1 || inv.Kind == Distances && distance >= inv.Shortest {
				seen[v][u] = fmt.Sprint(distance)
			}
			for length := inv.Shortest; length <= inv.Delta && inv.Kind == Paths; length++ {
				if count := &rows[length][u]; count.Sign() > 0 {
					seen[v][u] += fmt.Sprint(distance, length, count, ";")
				}
			}
		}
	}
	cellOf := make([]int, n)
	for iterations, cells := 0, 1; ; iterations++ {
		var values []string
		var next Partition
		for v, old := range slices.Clone(cellOf) {
			var tuples []string
			for u, text := range seen[v] {
				if text != "" {
					tuples = append(tuples, fmt.Sprint(cellOf[u], ":", text))
				}
			}
			slices.Sort(tuples)
			value := fmt.Sprint(old, tuples)
			if !slices.Contains(values, value) {
				values, next.Cells = append(values, value), append(next.Cells, nil)
			}
			cell := slices.Index(values, value)
			next.Cells[cell] = append(next.Cells[cell], v)
		}
		if len(next.Cells) == cells {
			return Partition{next.Cells, iterations}
		}
		cells = len(next.Cells)
		for i, cell := range next.Cells {
			for _, v := range cell {
				cellOf[v] = i
			}
		}
	}
}

func TestRefinementMeetsItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 600 {
		g := testkit.RandomGraph(rng, 1+rng.IntN(12), 0)
		if round%2 == 0 {
			g = testkit.Must(family.Regular(8+2*rng.IntN(5), 2+rng.IntN(2), rng.Uint64()))
		}
		inv := Invariant{Kind: Kind(rng.IntN(3)), Delta: 1 + rng.IntN(4)}
		inv.Shortest = 1 + rng.IntN(inv.Delta)
		got, want := testkit.Must(inv.Refine(t.Context(), g)), byDefinition(g, inv)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("graph %d with %+v: got %v, want %v", round, inv, got, want)
		}

		// The search refines by another route.
		r := testkit.Must(inv.start(t.Context(), g))
		var fast refine.Partition
		fast.Reset(r.relation, &r.meter)
		for _, cell := range want.Cells {
			members := fast.Members(fast.CellOf(int32(cell[0])))
			if !slices.EqualFunc(slices.Sorted(slices.Values(members)), cell, func(a int32, b int) bool { return int(a) == b }) {
				t.Fatalf("graph %d with %+v: the search has the cell %v, want %v", round, inv, members, cell)
			}
		}
	}
}

// The counts of K₁₇ grow by 16 a step, and those of the hypercube are all but
// powers of 2, which would vanish modulo 2⁶⁴.
func TestCountsDoNotOverflow(t *testing.T) {
	const delta = 120
	for _, spec := range []string{"complete:17", "complete:16", "hypercube:4", "path:2", "paley:13"} {
		source, meter := testkit.Must(family.Parse(spec, 1)), refine.NewMeter(t.Context())
		g := new(refine.Encoder).Encode(csr.Of(source), &meter)
		for length, want := range powers(source, 0, delta)[1:] {
			var p paths
			p.reset(g, wordsPerCount(g, length+1))
			p.start(0)
			for range length + 1 {
				p.extend(&meter)
			}
			for _, v := range p.ends {
				got := new(big.Int)
				for _, word := range slices.Backward(p.count(v)) {
					got.Lsh(got, 64).Add(got, new(big.Int).SetUint64(word))
				}
				if got.Cmp(&want[v]) != 0 {
					t.Fatalf("%s: %v paths of length %d end at %d, want %v", spec, got, length+1, v, &want[v])
				}
			}
		}
	}
}

func TestRefineKeepsAttributes(t *testing.T) {
	cycle := func(change func(*graph.Builder)) *graph.Graph {
		b := testkit.Must(family.Cycle(4)).Builder()
		change(b)
		return testkit.Must(b.Build())
	}
	for want, g := range map[string]*graph.Graph{
		"[]":                {},
		"[[0] [1 3] [2]]":   cycle(func(b *graph.Builder) { b.SetLabel(0, "x") }),
		"[[0 2] [1] [3]]":   cycle(func(b *graph.Builder) { b.AddEdge(1, 1) }),
		"[[0 1] [2 3]]":     cycle(func(b *graph.Builder) { b.AddEdge(0, 1) }),
		"[[0] [1] [2] [3]]": cycle(func(b *graph.Builder) { b.SetDirected(true) }),
	} {
		if got := fmt.Sprint(testkit.Must(Invariant{}.Refine(t.Context(), g)).Cells); got != want {
			t.Errorf("got the cells %s, want %s", got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	g := testkit.Must(family.Bipartite(1, 5000))
	for want, inv := range map[string]Invariant{
		"unknown kind": {Kind: 3}, "Delta is -1": {Delta: -1}, "Delta is 1001": {Delta: 1001}, "Shortest is 3": {Shortest: 3},
	} {
		_, fromMatch := Method{inv}.Match(t.Context(), g, g)
		_, fromRefine := inv.Refine(t.Context(), g)
		for _, err := range []error{fromMatch, fromRefine} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%+v: got the error %v, want %q", inv, err, want)
			}
		}
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (Invariant{}).Iterations(ended, g); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives the error %v", err)
	}

	t.Setenv(memory.LimitVariable, "50M")
	if _, err := (Method{}).Match(t.Context(), g, g); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("25 million pairs in 50 MB give the error %v", err)
	}
}
