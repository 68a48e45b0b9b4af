//go:build cuda

package cuda

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/testkit"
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
	t.Run("sweep", p.testSweep)
	t.Run("gathering", p.testGathering)
	t.Run("walk", p.testWalk)
	t.Run("distinguish", p.testDistinguish)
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
		{"", "backends --device 0", "add --backend cuda"},
		{"memory=1000", "match paley:13 paley:13 --method qiang3 --probe time --backend cuda", "too large for memory on GPU 0"},
		{"diverge=1", "walk cycle:9 --time 1 --marked 0 --solver eigen --backend cuda", "did not converge"},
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

// onBoth runs a command on the CPU, and then on the double with these settings.
func (p program) onBoth(t *testing.T, commandLine, settings string) (cpu, gpu outcome) {
	t.Helper()
	cpu = p.run(t, commandLine)
	gpu = p.run(t, commandLine+" --backend cuda --device all", "CUDA_DOUBLE=report=1 "+settings)
	if cpu.status != 0 || gpu.status != 0 || cpu.stdout == "" {
		t.Fatalf("%s: on the CPU %+v, and on the double %+v", commandLine, cpu, gpu)
	}
	return cpu, gpu
}

// answers counts the records of a sweep, less their times.
func answers(t *testing.T, o outcome) map[string]int {
	t.Helper()
	counts := map[string]int{}
	for line := range strings.Lines(o.stdout) {
		var record struct {
			Group, Method, Verdict string
			Pair                   int
			Mapping                []int
		}
		must(t, json.Unmarshal([]byte(line), &record))
		counts[fmt.Sprint(record)]++
	}
	return counts
}

func (p program) testSweep(t *testing.T) {
	const sweep = "sweep paley:13 regular:12,3 torus:3x4 cycle:9 --methods isomarking,intuitive,qiang1,qiang3,emms --probe time,green --jsonl"
	for _, settings := range []string{"devices=2", "memory=200000"} {
		cpu, gpu := p.onBoth(t, sweep, settings)
		if got, want := answers(t, gpu), answers(t, cpu); !reflect.DeepEqual(got, want) || gpu.counter(t, "solved") < 100 {
			t.Errorf("with %s the answers are %v from %d matrices, and on the CPU %v", settings, got, gpu.counter(t, "solved"), want)
		}
	}
}

// Each pair brings two matrices, so a larger batch was gathered from several.
func (p program) testGathering(t *testing.T) {
	file := filepath.Join(t.TempDir(), "petersen.g6")
	must(t, os.WriteFile(file, []byte(strings.Repeat("IheA@GUAo\n", 200)), 0o600))
	cpu, gpu := p.onBoth(t, "sweep "+file+" --methods qiang3 --probe time --jsonl --threads 2", "solver_delay_ms=50")
	if !reflect.DeepEqual(answers(t, gpu), answers(t, cpu)) || gpu.counter(t, "largest_solve") < 16 {
		t.Errorf("the answers differ, or the largest batch, of %d, is small", gpu.counter(t, "largest_solve"))
	}
}

func (p program) testWalk(t *testing.T) {
	for solver, counter := range map[string]string{"eigen": "solved", "chebyshev": "sparse_products"} {
		cpu, gpu := p.onBoth(t, "walk torus:5x7 --hamiltonian laplacian --marked 3 --time 0:6:1.5 --observe amplitude --csv --solver "+solver, "")
		if gpu.counter(t, counter) == 0 {
			t.Errorf("the %s solver did not use the device", solver)
		}
		number := regexp.MustCompile(`-?\d[\d.]*(e[-+]?\d+)?`)
		got, want := number.FindAllString(gpu.stdout, -1), number.FindAllString(cpu.stdout, -1)
		if len(got) != len(want) || len(want) < 2*5*35 {
			t.Fatalf("the %s solver printed %d numbers, and on the CPU %d", solver, len(got), len(want))
		}
		for i := range want {
			x, y := testkit.Must(strconv.ParseFloat(got[i], 64)), testkit.Must(strconv.ParseFloat(want[i], 64))
			if !(math.Abs(x-y) <= tolerance) {
				t.Fatalf("number %d of the %s solver is %v, and on the CPU %v", i, solver, x, y)
			}
		}
	}
}

func (p program) testDistinguish(t *testing.T) {
	o := p.run(t, "distinguish cycle:8 hypercube:3 cycle:8 --certificate bosons --interaction 1 --float --json --backend cuda", "CUDA_DOUBLE=report=1")
	var report struct{ Classes int }
	if solved := o.counter(t, "solved"); json.Unmarshal([]byte(o.stdout), &report) != nil || report.Classes != 2 || solved == 0 {
		t.Errorf("want 2 classes from the device, got %+v", o)
	}
}
