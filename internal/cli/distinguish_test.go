package cli

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/memory"
)

// hexagons holds a 6-cycle, two triangles, and the 6-cycle in another order.
const hexagons = "EhEG\nEwCW\nEEh_\n"

func TestDistinguishCountsAndLists(t *testing.T) {
	path := writeFile(t, "six.g6", hexagons)
	for _, c := range []struct {
		flags    string
		classes  int
		pairs    int64
		confused [][]int
	}{
		{"--certificate colour-refinement", 1, 3, nil},
		{"--certificate colour-refinement --list", 1, 3, [][]int{{0, 1, 2}}},
		{"--list", 2, 1, [][]int{{0, 2}}},
		{"--certificate qiang1 --k 2 --threads 1 --seed 9", 2, 1, nil},
		{"--certificate bosons --particles 3 --interaction 0.5 --tier portable", 2, 1, nil},
		{"--certificate fermions --float --time 2 --backend gonum --list", 2, 1, [][]int{{0, 2}}},
	} {
		got := decode[distinguishReport](t, run(t, "", append([]string{"distinguish", path, "--json"}, strings.Fields(c.flags)...)...), 0)
		if got.Graphs != 3 || got.Classes != c.classes || got.ConfusedPairs != c.pairs || !reflect.DeepEqual(got.Confused, c.confused) {
			t.Errorf("%s: got %+v", c.flags, got)
		}
	}
}

func TestDistinguishKeepsItsJSONKeys(t *testing.T) {
	got := decode[map[string]any](t, run(t, "", "distinguish", "cycle:5", "path:5", "--list", "--json"), 0)
	for key, want := range map[string]any{"graphs": 2.0, "classes": 2.0, "confused_pairs": 0.0, "confused": []any{}, "exact": true} {
		if !reflect.DeepEqual(got[key], want) {
			t.Errorf("%s is %v, want %v", key, got[key], want)
		}
	}
}

func TestDistinguishNamesTheSourcesOfAList(t *testing.T) {
	o := run(t, hexagons, "distinguish", "cycle:6", "-", "--list")
	if want := " cycle:6[0] standard input[0] standard input[2]\n"; o.status != 0 || !strings.HasSuffix(o.stdout, want) {
		t.Errorf("got %+v, want it to end in %q", o, want)
	}
}

func TestDistinguishWritesOneGraphOfEachClass(t *testing.T) {
	const want = "EhEG\nEwCW\n"
	if o := run(t, hexagons, "distinguish", "-", "--write", "-"); o.stdout != want || !strings.Contains(o.stderr, "classes") {
		t.Errorf("got %+v", o)
	}
	out := filepath.Join(t.TempDir(), "distinct.g6")
	if o := run(t, hexagons, "distinguish", "-", "--write", out); o.status != 0 {
		t.Fatalf("got %+v", o)
	}
	// Neither a failed pass nor a pass over the file itself may change it.
	wantError(t, run(t, "EhEG\nE!\n", "distinguish", "-", "--write", out), "standard input")
	wantError(t, run(t, "", "distinguish", out, "--write", out), "overwrite")
	if got, err := os.ReadFile(out); string(got) != want {
		t.Errorf("the file holds %q (error %v)", got, err)
	}
}

func TestDistinguishExplainsRefusals(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1G")
	for line, parts := range map[string][]string{
		"":                                              {"needs a catalogue"},
		"cycle:5 --certificate magic":                   {"magic", "support-cube"},
		"cycle:5 --certificate qiang1 --k 0":            {"--k"},
		"cycle:5 --certificate ctqw --k 2":              {"qiang1"},
		"cycle:5 --write - --json":                      {"standard output"},
		"cycle:5 --to gml":                              {"--write"},
		"cycle:5 --backend abacus":                      {"abacus"},
		"cycle:5 cycle:90000 --certificate wl2":         {"cycle:90000, graph 0", "too large for memory", "GB"},
		"cycle:900 --certificate fermions":              {"operations", "--max-work"},
		"- --certificate support-cube":                  {"standard input, graph 0", "directions", "--undirected"},
		"cycle:99 --certificate fermions --timeout 1ms": {"time ran out"},
	} {
		wantError(t, run(t, "&BP_\n", append([]string{"distinguish"}, strings.Fields(line)...)...), parts...)
	}
}

func TestDistinguishSaysWhenTheBackendIsNotUsed(t *testing.T) {
	if o := run(t, "", "distinguish", "cycle:5", "--backend", "gonum"); o.status != 0 || !strings.Contains(o.stderr, "not used") {
		t.Errorf("got %+v", o)
	}
}
