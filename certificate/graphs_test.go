package certificate

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/testkit"
)

// choice is a certificate to test.
type choice struct {
	name    string
	options Options
}

func (c choice) new() *Certificate { return testkit.Must(New(c.name, c.options)) }

var (
	particleChoices = []choice{
		{"ctqw", Options{}},
		{"bosons", Options{}},
		{"bosons", Options{Particles: 3}},
		{"bosons", Options{Interaction: 1}},
		{"bosons", Options{Particles: 3, Interaction: -2.5}},
		{"fermions", Options{Particles: 2}},
		{"fermions", Options{}},
	}
	everyChoice = append([]choice{
		{"qiang1", Options{}},
		{"qiang1", Options{K: 3}},
		{"douglas-wang", Options{}},
		{"support-cube", Options{}},
		{"colour-refinement", Options{}},
		{"wl2", Options{}},
		{"complete", Options{}},
	}, particleChoices...)
)

func classify(t *testing.T, c *Certificate, graphs []*graph.Graph) *Classes {
	t.Helper()
	classes, err := c.Classify(t.Context(), All(graphs), ClassifyOptions{List: true})
	if err != nil {
		t.Fatalf("%v: %v", c, err)
	}
	return classes
}

func fingerprint(t *testing.T, c *Certificate, g *graph.Graph) Fingerprint {
	t.Helper()
	f, err := c.Fingerprint(t.Context(), g)
	if err != nil {
		t.Fatalf("%v: %v", c, err)
	}
	return f
}

func testWorker(c choice) *worker {
	w := c.new().newWorker()
	w.threads = 1
	return w
}

func readData(t *testing.T, elements ...string) []*graph.Graph {
	t.Helper()
	return testkit.Must(format.ReadFile(testkit.Data(t, elements...), format.Options{}))
}

// extensions yields, shuffled, each graph with a new vertex joined to each set of the old.
func extensions(graphs []*graph.Graph) iter.Seq2[*graph.Graph, error] {
	return func(yield func(*graph.Graph, error) bool) {
		for i, g := range graphs {
			n, edges := g.Order(), slices.Collect(g.Edges())
			for set := range 1 << n {
				p := rand.New(rand.NewPCG(uint64(i), uint64(set))).Perm(n + 1)
				b := graph.NewBuilder(n + 1)
				for _, e := range edges {
					b.Add(graph.Edge{From: p[e.From], To: p[e.To], Weight: 1})
				}
				for v := range n {
					if set>>v&1 == 1 {
						b.Add(graph.Edge{From: p[v], To: p[n], Weight: 1})
					}
				}
				if !yield(b.Build()) {
					return
				}
			}
		}
	}
}

// oneOfEach returns a graph from each isomorphism class.
func oneOfEach(t *testing.T, catalogue iter.Seq2[*graph.Graph, error]) (kept []*graph.Graph) {
	t.Helper()
	_, err := choice{name: "complete"}.new().Classify(t.Context(), catalogue, ClassifyOptions{Visit: func(e Entry) error {
		if e.First {
			kept = append(kept, e.Graph)
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return kept
}

// simpleGraphs returns all simple graphs on n vertices.
func simpleGraphs(t *testing.T, n int) []*graph.Graph {
	t.Helper()
	if n == 0 {
		return []*graph.Graph{{}}
	}
	return oneOfEach(t, extensions(simpleGraphs(t, n-1)))
}

// randomGraphs returns distinct graphs of one kind on n vertices.
func randomGraphs(t *testing.T, count, n int, kind testkit.Kind) []*graph.Graph {
	t.Helper()
	rng, graphs := rand.New(rand.NewPCG(uint64(n), uint64(kind))), make([]*graph.Graph, count)
	for i := range graphs {
		graphs[i] = testkit.RandomGraph(rng, n, kind)
	}
	return oneOfEach(t, All(graphs))
}

// smallCatalogues are small enough for literal definitions, and full of graphs
// that differ only by a shift of energy, a gauge or the direction of time.
func smallCatalogues(t *testing.T) map[string][]*graph.Graph {
	t.Helper()
	count, order := 300, 6
	if testing.Short() {
		count, order = 40, 4
	}
	return map[string][]*graph.Graph{
		"simple":   simpleGraphs(t, order),
		"loops":    randomGraphs(t, count, 4, testkit.Loops),
		"directed": randomGraphs(t, count, 4, testkit.Directed),
		"multi":    randomGraphs(t, count, 3, testkit.Directed|testkit.Loops|testkit.Parallel),
		"labelled": randomGraphs(t, count/2, 3, testkit.Weighted|testkit.VertexLabels|testkit.EdgeLabels),
		"signed":   signedGraphs(t, randomGraphs(t, count, 4, testkit.Loops)),
	}
}

// signedGraphs returns the graphs, and copies with some weights of −1.
func signedGraphs(t *testing.T, graphs []*graph.Graph) []*graph.Graph {
	t.Helper()
	rng, signed := rand.New(rand.NewPCG(1, 2)), slices.Clone(graphs)
	for _, g := range graphs {
		b := graph.NewBuilder(g.Order())
		for e := range g.Edges() {
			e.Weight = float64(1 - 2*rng.IntN(2))
			b.Add(e)
		}
		signed = append(signed, testkit.Must(b.Build()))
	}
	return oneOfEach(t, All(signed))
}

// confusedBy compares each value with one of each earlier class, and returns
// what Classes.Confused should be.
func confusedBy[T any](graphs []*graph.Graph, value func(*graph.Graph) T, equal func(a, b T) bool) [][]int {
	var values []T
	var classes [][]int
	for i, g := range graphs {
		v := value(g)
		if class := slices.IndexFunc(values, func(u T) bool { return equal(u, v) }); class >= 0 {
			classes[class] = append(classes[class], i)
		} else {
			values, classes = append(values, v), append(classes, []int{i})
		}
	}
	return slices.DeleteFunc(classes, func(class []int) bool { return len(class) == 1 })
}

func wantConfused(t *testing.T, what string, c *Certificate, graphs []*graph.Graph, want [][]int) {
	t.Helper()
	if got := classify(t, c, graphs).Confused; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("%v on %s: it confuses\n%v, and the definition\n%v", c, what, got, want)
	}
}
