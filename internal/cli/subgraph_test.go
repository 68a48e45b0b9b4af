package cli

import (
	"encoding/json"
	"io"
	"reflect"
	"strings"
	"testing"
)

type subgraphAnswer struct {
	Pattern    string
	Index      *int
	Count      json.Number
	LowerBound bool `json:"lower_bound"`
	Status     string
	Embeddings [][][2]string
}

func TestSubgraphCounts(t *testing.T) {
	for _, flags := range [][]string{nil, {"--filter=DP-iso", "--order=VF2++", "--failing-sets"}, {"--propagate", "--closed-walks=5"}, {"--threads=1", "--failing-sets=false"}} {
		o := run(t, "", append([]string{"subgraph", "petersen:5,2", "cycle:5", "complete:3"}, flags...)...)
		if o != (outcome{stdout: "cycle:5: 120\ncomplete:3: 0\n"}) {
			t.Errorf("%v: got %+v", flags, o)
		}
	}
	got := decode[[]subgraphAnswer](t, run(t, "Bw\nBg\n", "subgraph", "complete:4", "-", "--induced", "--json"), statusOK)
	want := []subgraphAnswer{{Pattern: "-", Index: new(0), Count: "24", Status: "complete"}, {Pattern: "-", Index: new(1), Count: "0", Status: "complete"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if got := decode[[]subgraphAnswer](t, run(t, "", "subgraph", "empty:25", "empty:25", "--json"), statusOK); got[0].Count != "15511210043330985984000000" {
		t.Errorf("got %+v, want 25!", got)
	}
}

func TestSubgraphListsNames(t *testing.T) {
	target := writeFile(t, "target.dot", `digraph { Zoë -> "Bo \"B\""; "Bo \"B\"" -> Cy }`)
	pattern := writeFile(t, "pattern.dot", "digraph { a -> b; b -> c }")
	if o := run(t, "", "subgraph", target, pattern, "--list"); o.stdout != `  a=Zoë b="Bo \"B\"" c=Cy`+"\n"+pattern+": 1\n" {
		t.Errorf("got %+v", o)
	}
	got := decode[[]subgraphAnswer](t, run(t, "", "subgraph", target, pattern, "--list", "--json"), statusOK)
	if want := [][][2]string{{{"a", "Zoë"}, {"b", `Bo "B"`}, {"c", "Cy"}}}; !reflect.DeepEqual(got[0].Embeddings, want) {
		t.Errorf("got %+v", got)
	}
	// These are longer than what may wait to be printed.
	got = decode[[]subgraphAnswer](t, run(t, "", "subgraph", "complete:12", "path:5", "cycle:5", "path:2", "--list", "--json", "--limit=9000", "--threads=2"), statusOK)
	for i, want := range []int{9000, 9000, 132} {
		if a := got[i]; len(a.Embeddings) != want || a.LowerBound != (want == 9000) {
			t.Errorf("%s: %d embeddings, status %s", a.Pattern, len(a.Embeddings), a.Status)
		}
	}
}

func TestSubgraphRunsOutOfTime(t *testing.T) {
	for _, flag := range []string{"--timeout=1ns", "--timeout=30ms", "--pattern-timeout=30ms"} {
		got := decode[[]subgraphAnswer](t, run(t, "", "subgraph", "complete:60", "cycle:30", "path:30", "--json", flag), statusUndecided)
		if len(got) != 2 || !got[0].LowerBound || got[1].Status != "timeout" {
			t.Errorf("%s: got %+v", flag, got)
		}
	}
	if o := run(t, "", "subgraph", "complete:60", "cycle:30", "--timeout=30ms"); !strings.Contains(o.stdout, "at least") || o.status != statusUndecided {
		t.Errorf("got %+v", o)
	}
}

func TestSubgraphBadInput(t *testing.T) {
	arc := writeFile(t, "arc.dot", "digraph { a -> b }")
	wantError(t, run(t, "", "subgraph", "cycle:5"), "at least one pattern")
	wantError(t, run(t, "", "subgraph", "cycle:5", "path:2", "--filter=best"), `"best"`, "graphql")
	wantError(t, run(t, "", "subgraph", "cycle:5", "path:2", "missing.g6"), "missing.g6")
	wantError(t, run(t, "Bw\n", "subgraph", "-", "-"), "only once")
	wantError(t, run(t, "", "subgraph", "cycle:5", arc), arc, "--undirected")
	if o := run(t, "", "subgraph", writeFile(t, "w.dot", "graph { a -- b [weight=2] }"), "path:2", "--weight-attr=weight"); !strings.Contains(o.stderr, "--ignore-weights") {
		t.Errorf("got %+v, want a note", o)
	}

	// A listing without end stops when its output fails.
	reader, closed := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	status := Run(t.Context(), []string{"subgraph", "complete:60", "cycle:30", "path:30", "--list"}, nil, closed, &stderr)
	wantError(t, outcome{status: status, stderr: stderr.String()}, "closed pipe")
}
