package certificate

import (
	"slices"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/testkit"
)

func TestStronglyRegularFamilies(t *testing.T) {
	families := []string{"16-6-2-2", "25-12-5-6", "26-10-3-4", "28-12-6-4", "29-14-6-7", "40-12-2-4", "35-18-9-9-subset227", "36-14-4-6"}
	// The confused pairs, from NumPy versions of the definitions. The last four
	// for fermions are Rudinger et al.'s, and the last two for interacting bosons
	// Gamble et al.'s. A short row leaves out the slow families.
	all := []int64{1, 105, 45, 6, 820, 378}
	table := []struct {
		choice
		want []int64
	}{
		{choice{"ctqw", Options{}}, all},
		{choice{"qiang1", Options{K: 1}}, all},
		{choice{"qiang1", Options{K: 2}}, all},
		{choice{"qiang1", Options{K: 3}}, []int64{0, 0, 1, 0, 0, 8}},
		{choice{"bosons", Options{}}, all[:4]},
		{choice{"bosons", Options{Interaction: 1}}, []int64{0, 0, 0, 0, 0, 0}},
		{choice{"fermions", Options{}}, []int64{0, 0, 1, 0, 0, 8, 38, 89}},
		{choice{"douglas-wang", Options{}}, []int64{0, 0, 0, 0, 0, 0}},
		{choice{"support-cube", Options{}}, []int64{0, 0, 0, 0, 0, 0}},
		{choice{"wl2", Options{}}, all},
		{choice{"complete", Options{}}, []int64{0, 0, 0, 0, 0, 0, 0, 0}},
		{choice{"ctqw", Options{Float: true}}, all},
		{choice{"bosons", Options{Float: true}}, all[:2]},
		{choice{"bosons", Options{Interaction: 1, Float: true}}, []int64{0, 0}},
		{choice{"fermions", Options{Float: true}}, []int64{0}},
	}
	for i, name := range families {
		if testing.Short() && i > 0 {
			break
		}
		graphs := readData(t, "srg", "srg-"+name+".g6")
		// A shuffled copy of the last graph pairs with all of that graph's class.
		last := len(graphs) - 1
		shuffled, _ := graphs[last].Shuffle(1)
		for _, row := range table {
			if i >= len(row.want) {
				continue
			}
			classes := classify(t, row.new(), append(graphs, shuffled))
			at := slices.IndexFunc(classes.Confused, func(class []int) bool { return slices.Contains(class, last) })
			if at < 0 || !slices.Contains(classes.Confused[at], last+1) {
				t.Fatalf("%v on %s: a shuffled copy has left its class", row.new(), name)
			}
			if got := classes.ConfusedPairs - int64(len(classes.Confused[at])-1); got != row.want[i] {
				t.Errorf("%v on %s confuses %d pairs, want %d", row.new(), name, got, row.want[i])
			}
		}
	}
}

func TestYardsticksOnBREC(t *testing.T) {
	if testing.Short() {
		t.Skip("800 graphs of up to 198 vertices")
	}
	graphs := readData(t, "brec", "brec.g6")
	// BREC is built so that colour refinement separates no pair, and 2-WL, its "3-WL", 270.
	for name, want := range map[string]int{"colour-refinement": 0, "wl2": 270, "complete": 400} {
		c, separated := choice{name: name}.new(), 0
		for pair := range slices.Chunk(graphs, 2) {
			if fingerprint(t, c, pair[0]) != fingerprint(t, c, pair[1]) {
				separated++
			}
		}
		if separated != want {
			t.Errorf("%s separates %d pairs, want %d", name, separated, want)
		}
	}
}

func TestCompleteCountsAllSmallGraphs(t *testing.T) {
	counts := []int{1, 2, 4, 11, 34, 156, 1044, 12346} // OEIS A000088
	if testing.Short() {
		counts = counts[:6]
	}
	graphs := []*graph.Graph{{}}
	for i, want := range counts {
		if graphs = oneOfEach(t, extensions(graphs)); len(graphs) != want {
			t.Fatalf("%d classes on %d vertices, want %d", len(graphs), i+1, want)
		}
	}
}

func BenchmarkStronglyRegular35(b *testing.B) {
	graphs := testkit.Must(format.ReadFile(testkit.Data(b, "srg", "srg-35-16-6-8.g6"), format.Options{}))
	for _, c := range everyChoice {
		if c.name == "bosons" && c.options.Particles == 3 {
			continue
		}
		b.Run(c.new().String(), func(b *testing.B) {
			w := testWorker(c)
			for i := 0; b.Loop(); i++ {
				testkit.Must(w.fingerprint(b.Context(), graphs[i%len(graphs)]))
			}
		})
	}
}
