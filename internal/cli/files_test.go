package cli

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/testkit"
)

func TestInfoTotals(t *testing.T) {
	type counts struct {
		Graphs, Vertices, Edges int
		Directed                bool
	}
	for _, c := range []struct {
		stdin string
		args  []string
		want  counts
	}{
		{"Bw\nDQc\n", []string{"-"}, counts{2, 8, 7, false}},
		{"Bw\nDQc\nA_\n", []string{"-", "--index", "1"}, counts{1, 5, 4, false}},
		{"a b\nb a\nb c\n", []string{"-", "--directed"}, counts{1, 3, 3, true}},
		{"a b\nb a\nb c\n", []string{"-", "--repeats", "keep"}, counts{1, 3, 3, false}},
		{"*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", []string{"-"}, counts{1, 3, 2, true}},
		{"0 1 1\n1 0 0\n1 0 0\n", []string{"-", "--format", "matrix"}, counts{1, 3, 2, false}},
		{"", []string{"cycle:5"}, counts{1, 5, 5, false}},
		{"", []string{"cycle:5", "--directed"}, counts{1, 5, 10, true}},
	} {
		if got := decode[counts](t, run(t, c.stdin, append([]string{"info", "--json"}, c.args...)...), statusOK); got != c.want {
			t.Errorf("%q %v: got %+v, want %+v", c.stdin, c.args, got, c.want)
		}
	}
}

func TestInfoSaysWhatItTook(t *testing.T) {
	o := run(t, "source,target,weight,year\na,b,2,1999\nb,a,2,2000\nb,c,1,2001\n", "info", "-")
	if !strings.Contains(o.stdout, `weights from "weight"`) || !strings.Contains(o.stdout, `ignored: "year"`) || !strings.Contains(o.stderr, "--directed") {
		t.Errorf("got %+v", o)
	}
}

func TestInputMistakes(t *testing.T) {
	wantError(t, run(t, "", "info", writeFile(t, "w.edges", "a b 1\nb c NaN\n")), "w.edges: line 2", "NaN")
	wantError(t, run(t, "", "info", "absent.g6"), "absent.g6")
	wantError(t, run(t, "", "info", "cycel:5"), "family")
	wantError(t, run(t, "A_\n", "info", "-", "--index", "1"), "--index 1")
	wantError(t, run(t, "A_\n", "info", "-", "--format", "png"), "png", "graph6")
	wantError(t, run(t, "A_\n", "info", "-", "--directed", "--undirected"), "not both")
	wantError(t, run(t, "A_\n", "info", "-", "--max-vertices", "1"), "--max-vertices")
}

func TestAFileWinsOverAFamily(t *testing.T) {
	t.Chdir(filepath.Dir(writeFile(t, "shrikhande", "A_\n")))
	if got := decode[struct{ Vertices int }](t, run(t, "", "info", "shrikhande", "--json"), statusOK); got.Vertices != 2 {
		t.Errorf("got %d vertices", got.Vertices)
	}
}

func TestTimeoutEndsABlockedRead(t *testing.T) {
	stdin, sink := io.Pipe()
	var stderr strings.Builder
	status := Run(t.Context(), []string{"info", "-", "--timeout", "10ms"}, stdin, io.Discard, &stderr)
	wantError(t, outcome{status: status, stderr: stderr.String()}, "--timeout")
	testkit.Must(0, sink.Close())
}

func TestGroupOf(t *testing.T) {
	for path, want := range map[string]string{"a/cubic.g6.gz": "cubic", "gnp-0.5.g6": "gnp-0.5", "MUTAG/": "MUTAG", ".g6": ".g6"} {
		if got := groupOf(path); got != want {
			t.Errorf("groupOf(%q) = %q, want %q", path, got, want)
		}
	}
}

func TestConvert(t *testing.T) {
	out := writeFile(t, "out.g6", "old")
	wantError(t, run(t, "Bw\nD!\n", "convert", "-", out), "line 2")
	wantError(t, run(t, "", "convert", out, out), "both input and output")
	wantError(t, run(t, "Bw\n", "convert", "-", out+".png"), "--to")
	if got := testkit.Must(os.ReadFile(out)); string(got) != "old" {
		t.Errorf("a failure left %q", got)
	}
	o := run(t, "0 1 2.5\n", "convert", "-", out)
	if got := testkit.Must(os.ReadFile(out)); string(got) != "A_\n" || o.status != statusOK || !strings.Contains(o.stderr, "loses weights") {
		t.Errorf("got %q and %+v", got, o)
	}
	if o := run(t, "=1+1 b\n", "convert", "-", "--to", "csv"); o.stdout != "source,target\n'=1+1,b\n" {
		t.Errorf("got %+v", o)
	}
}

func TestGen(t *testing.T) {
	if o := run(t, "", "gen", "complete:3"); o.stdout != "Bw\n" {
		t.Errorf("got %+v", o)
	}
	lines := strings.Fields(run(t, "", "gen", "regular:20,3", "--count", "2", "--pairs", "--seed", "5").stdout)
	if len(lines) != 4 || lines[0] == lines[1] || lines[2]+"\n" != run(t, "", "gen", "regular:20,3", "--seed", "6").stdout {
		t.Errorf("got %q", lines)
	}
	wantError(t, run(t, "", "gen", "cycle:5", "--count", "0"), "--count")
	wantError(t, run(t, "", "gen", "cycle:5", "--count", "2", "--to", "gml"), "one graph")
}
