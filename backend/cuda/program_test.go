//go:build cuda

package cuda

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A program is the path of qwbench, built with the tag and linked against
// NVIDIA's libraries. The loader gives it the double in their place.
type program string

type outcome struct {
	status         int
	stdout, stderr string
}

// run adds to the environment, and splits the command line at spaces.
func (p program) run(t *testing.T, commandLine string, environment ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), string(p), strings.Fields(commandLine)...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), environment...), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// counter reads what the double reports at the end, which it does only if every
// context was released with nothing leaked.
func (o outcome) counter(t *testing.T, name string) int {
	t.Helper()
	match := regexp.MustCompile(`double: ` + name + `=(\d+)`).FindStringSubmatch(o.stderr)
	if o.status != 0 || match == nil {
		t.Fatalf("want status 0 and the double's report, got %+v", o)
	}
	value, err := strconv.Atoi(match[1])
	must(t, err)
	return value
}

func (o outcome) wantFailure(t *testing.T, part string) {
	t.Helper()
	if o.status != 2 || !strings.Contains(o.stderr, part) {
		t.Errorf("want status 2 and %q, got %+v", part, o)
	}
}

func TestProgram(t *testing.T) {
	needDouble(t)
	p := program(filepath.Join(t.TempDir(), "qwbench"))
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-tags", "cuda", "-o", string(p), "../../cmd/qwbench").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	t.Run("real libraries", p.testRealLibraries)
	t.Run("refusals", p.testRefusals)
	t.Run("check", p.testCheck)
}

// Without the double, every symbol must be found in NVIDIA's libraries. Then
// there is no driver, or on a machine with one, no visible GPU.
func (p program) testRealLibraries(t *testing.T) {
	loaded := p.run(t, "", "LD_LIBRARY_PATH=", "LD_TRACE_LOADED_OBJECTS=1").stdout
	for _, library := range []string{"libcublas.so.12", "libcublasLt.so.12", "libcusolver.so.11", "libcusparse.so.12"} {
		if !strings.Contains(loaded, library+" => /") {
			t.Errorf("%s is not among:\n%s", library, loaded)
		}
	}
	want := "driver (libcuda.so.1) is not installed"
	if strings.Contains(loaded, "libcuda.so.1 => /") {
		want = "needs an NVIDIA GPU"
	}
	p.run(t, "backends", "LD_LIBRARY_PATH=", "LD_BIND_NOW=1", "CUDA_VISIBLE_DEVICES=").wantFailure(t, want)
}

func (p program) testRefusals(t *testing.T) {
	for _, c := range []struct{ double, commandLine, want string }{
		{"devices=0", "match cycle:5 cycle:5", "needs an NVIDIA GPU, but the driver finds none"},
		{"init_error=803", "backends", "error 803, the driver's parts do not match"},
		{"init_error=999", "backends", "the driver does not start (error 999)"},
		{"devices=2", "backends --backend cuda --device 0,2", "there is no GPU 2"},
		{"memory=1000", "backends --backend cuda --check", "do not trust its results"},
	} {
		p.run(t, c.commandLine, "CUDA_DOUBLE="+c.double).wantFailure(t, c.want)
	}
}

func (p program) testCheck(t *testing.T) {
	o := p.run(t, "backends --backend cuda --device all --check --json", "CUDA_DOUBLE=devices=2 report=1")
	if o.counter(t, "solved_off_gpu_0") == 0 {
		t.Error("GPU 1 was not checked")
	}
	var report struct {
		Checks  []struct{ Passed bool }
		Timings []any
	}
	must(t, json.Unmarshal([]byte(o.stdout), &report))
	if len(report.Checks) == 0 || len(report.Timings) == 0 {
		t.Errorf("want checks and timings, got %s", o.stdout)
	}
}
