package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/report"
	"github.com/qwbench/qwbench/sweep"
)

// fiveVertices is a path, a path, a cycle and a path.
const fiveVertices = "DQc\nDhC\nDhc\nDhC\n"

func sweepReport(t *testing.T, stdin string, args ...string) report.Report {
	t.Helper()
	return decode[report.Report](t, run(t, stdin, slices.Concat([]string{"sweep", "--json", "--memory-time", "0"}, args)...), statusOK)
}

// counts words a report without its timings.
func counts(r report.Report) string {
	var rows []string
	for _, row := range r.Rows {
		rows = append(rows, fmt.Sprintf("%s %s %d/%d", row.Group, row.Method, row.Correct, row.Pairs))
	}
	return strings.Join(rows, "; ")
}

// untimed returns JSON Lines records without their timings.
func untimed(t *testing.T, text string) (records []string) {
	t.Helper()
	for line := range strings.Lines(text) {
		var r sweep.Record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		r.Seconds = 0
		records = append(records, fmt.Sprint(r))
	}
	return records
}

func TestSweepSuiteRanksTheMethodsAsThePaperDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("runs 6340 matches")
	}
	r := decode[report.Report](t, run(t, "", "sweep", "--suite", "isomarking", "--json", "--memory-time", "1m"), statusOK)
	accuracy := map[string]float64{}
	for _, total := range r.Totals {
		if total.Group == "regular" && total.Pairs == 985 {
			accuracy[total.Method] = *total.Accuracy
		}
	}
	if a := accuracy; len(r.Rows) != 64 || !(a["isomarking"] > 0.75 && a["isomarking"] > a["qiang3"] && a["qiang3"] > a["intuitive"] && a["intuitive"] > a["emms"]) {
		t.Errorf("%d rows, and on regular graphs %v", len(r.Rows), a)
	}
	for _, row := range r.Rows {
		if row.NotIsomorphic > 0 || row.MemoryBytes == nil || *row.MemoryBytes <= 0 {
			t.Errorf("got %+v", row)
		}
	}
}

func TestSweepPairsAndTheirTruth(t *testing.T) {
	file := writeFile(t, "five.g6", fiveVertices)
	for expect, want := range map[string]string{
		"": "five qiang3 2/2", "isomorphic": "five qiang3 1/2", "no": "five qiang3 1/2",
		writeFile(t, "truth", "\ufeff# in order\r\nno\r\nyes\r\n"): "five qiang3 0/2",
	} {
		if got := counts(sweepReport(t, "", file, "--pairs", "--methods", "qiang3", "--expect", expect)); got != want {
			t.Errorf("--expect %q: got %s, want %s", expect, got, want)
		}
	}
	if got := counts(sweepReport(t, "", "--pairs", "rook:4", "shrikhande", "--methods", "qiang1", "--k", "2,3")); got != "rook:4+shrikhande qiang1/k=2 0/1; rook:4+shrikhande qiang1/k=3 1/1" {
		t.Errorf("got %s", got)
	}
}

func TestSweepGrid(t *testing.T) {
	r := sweepReport(t, "", "path:N", "--sizes", "2:3", "--copies", "3", "--methods", "isomarking,walkmatch", "--marks", "1-2", "--probe", "green,exact")
	want := "path:2 isomarking/probe=green/marks=1 3/3; path:2 isomarking/probe=green/marks=2 3/3; " +
		"path:2 isomarking/probe=exact/marks=1 3/3; path:2 isomarking/probe=exact/marks=2 3/3; path:2 walkmatch 3/3"
	if got := counts(r); got != want+"; "+strings.ReplaceAll(want, "path:2", "path:3") {
		t.Errorf("got %s", got)
	}
}

func TestSweepGivesEachInputItsOwnGroup(t *testing.T) {
	got := counts(sweepReport(t, "DQc\n", writeFile(t, "x.g6", "DQc\n"), writeFile(t, "x.g6", fiveVertices), "-", "--methods", "walkmatch", "--copies", "2"))
	if got != "x walkmatch 2/2; x#2 walkmatch 8/8; stdin walkmatch 2/2" {
		t.Errorf("got %s", got)
	}
}

func TestShardsAddUpToTheWholeAtAnyThreadCount(t *testing.T) {
	file := writeFile(t, "five.g6", strings.Repeat(fiveVertices, 3))
	for _, inputs := range [][]string{{file, "regular:8,3", file, "--copies", "3"}, {file, "path:3", "cycle:3", file, "--pairs"}} {
		records := func(more ...string) []string {
			return untimed(t, run(t, "", slices.Concat([]string{"sweep", "--jsonl", "--seed", "9"}, inputs, more)...).stdout)
		}
		whole := records("--threads", "1")
		if len(whole) < 50 || !slices.Equal(whole, records("--threads", "5")) {
			t.Errorf("%v: %d records depend on the threads", inputs, len(whole))
		}
		var union []string
		for shard := range 7 {
			union = append(union, records("--shard", fmt.Sprint(shard, "/7"))...)
		}
		if !slices.Equal(slices.Sorted(slices.Values(union)), slices.Sorted(slices.Values(whole))) {
			t.Errorf("%v: the shards have %d records and the whole %d", inputs, len(union), len(whole))
		}
	}
}

func TestSweepKeepsWhatWasFinished(t *testing.T) {
	slow := []string{"sweep", "path:3", "cycle:900", "--probe", "time", "--methods", "isomarking", "--json", "--memory-time", "0"}
	if r := decode[report.Report](t, run(t, "", append(slow, "--timeout", "1s")...), statusUndecided); r.Complete || counts(r) != "path:3 isomarking 1/1" {
		t.Errorf("after --timeout: got %+v", r)
	}
	if r := decode[report.Report](t, run(t, "", append(slow[:1:1], append(slow[2:], "--pair-timeout", "20ms")...)...), statusOK); !r.Complete || counts(r) != "cycle:900 isomarking 0/1" {
		t.Errorf("after --pair-timeout: got %+v", r)
	}
	o := run(t, fiveVertices+"D\n", "sweep", "-", "--json", "--methods", "walkmatch")
	if r := decode[report.Report](t, o, statusError); r.Complete || counts(r) != "stdin walkmatch 4/4" {
		t.Errorf("after a bad line: got %+v", o)
	}
}

func TestSweepBadInput(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1G")
	odd := writeFile(t, "odd.g6", fiveVertices+"DQc\n")
	for line, part := range map[string]string{
		"": "--suite", "--suite paper": `"paper"`, "--suite isomarking cycle:5": "own pairs", "cycle:5 absent.g6": "absent.g6",
		"cycle:5 --methods isomarking,nauty": `"nauty"`, "cycle:5 --marks 3:1": "3:1", "cycle:5 --shard 2/2": "I/N",
		"cycle:5 --expect no": "--pairs", "cycle:5 --sizes 5": "regular:N,3", "cycle:5 --json --jsonl": "choose one",
		"cycle:50000": "too large for memory", "cycle:2": "at least 3", "--pairs cycle:5 cycle:5 --expect maybe": "maybe",
	} {
		wantError(t, run(t, "", strings.Fields("sweep "+line)...), part)
	}
	wantError(t, run(t, "", "sweep", "--pairs", odd), "5 graphs", "even")
	wantError(t, run(t, "", "sweep", "--pairs", "cycle:5", "cycle:5", "--expect", writeFile(t, "t", "yes\nno\n")), "2 lines", "there are 1")
	wantError(t, run(t, fiveVertices, "sweep", "-", "--out", t.TempDir()), "save it to a file")
}

func TestAMistakenBackendLeavesNoRunBehind(t *testing.T) {
	dir := t.TempDir()
	wantError(t, run(t, "", "sweep", "cycle:5", "--out", dir, "--backend", "gpu"), "no backend")
	sweepReport(t, "", "cycle:5", "--out", dir)
}

func TestARunIsTiedToWhatAFileOfTruthsSays(t *testing.T) {
	args := []string{"--pairs", "cycle:5", "cycle:5", "--out", t.TempDir(), "--expect"}
	sweepReport(t, "", append(args, writeFile(t, "a", "yes\n"))...)
	sweepReport(t, "", append(args, writeFile(t, "b", "isomorphic\n"))...)
	wantError(t, run(t, "", slices.Concat([]string{"sweep"}, args, []string{writeFile(t, "a", "no\n")})...), "--expect was")
}

func TestSweepTakesHugeCounts(t *testing.T) {
	r := sweepReport(t, "", "path:3", "--threads", "4096", "--methods", "walkmatch", "--marks", "1:9000", "--k", "1:9000")
	if got := counts(r); got != "path:3 walkmatch 1/1" {
		t.Errorf("got %s", got)
	}
}

func TestAPairThatTimedOutHasNoMemory(t *testing.T) {
	r := sweepReport(t, "", "cycle:50", "--methods", "emms", "--pair-timeout", "1ns", "--memory-time", "1m")
	if r.Rows[0].MemoryBytes != nil {
		t.Errorf("got %d bytes", *r.Rows[0].MemoryBytes)
	}
}
