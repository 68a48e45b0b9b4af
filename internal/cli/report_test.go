package cli

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/report"
	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/internal/testkit"
)

func readText(t *testing.T, path ...string) string {
	t.Helper()
	return string(testkit.Must(os.ReadFile(filepath.Join(path...))))
}

func replaceText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestReportMergesFoldersAndNamesMissingShards(t *testing.T) {
	args, a, b := []string{"regular:10,3", "tree:8", "--copies", "11"}, t.TempDir(), t.TempDir()
	shard := func(dir string, index int) {
		sweepReport(t, "", append(args, "--out", dir, "--shard", fmt.Sprint(index, "/4"))...)
	}
	shard(a, 0)
	shard(a, 2)
	shard(b, 2)
	o := run(t, "", "report", a, b, "--json")
	if r := decode[report.Report](t, o, statusUndecided); r.Complete || fmt.Sprint(r.Missing) != "[{1 0 24} {3 0 20}]" || !strings.Contains(o.stderr, "shards 1, 3 of 4") {
		t.Errorf("got %+v", o)
	}
	shard(b, 1)
	shard(a, 3)
	if got, want := counts(decode[report.Report](t, run(t, "", "report", a, b, "--json"), statusOK)), counts(sweepReport(t, "", args...)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}

	other := t.TempDir()
	sweepReport(t, "", append(args, "--out", other, "--seed", "2")...)
	wantError(t, run(t, "", "report", a, other), "different runs", "--seed")
	wantError(t, run(t, "", "report", t.TempDir()), "not a run folder")
	wantError(t, run(t, "", "report", a, "--out", filepath.Join(a, "manifest.json")), "part of the run")
}

func TestAChangedRunIsRefused(t *testing.T) {
	file, dir := writeFile(t, "five.g6", fiveVertices), t.TempDir()
	first := counts(sweepReport(t, "", file, "--out", dir))
	before := readText(t, dir, "shard-0000-of-0001.jsonl")
	for flags, part := range map[string]string{
		"--seed 2": "--seed was 1", "--marks 3": "--marks", "--probe exact": "--probe", "--methods emms": "methods", "--pairs": "--pairs",
		"--shard 0/2": "shards", "--backend gonum": "--backend", "--pair-timeout 1": "--pair-timeout", "--directed": "--directed",
		"--index 1": "--index", "cycle:4": "inputs",
	} {
		wantError(t, run(t, "", append([]string{"sweep", file, "--out", dir}, strings.Fields(flags)...)...), "different run", part)
	}
	moved := writeFile(t, "five.g6", fiveVertices)
	if again := counts(sweepReport(t, "", moved, "--out", dir, "--threads", "3", "--timeout", "1h", "--probe", "green")); again != first {
		t.Errorf("got %s, want %s", again, first)
	}
	replaceText(t, file, strings.Replace(fiveVertices, "Dhc", "DhC", 1))
	wantError(t, run(t, "", "sweep", file, "--out", dir), "five.g6 has changed")

	manifest := filepath.Join(dir, "manifest.json")
	replaceText(t, manifest, `{"format": "qwbench-run", "version": 2, "inputs": "another shape"}`)
	wantError(t, run(t, "", "sweep", moved, "--out", dir), "version 2", "newer")
	wantError(t, run(t, "", "report", dir), "version 2", "newer")
	if err := os.Remove(manifest); err != nil {
		t.Fatal(err)
	}
	wantError(t, run(t, "", "sweep", moved, "--out", dir), "no manifest.json")
	if readText(t, dir, "shard-0000-of-0001.jsonl") != before {
		t.Error("the records changed")
	}
}

func TestDamagedRecords(t *testing.T) {
	dir := t.TempDir()
	args, path := []string{"tree:6", "--copies", "3", "--threads", "1", "--out", dir}, filepath.Join(dir, "shard-0000-of-0001.jsonl")
	sweepReport(t, "", args...)
	whole := readText(t, path)
	lines := slices.Collect(strings.Lines(whole))
	for _, torn := range []string{whole[:len(whole)-1], whole[:len(whole)-50], lines[0] + "\x00\x00\n", lines[0] + "{}", ""} {
		replaceText(t, path, torn)
		if o := run(t, "", "report", dir); o.status != statusUndecided || readText(t, path) != torn {
			t.Errorf("report on a torn shard: %+v", o)
		}
		if sweepReport(t, "", args...); !slices.Equal(untimed(t, readText(t, path)), untimed(t, whole)) {
			t.Errorf("the resume gave\n%s", readText(t, path))
		}
	}
	for _, bad := range []string{"garbage\n", "{}\n", strings.Replace(lines[0], `"pair":0`, `"pair":3`, 1)} {
		damaged := lines[0] + bad + lines[1]
		replaceText(t, path, damaged)
		wantError(t, run(t, "", append([]string{"sweep"}, args...)...), ".jsonl:2", "damaged")
		if readText(t, path) != damaged {
			t.Error("a damaged shard was changed")
		}
	}
}

// The fixture is a folder of format version 1, with its second shard cut short.
func TestVersion1FolderOpensAndResumes(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/run-v1")); err != nil {
		t.Fatal(err)
	}
	r := decode[report.Report](t, run(t, "", "report", dir, "--json"), statusUndecided)
	if !slices.Equal(r.Missing, []runfolder.Gap{{Shard: 1, Have: 1, Want: 4}}) || r.Rows[0].MemoryBytes == nil {
		t.Errorf("got %+v", r)
	}
	args := []string{writeFile(t, "five.g6", fiveVertices), "regular:8,3", "--methods", "isomarking,emms", "--marks", "3", "--seed", "5"}
	sweepReport(t, "", append(args, "--out", dir, "--shard", "1/2")...)
	got := untimed(t, readText(t, dir, "shard-0000-of-0002.jsonl")+readText(t, dir, "shard-0001-of-0002.jsonl"))
	want := untimed(t, run(t, "", append([]string{"sweep", "--jsonl"}, args...)...).stdout)
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestReportFormatsKeepNamesAsText(t *testing.T) {
	const name = "=1+1 &a_b%"
	dir := t.TempDir()
	sweepReport(t, "", writeFile(t, name+".g6", fiveVertices), "cycle:7", "--out", dir, "--methods", "walkmatch")
	for extension, want := range map[string]string{
		"txt": name + "  walkmatch", "md": `| =1+1 \&a\_b% | walkmatch | 4 | 4 | 0 | 0 | 1.000 | 0.510–1.000 |`,
		"tex": `=1+1 \&a\_b\% & walkmatch & 4 & 4 & 0 & 0 & 1.000 & 0.510--1.000 &`, "html": "<td class=\"name\">=1&#43;1 &amp;a_b%</td>",
		"json": `"group":"` + name, "csv": "'" + name + ",walkmatch,4,4,0,0,0,4,4,0,",
	} {
		path := filepath.Join(t.TempDir(), "report."+extension)
		if o := run(t, "", "report", dir, "--out", path); o.status != statusOK || !strings.Contains(readText(t, path), want) {
			t.Errorf("%s: want %q, got %+v and\n%.2000s", extension, want, o, readText(t, path))
		}
	}
	page := run(t, "", "report", dir, "--format", "html").stdout
	if strings.Count(page, "<figure") != 2 || strings.Contains(page, name) || strings.Contains(page, "<script") || strings.Contains(page, "src=") {
		t.Error("the page lacks a plot, has a raw name, or loads something")
	}
	if rows, err := csv.NewReader(strings.NewReader(run(t, "", "report", dir, "--format", "csv").stdout)).ReadAll(); err != nil || len(rows) != 3 {
		t.Errorf("got %v (%v)", rows, err)
	}
	wantError(t, run(t, "", "report", dir, "--out", "report.docx"), `"docx"`, "latex")
}

func TestFailedPairsFailAgainInMatch(t *testing.T) {
	dir, failed, file := t.TempDir(), filepath.Join(t.TempDir(), "failed.g6"), writeFile(t, "five.g6", fiveVertices)
	r := sweepReport(t, "", file, "regular:N,3", "--sizes", "8,10", "--copies", "9", "--seed", "4", "--methods", "qiang3,emms", "--out", dir)
	count := r.Totals[len(r.Totals)-2].Undecided
	o := run(t, "", "report", dir, "--failed", failed, "--failed-by", "qiang3")
	if count == 0 || strings.Count(readText(t, failed), "\n") != 2*count {
		t.Fatalf("want %d pairs, got %+v and %s", count, o, readText(t, failed))
	}
	for pair := range count {
		decode[matchAnswer](t, run(t, "", "match", failed, "--pair", fmt.Sprint(pair), "--json", "--method", "qiang3"), statusUndecided)
		decode[matchAnswer](t, run(t, "", "match", failed, "--pair", fmt.Sprint(pair), "--json"), statusOK)
	}
	wantError(t, run(t, "", "report", dir, "--failed", file), "its input")
	replaceText(t, file, "DQc\n")
	wantError(t, run(t, "", "report", dir, "--failed", failed), "five.g6 has changed")
}

func TestDistinguishShardsMergeIntoTheSameClasses(t *testing.T) {
	dir := t.TempDir()
	args := []string{"distinguish", writeFile(t, "five.g6", fiveVertices+fiveVertices), "rook:4", "cycle:5", "shrikhande", "--certificate", "qiang1", "--k", "2", "--list", "--json"}
	want := decode[distinguishReport](t, run(t, "", args...), statusOK)
	for _, shard := range []string{"2/3", "0/3", "2/3", "1/3"} {
		if shard == "1/3" && decode[distinguishReport](t, run(t, "", "report", dir, "--json"), statusUndecided).Complete {
			t.Error("a missing shard went unnoticed")
		}
		decode[distinguishReport](t, run(t, "", append(args, "--out", dir, "--shard", shard)...), statusOK)
	}
	got := decode[distinguishReport](t, run(t, "", "report", dir, "--json", "--list"), statusOK)
	want.Seconds, want.Sources = 0, got.Sources
	if !reflect.DeepEqual(got, want) || got.Classes != 3 {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	wantError(t, run(t, "", append(args, "--out", dir, "--shard", "0/3", "--k", "3")...), "different run")
	wantError(t, run(t, "", append(args, "--shard", "0/3")...), "--out DIR")
	wantError(t, run(t, "", "distinguish", "cycle:4", "--directed", "--certificate", "support-cube", "--out", t.TempDir()), "cycle:4, graph 0", "--undirected")
}

func TestVersion1FolderOfFingerprints(t *testing.T) {
	r := decode[distinguishReport](t, run(t, "", "report", "testdata/distinguish-v1", "--json", "--list"), statusOK)
	if r.Certificate != "ctqw" || fmt.Sprint(r.Confused) != "[[0 1 3]]" {
		t.Errorf("got %+v", r)
	}
}

func TestThePageOfManyGroupsDrawsOnlyTheTotalsThatThereAre(t *testing.T) {
	dir := t.TempDir()
	sweepReport(t, "", "path:N", "--sizes", "3:70", "--methods", "walkmatch", "--out", dir)
	page := run(t, "", "report", dir, "--format", "html").stdout
	if !strings.Contains(page, "only the totals are drawn") || !strings.Contains(page, ">all</text>") || strings.Contains(page, ">regular</text>") {
		t.Error("want a chart with the one band for all the pairs")
	}
}
