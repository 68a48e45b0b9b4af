package family_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
)

func parse(t *testing.T, spec string, seed uint64) *graph.Graph {
	t.Helper()
	g, err := family.Parse(spec, seed)
	if err != nil {
		t.Fatal(err)
	}
	if g.Directed() || g.Loops() > 0 || g.HasParallelEdges() {
		t.Fatalf("%s with seed %d is not simple", spec, seed)
	}
	return g
}

func wantRegular(t *testing.T, spec string, g *graph.Graph, degree int) {
	t.Helper()
	for v := range g.Order() {
		if g.Degree(v) != degree {
			t.Fatalf("%s: vertex %d has degree %d, want %d", spec, v, g.Degree(v), degree)
		}
	}
}

func TestCounts(t *testing.T) {
	const irregular = -1
	for spec, want := range map[string][3]int{ // vertices, edges, degree
		"empty:3": {3, 0, 0}, "path:0": {0, 0, 0}, "path:1": {1, 0, 0}, "path:5": {5, 4, irregular},
		"cycle:7": {7, 7, 2}, "complete:0": {0, 0, 0}, "complete:6": {6, 15, 5},
		"bipartite:2,5": {7, 10, irregular}, "bipartite:3x3": {6, 9, 3}, "star:4": {5, 4, irregular},
		"grid:3x4": {12, 17, irregular}, "grid:2x3x4": {24, 46, irregular},
		"torus:3x5": {15, 30, 4}, "torus:2x4": {8, 12, 3}, "torus:1x4": {4, 4, 2}, "Torus:3X3x3": {27, 81, 6},
		"hypercube:0": {1, 0, 0}, "hypercube:5": {32, 80, 5}, "balanced-tree:3,2": {13, 12, irregular},
		"tree:30": {30, 29, irregular}, "gnp:9,1": {9, 36, 8}, "gnp:9,0": {9, 0, 0}, "gnp:1,0.5": {1, 0, 0},
		"scale-free:20,2": {20, 36, irregular}, "circulant:8,1,4": {8, 12, 3}, "circulant:7,1,-1,6": {7, 7, 2},
		"petersen:8,3": {16, 24, 3}, "johnson:6,3": {20, 90, 9}, "johnson:4,4": {1, 0, 0}, "rook:2x5": {10, 25, 5},
		"cfi:6": {60, 90, 3}, "cfi-twisted:6": {60, 90, 3},
	} {
		g := parse(t, spec, 1)
		if g.Order() != want[0] || g.Size() != want[1] {
			t.Errorf("%s has %d vertices and %d edges, want %v", spec, g.Order(), g.Size(), want[:2])
		}
		if want[2] != irregular {
			wantRegular(t, spec, g, want[2])
		}
	}
}

func TestStronglyRegularParameters(t *testing.T) {
	for spec, want := range map[string][4]int{
		"petersen": {10, 3, 0, 1}, "shrikhande": {16, 6, 2, 2}, "rook:4": {16, 6, 2, 2}, "johnson:8,2": {28, 12, 6, 4},
		"paley:5": {5, 2, 0, 1}, "paley:9": {9, 4, 1, 2}, "paley:29": {29, 14, 6, 7}, "paley:49": {49, 24, 11, 12},
		"paley:81": {81, 40, 19, 20}, "paley:125": {125, 62, 30, 31}, "latin:5": {25, 12, 5, 6}, "random-latin:7": {49, 18, 7, 6},
	} {
		g := parse(t, spec, 1)
		if g.Order() != want[0] {
			t.Fatalf("%s has %d vertices", spec, g.Order())
		}
		wantRegular(t, spec, g, want[1])
		for v := range g.Order() {
			for u := range v {
				common, expected := 0, want[3]
				if g.HasEdge(u, v) {
					expected = want[2]
				}
				for w := range g.Neighbors(u) {
					common += int(g.Weight(v, w))
				}
				if common != expected {
					t.Fatalf("%s: %d and %d have %d common neighbours, want %d", spec, u, v, common, expected)
				}
			}
		}
	}
}

func TestNumbering(t *testing.T) {
	for _, c := range []struct {
		spec      string
		vertex    int
		neighbors []int
	}{
		{"torus:3x5", 0, []int{1, 4, 5, 10}},
		{"grid:3x5", 7, []int{2, 6, 8, 12}},
		{"hypercube:3", 5, []int{1, 4, 7}},
		{"paley:13", 0, []int{1, 3, 4, 9, 10, 12}},
	} {
		if got := slices.Collect(parse(t, c.spec, 1).Neighbors(c.vertex)); !slices.Equal(got, c.neighbors) {
			t.Errorf("%s: vertex %d has the neighbours %v, want %v", c.spec, c.vertex, got, c.neighbors)
		}
	}
}

func TestRegularOfEveryDegree(t *testing.T) {
	for n := 1; n <= 14; n++ {
		for degree := 0; degree < n; degree += 1 + n%2 {
			for seed := range uint64(10) {
				spec := fmt.Sprintf("regular:%d,%d", n, degree)
				wantRegular(t, spec, parse(t, spec, seed), degree)
			}
		}
	}
}

// Cayley's formula gives 16 trees on 4 numbered vertices.
func TestTreesAreUniform(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(4800) {
		counts[fmt.Sprint(slices.Collect(parse(t, "tree:4", seed).Edges()))]++
	}
	if len(counts) != 16 {
		t.Fatalf("found %d trees, want 16", len(counts))
	}
	for tree, count := range counts {
		if math.Abs(float64(count)-300) > 4*math.Sqrt(300) {
			t.Errorf("%s came %d times, want about 300", tree, count)
		}
	}
}

func TestGNPDensity(t *testing.T) {
	const mean = 0.1 * 500 * 499 / 2
	if size := parse(t, "gnp:500,0.1", 1).Size(); math.Abs(float64(size)-mean) > 4*math.Sqrt(mean) {
		t.Errorf("got %d edges, want about %v", size, mean)
	}
}

// Over a cycle, the plain graph is two cycles and the twisted one is one.
func TestCFITwist(t *testing.T) {
	for twisted, want := range map[bool]int{false: 2, true: 1} {
		g := testkit.Must(family.CFI(parse(t, "cycle:5", 1), twisted))
		if _, count := csr.Of(g).Components(); count != want {
			t.Errorf("twisted %v: %d components, want %d", twisted, count, want)
		}
	}
}

func TestSeedDecidesRandomFamilies(t *testing.T) {
	for _, spec := range []string{"tree:20", "gnp:20,0.3", "scalefree:20,2", "regular:20,3", "random-latin:6", "cfi:10"} {
		edges := func(seed uint64) []graph.Edge { return slices.Collect(parse(t, spec, seed).Edges()) }
		if first := edges(1); !slices.Equal(first, edges(1)) || slices.Equal(first, edges(2)) {
			t.Errorf("%s does not follow its seed", spec)
		}
	}
}

func TestBadSpecs(t *testing.T) {
	for spec, want := range map[string]string{
		"wheel:5": "no such family", "cycle": "cycle:N", "cycle:2": "at least 3", "cycle:ten": `"ten"`, "torus:3x": `""`,
		"regular:5,3": "even", "paley:21": "prime power", "paley:7": "prime power", "gnp:5,NaN": "probability",
		"petersen:6,3": "k < n/2", "circulant:5,10": "loop", "grid:-1x-1": "at least 0", "johnson:3,4": "k ≤ n",
		"hypercube:64": "0 to 30", "empty:-1": "-1", "scalefree:3,3": "below",
	} {
		if _, err := family.Parse(spec, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one with %q", spec, err, want)
		}
	}
	t.Setenv(memory.LimitVariable, "1G")
	for _, spec := range []string{"complete:1000000", "torus:4294967296x4294967296", "johnson:100,50", "balanced-tree:9,999", "latin:99999", "paley:1000000009"} {
		if _, err := family.Parse(spec, 1); !errors.Is(err, memory.ErrTooLarge) {
			t.Errorf("%s: got error %v, want too large", spec, err)
		}
	}
	if _, err := family.LatinSquare([][]int{{0, 1}, {0, 1}}); err == nil {
		t.Error("a repeated symbol was accepted")
	}
}

func ExampleParse() {
	g, err := family.Parse("torus:10x20", 0)
	if err != nil {
		panic(err)
	}
	fmt.Println(g.Order(), g.Size(), slices.Collect(g.Neighbors(0)))
	// Output: 200 400 [1 19 20 180]
}
