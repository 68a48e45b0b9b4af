package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/report"
)

func TestARunResumesOnAFileNameThatIsNotUTF8(t *testing.T) {
	dir := t.TempDir()
	args := []string{"--methods", "emms", "--out", filepath.Join(dir, "run")}
	for _, name := range []string{"caf\xe9.g6", "caf\xe8.g6"} {
		args = append(args, filepath.Join(dir, name))
		if err := os.WriteFile(args[len(args)-1], []byte("IheA@GUAo\n"), 0o600); err != nil || !strings.Contains(listing(t, dir), name) {
			t.Skip("this file system takes only Unicode names")
		}
	}
	for range 2 {
		if got := counts(sweepReport(t, "", args...)); got != `caf\xe9 emms 0/1; caf\xe8 emms 0/1` {
			t.Errorf("got %s", got)
		}
	}
	if o := run(t, "", "report", args[3], "--failed", filepath.Join(dir, "failed.g6")); o.status != statusOK || !strings.Contains(o.stderr, "wrote 2 pairs") {
		t.Errorf("got %+v", o)
	}
	wantError(t, run(t, "", "report", args[3], "--failed", args[4]), "choose another name")
}

func listing(t *testing.T, dir string) (names string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		names += entry.Name() + "\n"
	}
	return names
}

func TestAJoinedGroupDoesNotTakeTheNameOfAFile(t *testing.T) {
	out := t.TempDir()
	sweepReport(t, "", "--pairs", "--methods", "qiang3", "--out", out,
		writeFile(t, "a.g6", "DQc\n"), writeFile(t, "b.g6", "DhC\n"), writeFile(t, "a+b.g6", fiveVertices))
	if got := counts(decode[report.Report](t, run(t, "", "report", out, "--json"), statusOK)); got != "a+b qiang3 1/1; a+b#2 qiang3 2/2" {
		t.Errorf("got %s", got)
	}
}

func TestATimeoutBeforeTheFirstPairIsAnEarlyStop(t *testing.T) {
	file := writeFile(t, "five.g6", fiveVertices)
	for _, args := range [][]string{{"sweep", file, "--copies", "1000000000000"}, {"distinguish", file, "--timeout", "1ns"}} {
		o := run(t, "", append([]string{"--timeout", "20ms"}, append(args, "--out", t.TempDir())...)...)
		if o.status != statusUndecided || !strings.Contains(o.stderr, "same command resumes") {
			t.Errorf("%s: got %+v", args[0], o)
		}
	}
	wantError(t, run(t, "", "sweep", "cycle:5", "--copies", "9223372036854775807"), "at most")
}

func TestEveryRecordHasEveryKey(t *testing.T) {
	if o := run(t, "", "sweep", "cycle:5", "--methods", "qiang1", "--jsonl"); !strings.Contains(o.stdout, `"failure":"","mapping":null`) {
		t.Errorf("got %+v", o)
	}
}
