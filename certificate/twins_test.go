package certificate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
)

// These tests check that each fast path gives the very value of a plain one.

// assorted returns graphs of every kind that the mask allows, and a few symmetric ones.
func assorted(count, largest int, mask testkit.Kind) []*graph.Graph {
	rng := rand.New(rand.NewPCG(uint64(count), uint64(mask)))
	graphs := []*graph.Graph{testkit.Must(family.Parse("paley:5", 0)), testkit.Must(family.Parse("complete:4", 0))}
	for i := range count {
		graphs = append(graphs, testkit.RandomGraph(rng, i%(largest+1), testkit.Kind(rng.Uint32())&mask))
	}
	return graphs
}

func TestBosonPairAgreesWithTheWholeStateSpace(t *testing.T) {
	w := testWorker(choice{"bosons", Options{Interaction: 0.7}})
	for _, g := range append(assorted(60, 11, testkit.AllKinds&^testkit.Directed), testkit.Must(family.Parse("paley:17", 0))) {
		got, want := testkit.Must(bosonPair(t.Context(), w, csr.Of(g))), testkit.Must(manyBosons(t.Context(), w, csr.Of(g)))
		if got != want {
			t.Fatalf("the routes differ on %v", slices.Collect(g.Edges()))
		}
	}
}

// minor is the determinant or the permanent, by expansion along the first row.
func minor(u square, rows, columns []int, signed bool) (sum number) {
	if len(rows) == 0 {
		return number{re: 1}
	}
	for j, column := range columns {
		term := u.at(rows[0]*u.n + column).times(minor(u, rows[1:], slices.Delete(slices.Clone(columns), j, j+1), signed))
		if signed && j%2 == 1 {
			term = term.negated()
		}
		sum = sum.plus(term)
	}
	return sum
}

func TestFreeParticlesAgreeWithPlainMinors(t *testing.T) {
	factorials := func(state []int) uint64 {
		product := uint64(1)
		for i, v := range state {
			product *= uint64(i - slices.Index(state, v) + 1)
		}
		return product
	}
	for _, name := range []string{"bosons", "fermions"} {
		for k := 1; k <= 4; k++ {
			w := testWorker(choice{name, Options{Particles: k}}) // one worker, so rows are remembered across graphs
			for _, g := range assorted(14, 8-k, testkit.AllKinds) {
				forward, backward, _ := w.cayley(t.Context(), hamiltonian(csr.Of(g)))
				var want multiset
				states, signed := subsets(g.Order(), k, name == "bosons"), name == "fermions"
				for _, s := range states {
					for _, u := range states {
						weight := number{re: field.Inv(factorials(s) * factorials(u))}
						want = want.with(minor(forward, s, u, signed).times(minor(backward, s, u, signed)).times(weight).word())
					}
				}
				if got, err := freeParticles(t.Context(), w, csr.Of(g)); got != want || err != nil {
					t.Fatalf("%v differs on %v (error %v)", w.Certificate, slices.Collect(g.Edges()), err)
				}
			}
		}
	}
}

func TestQiangUpdatesAgreeWithFreshInverses(t *testing.T) {
	for k := 1; k <= 4; k++ {
		w := testWorker(choice{"qiang1", Options{K: k}})
		for _, g := range assorted(20, 9, testkit.AllKinds) {
			var want multiset
			n := g.Order()
			for _, set := range subsets(n, k, false) {
				a := walkMatrix(csr.Of(g), 1)
				for _, v := range set {
					a.addAt(v*n+v, number{re: 1})
				}
				r, amplitudes := testkit.Must(w.resolvent(t.Context(), a, generic("z"))), newVector(n, true)
				for i := range r.Rows {
					for _, x := range r.Row(i)[:n] {
						amplitudes.addAt(i%n, [2]number{{re: x}, {im: x}}[i/n])
					}
				}
				var m multiset
				for v := range n {
					m = m.with(amplitudes.at(v).word())
				}
				want = want.with(uint64(m))
			}
			if got, err := qiang(t.Context(), w, csr.Of(g)); got != want || err != nil {
				t.Fatalf("k = %d differs on %v (error %v)", k, slices.Collect(g.Edges()), err)
			}
		}
	}
}

func TestPhasedWalkConservesProbability(t *testing.T) {
	for _, g := range assorted(30, 20, testkit.Loops|testkit.Parallel) {
		walks, occupied := newPhasedWalks(simd.Best(), csr.Of(g)), uint64(0)
		walks.restart()
		for v := range g.Order() {
			occupied += uint64(min(1, g.Degree(v)))
			walks.rotate(3, v, phase("test"))
			walks.shiftAndCoin()
		}
		var total uint64
		for _, x := range walks.state {
			total = field.Add(total, field.Mul(x[0][3], x[1][3]))
		}
		if total != occupied {
			t.Fatalf("the squared norm is %d, not %d, on %v", total, occupied, slices.Collect(g.Edges()))
		}
	}
}

func TestSupportAgreesWithTheCubeOfTheGroverStep(t *testing.T) {
	for _, g := range assorted(40, 9, testkit.Loops) {
		want, size := literalSupport(g)
		cube := testkit.Must(newGroverCube(t.Context(), csr.Of(g)))
		// With a huge tolerance, rationals settle nearly every entry.
		for _, cube.tolerance = range []float64{0, 10} {
			got := testkit.Must(cube.support(t.Context()))
			for at := range size * size {
				if i, j := at/size, at%size; float64(got.Row(i)[j]) != want.At(i, j) {
					t.Fatalf("tolerance %g: entry (%d, %d) differs on %v", cube.tolerance, i, j, slices.Collect(g.Edges()))
				}
			}
		}
	}
}

func TestSupportIsExactWhenDegreesHaveNoSmallMultiple(t *testing.T) {
	b := graph.NewBuilder(0)
	for _, degree := range []int{4, 6, 7, 11, 13, 17, 19, 23, 29, 31, 37} {
		hub := b.AddVertices(degree + 1)
		for leaf := hub + 1; leaf <= hub+degree; leaf++ {
			b.Add(graph.Edge{From: hub, To: leaf, Weight: 1})
		}
	}
	g := testkit.Must(graph.Union(testkit.Must(b.Build()), testkit.Must(family.Parse("paley:13", 0))))
	cube := testkit.Must(newGroverCube(t.Context(), csr.Of(g)))
	if cube.tolerance == 0 {
		t.Fatal("the graph does not reach the inexact path")
	}
	got := testkit.Must(cube.support(t.Context()))
	want, size := literalSupport(g)
	for at := range size * size {
		if i, j := at/size, at%size; float64(got.Row(i)[j]) != want.At(i, j) {
			t.Fatalf("entry (%d, %d) differs", i, j)
		}
	}
}
