package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/gif"
	"image/png"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
)

func named(spec string) *graph.Graph { return testkit.Must(family.Parse(spec, 1)) }

// render draws a walker that is on vertex i in row i, or curves that are i.
func render(t *testing.T, w Walk) []byte {
	t.Helper()
	w.Key, w.Last = "time", float64(w.Rows-1)
	r, err := Record(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	for i := range w.Rows {
		values := make([]float64, w.Graph.Order())
		values[i%len(values)] = 1
		if w.Curves != nil {
			values = slices.Repeat([]float64{float64(i)}, len(w.Curves))
		}
		r.Add(float64(i), func() []float64 { return values })
	}
	var out bytes.Buffer
	if err := r.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// svgTexts parses an SVG strictly, and returns its pieces of text.
func svgTexts(t *testing.T, svg []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestEveryKind(t *testing.T) {
	for kind, label := range map[Kind]string{Distribution: "vertex", Lattice: "column", Network: "11", HeatMap: "time", Curve: "spread"} {
		w := Walk{Kind: kind, Format: SVG, Graph: named("grid:3x4"), Rows: 3}
		if kind == Curve {
			w.Curves, w.MarkPeak = []string{"mean", "spread"}, true
		}
		if texts := svgTexts(t, render(t, w)); !slices.Contains(texts, label) {
			t.Errorf("%s lacks %q", kind, label)
		}
		if w.Format = PDF; !testing.Short() && !bytes.HasPrefix(render(t, w), []byte("%PDF-")) {
			t.Errorf("%s is no PDF", kind)
		}
	}
}

func TestHeatMapHasTimeGoingUp(t *testing.T) {
	img := testkit.Must(png.Decode(bytes.NewReader(render(t, Walk{Format: PNG, Graph: named("path:2"), Rows: 2}))))
	size := img.Bounds().Size()
	for at, want := range map[[2]int]float64{{1, 2}: 1, {2, 1}: 1, {1, 1}: 0, {2, 2}: 0} {
		if got := img.At(size.X*at[0]/3, size.Y*at[1]/3); got != heat(want) {
			t.Errorf("at %v thirds: %v, want %v", at, got, heat(want))
		}
	}
}

func TestSVGImagesFillTheirAxes(t *testing.T) {
	svg := string(render(t, Walk{Format: SVG, Graph: named("path:2"), Rows: 2}))
	if count := strings.Count(svg, `preserveAspectRatio="none" xlink:href="data:image/png;`); count != 2 {
		t.Errorf("%d images stretch, want the map and its legend", count)
	}
}

func TestFilm(t *testing.T) {
	frames := testkit.Must(gif.DecodeAll(bytes.NewReader(render(t, Walk{Format: GIF, Graph: named("path:4"), Rows: 2})))).Image
	if len(frames) != 2 || bytes.Equal(frames[0].Pix, frames[1].Pix) {
		t.Errorf("want two different frames, got %d", len(frames))
	}
	for _, count := range []int{1, maxFrames, maxFrames + 1, 12345} {
		shown := 0
		for i := range count {
			if shows(i, count) {
				shown++
			}
		}
		if shown > maxFrames || 2*shown < min(count, maxFrames) || !shows(count-1, count) {
			t.Errorf("%d of %d times are shown", shown, count)
		}
	}
}

func TestLongCurveKeepsItsExtremes(t *testing.T) {
	c := curve{count: 50_000}
	for i := range c.count {
		c.add(i, plotter.XY{X: float64(i), Y: map[int]float64{777: 5, 778: -2}[i]})
	}
	points := c.points()
	if len(points) > 2*maxBins || !slices.Contains(points, plotter.XY{X: 777, Y: 5}) || !slices.Contains(points, plotter.XY{X: 778, Y: -2}) {
		t.Errorf("%d points, or a peak is lost", len(points))
	}
}

func TestLayoutOfACycleIsRound(t *testing.T) {
	shuffled, _ := named("cycle:30").Shuffle(1)
	at := testkit.Must(layout(t.Context(), shuffled))
	for _, z := range at {
		if math.Abs(cmplx.Abs(z)/cmplx.Abs(at[0])-1) > 0.05 {
			t.Fatalf("%v is off the circle through %v", z, at[0])
		}
	}
}

func TestMatchKeepsNamesAsText(t *testing.T) {
	names := []string{"<b>&amp;</b>", `"]]>`, "$x^2$", "Zoë", "a\x00\xffb"}
	b := graph.NewBuilder(len(names))
	b.SetDirected(true)
	for v, name := range names {
		b.SetName(v, name)
		b.AddEdge(v, v/2)
	}
	g := testkit.Must(b.Build())
	shuffled, mapping := g.Shuffle(1)
	path := filepath.Join(t.TempDir(), "match.svg")
	for _, m := range []Match{{A: g, B: shuffled, Mapping: mapping}, {A: g, B: named("empty:0")}, {A: named("empty:1"), B: g}} {
		if err := m.Save(t.Context(), path); err != nil {
			t.Fatal(err)
		}
		texts := svgTexts(t, testkit.Must(os.ReadFile(path)))
		for _, name := range names[:4] {
			if !slices.Contains(texts, name) {
				t.Errorf("no text %q in %q", name, texts)
			}
		}
	}
	for part, m := range map[string]Match{
		"one to one":    {A: g, B: g, Mapping: make([]int, len(names))},
		"2000 vertices": {A: g, B: named("cycle:2001")},
	} {
		if err := m.Save(t.Context(), path); err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want %q", err, part)
		}
	}
}
