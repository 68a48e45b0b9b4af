package iso_test

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/emms"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
)

// expectation is what a literal NumPy version of a method gets on one group.
type expectation struct {
	group    string
	graphs   []*graph.Graph
	correct  int
	outcomes string // a digit for each pair
}

func expectations(t *testing.T, method string) (groups []expectation) {
	t.Helper()
	for line := range strings.Lines(string(testkit.Must(os.ReadFile(testkit.Data(t, "corpus", "expected.tsv"))))) {
		if fields := strings.Fields(line); fields[2] == method {
			graphs := testkit.Must(format.ReadFile(testkit.Data(t, "corpus", fields[0]+".g6"), format.Options{}))
			groups = append(groups, expectation{fields[0], graphs, testkit.Must(strconv.Atoi(fields[3])), fields[4]})
		}
	}
	if len(groups) != 16 {
		t.Fatalf("found %d groups for %s, want 16", len(groups), method)
	}
	return groups
}

// The slow time probe is sampled, unless QWBENCH_FULL_CORPUS is set.
func TestCorpusPairForPair(t *testing.T) {
	for _, p := range probes() {
		for _, m := range mappingMethods(p) {
			stride := 1
			if p.Name() == "time" && m.Name() != "qiang3" && os.Getenv("QWBENCH_FULL_CORPUS") == "" {
				stride = 34
			}
			if testing.Short() {
				stride *= 50
			}
			t.Run(m.Name()+"/"+p.Name(), func(t *testing.T) {
				t.Parallel()
				position := 0
				for _, e := range expectations(t, m.Name()) {
					for i, digit := range e.outcomes {
						if position++; position%stride != 1%stride {
							continue
						}
						want := map[rune]iso.Verdict{'0': iso.Undecided, '1': iso.Isomorphic}[digit]
						if result, err := m.Match(t.Context(), e.graphs[2*i], e.graphs[2*i+1]); err != nil || result.Verdict != want {
							t.Errorf("%s, pair %d: got %+v (%v), want %v", e.group, i, result, err, want)
						}
					}
				}
			})
		}
	}
}

// A trace turns off the first pass with the O(1) test alone.
func TestTheQuickPassChangesNoResult(t *testing.T) {
	for _, e := range expectations(t, "isomarking") {
		for i := 0; i < len(e.graphs); i += 14 {
			g, h, marks := e.graphs[i], e.graphs[i+1], 1+i%6
			quick := testkit.Must(isomarking.Method{Marks: marks}.Match(t.Context(), g, h))
			full := testkit.Must(isomarking.Method{Marks: marks, Trace: func(iso.Trial) {}}.Match(t.Context(), g, h))
			if quick.Reason != full.Reason || !slices.Equal(quick.Mapping, full.Mapping) {
				t.Errorf("%s, pair %d, %d marks: %+v, but traced %+v", e.group, i/2, marks, quick, full)
			}
		}
	}
}

// Emms's outcome on a pair depends on how ties break, so only totals compare.
func TestCorpusEmmsTotal(t *testing.T) {
	got, want := 0, 0
	for _, e := range expectations(t, "emms") {
		want += e.correct
		for pair := range slices.Chunk(e.graphs, 2) {
			switch result := testkit.Must(emms.Continuous{}.Match(t.Context(), pair[0], pair[1])); result.Verdict {
			case iso.Isomorphic:
				got++
			case iso.NotIsomorphic:
				t.Errorf("%s: %+v", e.group, result)
			}
		}
	}
	t.Logf("%d pairs, against NumPy's %d", got, want)
	if got < want-30 || got > want+30 {
		t.Error("the totals differ by more than 30")
	}
}
