package format

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/testkit"
)

var awkwardNames = []string{
	"a b", `say "hi"`, "=1+1", "'=1", "<b>&amp;", `back\slash\`, "#tag", "%", "Zoë", "节点", "a,b;c", "two\nlines", " padded ",
	"graph", "-1", "007", "1.0", "1", "source", "target", "(0, 1)", "{", "a>b", "n0", "--", "*Edges", "tab\there", "x", "y", "z",
}

func withNames(rng *rand.Rand, g *graph.Graph) *graph.Graph {
	d := *csr.Of(g)
	for _, i := range rng.Perm(len(awkwardNames))[:d.N] {
		d.Names = append(d.Names, awkwardNames[i])
	}
	return seal(&d)
}

func numberedFromZero(g *graph.Graph) *graph.Graph {
	d := *csr.Of(g)
	d.FirstNumber = 0
	return seal(&d)
}

// readAsTold gives the flags that the writer or the reader asks for.
func readAsTold(text string, format Format, losses []string) reading {
	options := Options{Format: format}
	advice := strings.Join(losses, " ") + read(text, "", options).warnings
	if strings.Contains(advice, "with --directed") {
		options.Directed = Yes
	}
	if strings.Contains(advice, "with --repeats keep") {
		options.MergeRepeats = No
	}
	if strings.Contains(advice, "--header no") && format == EdgeList {
		options.Header = No
	}
	return read(text, "", options)
}

// Whatever is written comes back the same, unless the writer has said otherwise.
func TestRoundTrips(t *testing.T) {
	for _, c := range codecs {
		if c.write == nil {
			continue
		}
		rng, whole := rand.New(rand.NewPCG(2, 1)), 0
		for range 400 {
			kind := testkit.Kind(rng.Uint32()&rng.Uint32()) & testkit.AllKinds
			g := testkit.RandomGraph(rng, rng.IntN(9), kind)
			if rng.IntN(3) == 0 {
				g = withNames(rng, g)
			}
			text, losses, err := write(c.format, g)
			if c.format == Matrix && g.Order() == 0 {
				continue
			}
			back := readAsTold(text, c.format, losses)
			if err != nil || back.err != nil || len(back.graphs) != 1 {
				t.Fatalf("%s of %q: %v, %v, from\n%s", c.format, sketch(g), err, back.err, text)
			}
			harmless := func(loss string) bool {
				return strings.Contains(loss, "other programs") || strings.Contains(loss, "read it with")
			}
			if len(slices.DeleteFunc(losses, harmless)) > 0 {
				continue
			}
			whole++
			if h := numberedFromZero(back.graphs[0]); csr.Of(g).Names == nil && sketch(h) != sketch(g) ||
				csr.Of(g).Names != nil && back.sketch() != sketch(g) || h.Directed() != g.Directed() {
				t.Fatalf("%s: %q came back as %q from\n%s", c.format, sketch(g), back.sketch(), text)
			}
		}
		if whole < 30 {
			t.Errorf("%s kept only %d graphs whole", c.format, whole)
		}
	}
}

func TestLosses(t *testing.T) {
	rich := read("digraph { weighted=true; a [vertex_label=x]; a -> b [weight=2, edge_label=y]; b -> a; a -> b; b -> b; c }", "", Options{}).graphs[0]
	for format, want := range map[Format]string{
		Graph6:  "direction|weights|vertex labels|edge labels|loops|parallel edges|vertex names",
		DIMACS:  "direction|weights|edge labels|vertex names|their text|--repeats keep",
		CSV:     "vertex labels|--repeats keep|isolated",
		NPY:     "vertex labels|edge labels|vertex names|adds up",
		Pajek:   "vertex labels|edge labels",
		GraphML: "",
	} {
		_, losses, err := write(format, rich)
		parts := strings.FieldsFunc(want, func(r rune) bool { return r == '|' })
		if err != nil || !slices.EqualFunc(losses, parts, strings.Contains) {
			t.Errorf("%s: got %q, %v; want %q", format, losses, err, parts)
		}
	}
	if text, _, _ := write(Graph6, rich); text != "B_\n" {
		t.Errorf("the simple graph beneath is B_, not %q", text)
	}
}

// The lines are those of nauty 2.8's copyg. The last two need sparse6's special padding.
func TestNautyBytes(t *testing.T) {
	for format, lines := range map[Format][]string{
		Graph6:   {"?", "@", "DQc", "IheA@GUAo", "~??~" + strings.Repeat("?", 326)},
		Digraph6: {"&DI?AO?"},
		Sparse6:  {":Fa@x^", ":~~??BsH?", ":CoJ", ":AF"},
	} {
		for _, line := range lines {
			if got, _, err := write(format, read(line+"\n", "", Options{}).graphs...); err != nil || got != line+"\n" {
				t.Errorf("%s came back as %q, %v", line, got, err)
			}
		}
	}
}

func TestShortGraph6AgreesWithDraft(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, n := range []int{0, 1, 2, 7, 62, 63, 890} { // the last is too long for the short way
		g := testkit.RandomGraph(rng, n, 0)
		text, _, _ := write(Graph6, g)
		got, want := csr.Of(read(text, "", Options{}).graphs[0]), csr.Of(g)
		if got.M != want.M || !slices.Equal(got.Out.Offsets, want.Out.Offsets) || !slices.Equal(got.In.Heads, want.In.Heads) {
			t.Errorf("a graph on %d vertices changed", n)
		}
	}
}

func TestWriteFile(t *testing.T) {
	g := testkit.Must(graph.FromEdges(3, [][2]int{{0, 1}}))
	path := filepath.Join(t.TempDir(), "G.GML.gz")
	once := func(w *Writer) error { return w.Write(g) }
	testkit.Must(WriteFile(t.Context(), path, "", once))
	twice := func(w *Writer) error { return errors.Join(once(w), once(w)) }
	if _, err := WriteFile(t.Context(), path, "", twice); err == nil {
		t.Error("GML took two graphs")
	}
	if got := sketch(testkit.Must(ReadFile(path, Options{Format: GML}))[0]); got != "0-1 2" {
		t.Errorf("after a failure the old file holds %q", got)
	}
	if packed := testkit.Must(os.ReadFile(path)); packed[0] != 0x1f {
		t.Error("the file is not compressed")
	}
}
