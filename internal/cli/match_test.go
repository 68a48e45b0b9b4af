package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/iso"
)

func TestMatchPrintsTheUsersNames(t *testing.T) {
	a := writeFile(t, "a.txt", "ann bob\nbob cy\nbob dee\ncy dee\ndee eve\neve fay\n")
	b := writeFile(t, "b.txt", "6 5\n5 4\n4 3\n4 2\n3 2\n2 1\n")
	for _, kind := range methodKinds() {
		if kind.name == "qiang1" {
			continue
		}
		answer := decode[matchAnswer](t, run(t, "", "match", a, b, "--json", "--method", kind.name), statusOK)
		if got := fmt.Sprint(answer.Mapping); got != "[[ann 1] [bob 2] [cy 3] [dee 4] [eve 5] [fay 6]]" || !answer.Proven || answer.Method != kind.name {
			t.Errorf("%s: got %+v", kind.name, answer)
		}
	}
	if o := run(t, "", "match", a, b); !strings.HasPrefix(o.stdout, "isomorphic: ") || !strings.Contains(o.stdout, "\nbob -> 2\n") {
		t.Errorf("got %+v", o)
	}
}

func TestMatchStatuses(t *testing.T) {
	for line, want := range map[string]struct {
		status int
		method string
		proven bool
	}{
		"rook:4 shrikhande":                               {statusNotIsomorphic, "walkmatch", true},
		"rook:4 shrikhande --method qiang1":               {statusUndecided, "qiang1", false},
		"rook:4 shrikhande --k 3":                         {statusNotIsomorphic, "qiang1", false},
		"rook:4 shrikhande --k 3 --probe exact":           {statusNotIsomorphic, "qiang1", true},
		"cycle:5 circulant:5,2 --marks 1":                 {statusUndecided, "isomarking", false},
		"cycle:5 circulant:5,2 --probe time":              {statusOK, "isomarking", true},
		"cycle:5 cycle:6 --method EMMS":                   {statusNotIsomorphic, "emms", true},
		"cycle:900 cycle:900 --probe time --timeout 20ms": {statusUndecided, "isomarking", false},
	} {
		answer := decode[matchAnswer](t, run(t, "", strings.Fields("match --json "+line)...), want.status)
		if answer.Method != want.method || answer.Proven != want.proven || answer.Reason == "" {
			t.Errorf("%s: got %+v", line, answer)
		}
	}
}

// The pentagon against the pentagram, as docs/methods.md works it through.
func TestMatchTrace(t *testing.T) {
	o := run(t, "", "match", "cycle:5", "circulant:5,2", "--trace")
	want := `trial 0 -> 0: accepted
trial 1 -> 1: rejected (also marked: 0 -> 0)
trial 1 -> 2: accepted (also marked: 0 -> 0)
trial 2 -> 1: rejected (also marked: 1 -> 2, 0 -> 0)
trial 2 -> 3: rejected (also marked: 1 -> 2, 0 -> 0)
trial 2 -> 4: accepted (also marked: 1 -> 2, 0 -> 0)
trial 3 -> 1: accepted (also marked: 2 -> 4, 1 -> 2, 0 -> 0)
trial 4 -> 3: accepted (also marked: 3 -> 1, 2 -> 4, 1 -> 2)
isomorphic: `
	if !strings.HasPrefix(o.stdout, want) {
		t.Errorf("got\n%s", o.stdout)
	}
	if answer := decode[matchAnswer](t, run(t, "", "match", "cycle:5", "circulant:5,2", "--trace", "--json"), statusOK); len(answer.Trace) != 8 {
		t.Errorf("got %+v", answer.Trace)
	}
	if o := run(t, "", "match", "cycle:5", "cycle:5", "--trace", "--method", "emms"); !strings.Contains(o.stderr, "--trace has no effect") {
		t.Errorf("got %+v", o)
	}
}

func TestMatchDistance(t *testing.T) {
	answer := decode[matchAnswer](t, run(t, "", "match", "path:4", "path:6", "--distance", "--json"), statusNotIsomorphic)
	if answer.Distance == nil || *answer.Distance <= 0 || len(answer.Alignment) != 4 || len(answer.Mapping) != 0 {
		t.Errorf("got %+v", answer)
	}
}

func TestMatchPlot(t *testing.T) {
	path := filepath.Join(t.TempDir(), "match.svg")
	if o := run(t, "", "match", "cycle:5", "circulant:5,2", "--plot", path); o.status != statusOK || !strings.Contains(readText(t, path), "isomorphic (walkmatch)") {
		t.Errorf("got %+v", o)
	}
	wantError(t, run(t, "", "match", "cycle:5", "cycle:5", "--plot", "match.bmp"), "match.bmp")
}

func TestMatchOneFile(t *testing.T) {
	const pathAndPath, pathAndCycle = "DQc\nDhC\n", "DQc\nDhc\n"
	if answer := decode[matchAnswer](t, run(t, pathAndPath, "match", "-", "--json"), statusOK); answer.Verdict != iso.Isomorphic {
		t.Errorf("got %+v", answer)
	}
	decode[matchAnswer](t, run(t, pathAndPath+pathAndCycle, "match", "-", "--json", "--pair", "1"), statusNotIsomorphic)
	wantError(t, run(t, pathAndPath+pathAndCycle, "match", "-"), "more than two", "--pair")
	wantError(t, run(t, "DQc\n", "match", "-"), "too few")
}

func TestMatchBadInput(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1G")
	for _, c := range []struct{ args, parts []string }{
		{[]string{"absent.g6", "cycle:3"}, []string{"absent.g6"}},
		{[]string{writeFile(t, "cut.g6", "DQc\nDQ\n")}, []string{"cut.g6", "2"}},
		{[]string{writeFile(t, "nan.txt", "a b 1\nb c NaN\n"), "path:3"}, []string{"nan.txt", "NaN"}},
		{[]string{"cycle:3", "cycle:3", "--method", "nauty"}, []string{`"nauty"`, "isomarking"}},
		{[]string{"cycle:3", "cycle:3", "--probe", "blue"}, []string{`"blue"`, "green"}},
		{[]string{"cycle:3", "cycle:3", "--marks", "0"}, []string{"--marks", "at least 1"}},
		{[]string{"cycle:50000", "cycle:50000", "--method", "isomarking"}, []string{"too large for memory", "50000 vertices"}},
		{[]string{"cycle:3", "cycle:3", "--directed", "--method", "emms-discrete"}, []string{"cannot take a directed graph"}},
		{nil, []string{"two graphs"}},
	} {
		wantError(t, run(t, "", slices.Concat([]string{"match"}, c.args)...), c.parts...)
	}
}

func TestEveryMethodRefusesANilGraph(t *testing.T) {
	for _, kind := range methodKinds() {
		m := kind.build(settings{})
		_, first := m.Match(t.Context(), nil, new(graph.Graph))
		_, second := m.Match(t.Context(), new(graph.Graph), nil)
		if first == nil || second == nil {
			t.Errorf("%s: got errors %v and %v", kind.name, first, second)
		}
	}
}
