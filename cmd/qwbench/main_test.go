//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qwbench/qwbench/internal/testkit"
)

// These tests need real processes, so the test binary stands in for qwbench.
func TestMain(m *testing.M) {
	if os.Getenv("QWBENCH_TEST_MAIN") != "" {
		main()
	}
	os.Exit(m.Run())
}

type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, command ...string) *process {
	t.Helper()
	if testing.Short() {
		t.Skip("starts processes")
	}
	p := &process{Cmd: exec.CommandContext(t.Context(), command[0], command[1:]...)}
	p.Env = append(os.Environ(), "QWBENCH_TEST_MAIN=1")
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) wantStatus(t *testing.T, status int, message string) {
	t.Helper()
	_ = p.Wait() // the status says it all
	if p.ProcessState.ExitCode() != status || !strings.Contains(p.stderr.String(), message) {
		t.Fatalf("want status %d and %q, got %v and %q", status, message, p.ProcessState, &p.stderr)
	}
}

func sweepInto(dir, copies string) []string {
	return []string{os.Args[0], "sweep", "regular:10,3", "tree:9", "--copies", copies, "--methods", "isomarking,qiang3", "--memory-time", "0", "--out", dir}
}

func recordsPath(dir string) string { return filepath.Join(dir, "shard-0000-of-0001.jsonl") }

// records returns a folder's lines, sorted and without their timings.
func records(t *testing.T, dir string) (lines []string) {
	t.Helper()
	for line := range bytes.Lines(testkit.Must(os.ReadFile(recordsPath(dir)))) {
		var fields map[string]json.RawMessage
		if err := json.Unmarshal(line, &fields); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		delete(fields, "seconds")
		lines = append(lines, string(testkit.Must(json.Marshal(fields))))
	}
	slices.Sort(lines)
	return lines
}

func size(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

// awaitSize returns once a running sweep has written more than so many bytes.
func awaitSize(t *testing.T, dir string, bytes int64) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); size(recordsPath(dir)) <= bytes; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the sweep is stuck")
		}
	}
}

func TestTwentyKillsLoseNothing(t *testing.T) {
	whole, broken := t.TempDir(), t.TempDir()
	start(t, sweepInto(whole, "4000")...).wantStatus(t, 0, "")
	total, rng, killed := size(recordsPath(whole)), rand.New(rand.NewPCG(1, 1)), 0
	for kill := range int64(20) {
		p := start(t, sweepInto(broken, "4000")...)
		// Some kills land during the start or the resume, and the rest at work.
		if kill%4 != 0 {
			awaitSize(t, broken, total*kill/30)
		}
		time.Sleep(time.Duration(rng.IntN(15000)) * time.Microsecond)
		if err := p.Process.Kill(); err != nil {
			t.Fatal(err)
		}
		if _ = p.Wait(); !p.ProcessState.Exited() {
			killed++
		}
		// A kill seldom lands inside a write, so tear some lines on purpose.
		if bytes := size(recordsPath(broken)); kill%3 == 0 && bytes > 500 {
			if err := os.Truncate(recordsPath(broken), bytes-1-rng.Int64N(400)); err != nil {
				t.Fatal(err)
			}
		}
	}
	start(t, sweepInto(broken, "4000")...).wantStatus(t, 0, "")
	want, got := records(t, whole), records(t, broken)
	t.Logf("%d runs were killed before they ended", killed)
	if killed == 0 || len(want) != 16000 || !slices.Equal(got, want) {
		t.Errorf("%d records after the kills differ from %d without", len(got), len(want))
	}
}

func TestASecondWriterIsRefusedAndAnInterruptKeepsResults(t *testing.T) {
	dir := t.TempDir()
	first := start(t, sweepInto(dir, "100000000")...)
	awaitSize(t, dir, 0)
	start(t, sweepInto(dir, "100000000")...).wantStatus(t, 2, "another process is writing shard 0/1")
	if err := first.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	first.wantStatus(t, 3, "interrupted")
	if !strings.Contains(first.stdout.String(), "Incomplete") || len(records(t, dir)) == 0 {
		t.Errorf("got %q", &first.stdout)
	}
}

// A limit on the size of files makes a write stop part way, as a full disk does.
func TestAFailedWriteLeavesAFolderThatResumes(t *testing.T) {
	whole, broken := t.TempDir(), t.TempDir()
	start(t, append([]string{"sh", "-c", `ulimit -f 40; exec "$@"`, "sh"}, sweepInto(broken, "200")...)...).wantStatus(t, 2, "cannot save records")
	if kept := len(records(t, broken)); kept == 0 || kept >= 800 {
		t.Errorf("%d records were kept", kept)
	}
	start(t, sweepInto(broken, "200")...).wantStatus(t, 0, "")
	start(t, sweepInto(whole, "200")...).wantStatus(t, 0, "")
	if !slices.Equal(records(t, broken), records(t, whole)) {
		t.Error("the records differ after the resume")
	}
}

func TestShardsStartTogether(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	var shards []*process
	for _, shard := range []string{"0/4", "1/4", "2/4", "3/4"} {
		shards = append(shards, start(t, append(sweepInto(dir, "20"), "--shard", shard)...))
	}
	for _, p := range shards {
		p.wantStatus(t, 0, "")
	}
	start(t, os.Args[0], "report", dir).wantStatus(t, 0, "")
}

// The script is run as Slurm would run it, from a folder with an awkward name.
func TestTheJobScriptKeepsPathsAsText(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "it's 100%A \"$(touch x)\" `y` #\nz")
	if err := errors.Join(os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, "$HOME %j.g6"), []byte("DQc\nDhc\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	self := testkit.Must(os.Executable())
	t.Chdir(dir)
	t.Setenv("PATH", filepath.Dir(testkit.Must(exec.LookPath("bash"))))
	submit := start(t, self, "submit", "--shards", "2", "--dry-run", "sweep", "$HOME %j.g6", "--out", "run; $x")
	submit.wantStatus(t, 0, "sbatch")
	if entries := testkit.Must(os.ReadDir(dir)); len(entries) != 1 {
		t.Fatalf("a dry run left %v", entries)
	}
	t.Chdir(t.TempDir())
	for _, task := range []string{"0", "1"} {
		t.Setenv("SLURM_ARRAY_TASK_ID", task)
		start(t, "bash", "-c", submit.stdout.String()).wantStatus(t, 0, "")
	}
	report := start(t, self, "report", filepath.Join(dir, "run; $x"))
	if report.wantStatus(t, 0, ""); !strings.Contains(report.stdout.String(), "$HOME %j") {
		t.Errorf("got %s", &report.stdout)
	}
}
