package cli

import (
	"bytes"
	"encoding/csv"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/qwbench/qwbench/internal/testkit"
)

// walk runs the command with the words of a line, and then any paths.
func walk(t *testing.T, line string, more ...string) outcome {
	t.Helper()
	return run(t, "", slices.Concat([]string{"walk"}, strings.Fields(line), more)...)
}

// walkArray reads the .npy output with npyio, which shares no code with the writer.
func walkArray[T any](t *testing.T, line string, more ...string) (shape []int, values []T) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.npy")
	if o := walk(t, line, append(more, "--out", path)...); o != (outcome{}) {
		t.Fatalf("%s: %+v", line, o)
	}
	r := testkit.Must(npy.NewReader(bytes.NewReader(testkit.Must(os.ReadFile(path)))))
	if err := r.Read(&values); err != nil {
		t.Fatal(err)
	}
	return r.Header.Descr.Shape, values
}

func TestWalkAmplitudes(t *testing.T) {
	for _, solver := range []string{"auto", "eigen", "chebyshev"} {
		shape, psi := walkArray[complex128](t, "cycle:101 --start 50 --gamma 0.35 --time 50 --observe amplitude --solver "+solver)
		if !slices.Equal(shape, []int{1, 101}) || cmplx.Abs(psi[50]+0.12684568275631)+cmplx.Abs(psi[51]-0.04399094217963i) > 1e-12 {
			t.Errorf("%s: shape %v, amplitudes %v", solver, shape, psi[50:52])
		}
	}
}

// A directed edge makes G unsymmetric, which tells rows from columns.
func TestWalkGreen(t *testing.T) {
	shape, got := walkArray[complex128](t, "--directed --observe green --energy 0.5+2j", writeFile(t, "arc.edges", "a b\n"))
	const z, a = 0.5 + 2i, 0.5 + 0.5i // z − H is [z a; ā z]
	for i, cofactor := range []complex128{z, -a, -cmplx.Conj(a), z} {
		if !slices.Equal(shape, []int{2, 2}) || cmplx.Abs(got[i]-cofactor/(z*z-0.5)) > 1e-14 {
			t.Fatalf("shape %v, entries %v", shape, got)
		}
	}
}

func TestWalkValues(t *testing.T) {
	file := func(content string) []string { return []string{writeFile(t, "input.txt", content)} }
	sin2 := func(x float64) float64 { return math.Sin(x) * math.Sin(x) }
	relaxed := (1 - math.Exp(-2)) / 2
	for _, c := range []struct {
		line string
		file []string
		rows int
		want []float64
	}{
		{"path:2 --time 0.3:-0.3:-0.3 --target 1 --observe success,survival,norm", nil, 3, []float64{sin2(0.3), sin2(0.3), 1, 0, 0, 1, sin2(0.3), sin2(0.3), 1}},
		{"path:2 --time pi/4 --observe survival,mean,spread,ipr", nil, 1, []float64{0.5, 0.5, 0.5, 0.5}},
		{"cycle:4 --time pi/2 --start 3 --observe mean --position distance", nil, 1, []float64{2}},
		{"path:2 --time 1 --potential 0=2 --target 1 --observe success", nil, 1, []float64{sin2(math.Sqrt2) / 2}},
		{"path:2 --time 1 --target 1 --observe success --potential", file("2\n0"), 1, []float64{sin2(math.Sqrt2) / 2}},
		{"empty:2 --time 1 --hamiltonian", file("0 2i\n-2i 0"), 1, []float64{1 - sin2(2), sin2(2)}},
		{"path:2 --time pi/4 --start-file", file("1\n1i"), 1, []float64{0, 1}},
		{"path:3 --observe limiting --start 1", nil, 1, []float64{0.25, 0.5, 0.25}},
		{"path:2 --observe mixing", nil, 2, []float64{0.5, 0.5, 0.5, 0.5}},
		{"path:3 --observe transfer --target 2", nil, 1, []float64{1, math.Pi / math.Sqrt2, 1}},
		{"complete:100 --model coined --marked 0 --marked-coin -grover --steps 4:2 --observe success", nil, 3, []float64{0.22290073556, 0.08292119900, 0.08759208244}},
		{"cycle:7 --model coined --coin hadamard --shift persistent --start-arc 0,1 --steps 3", nil, 1, []float64{0, 0.625, 0, 0.125, 0.125, 0, 0.125}},
		{"cycle:3 --model coined --start-arc 0,1 --steps 1 --vertex-coin 0,2=identity --observe joint", nil, 1, []float64{0, 0, 1, 0, 0, 0}},
		{"cycle:3 --model coined --start-arc 0,1 --steps 1 --coin", file("0.6 0.8\n0.8 -0.6"), 1, []float64{0, 0.36, 0.64}},
		{"cycle:5 --model szegedy --start-arc 0,1 --steps 0:4 --target 3 --observe optimal", nil, 1, []float64{1, 1, 1, 1}},
		{"cycle:4 --model staggered --steps 1 --tessellations", file("0 1 | 2 3\n# odd\n1,2|3,0"), 1, []float64{0, 0, 1, 0}},
		{"path:2 --model bosons --time pi/4 --observe joint", nil, 1, []float64{0.5, 0, 0.5}},
		{"path:3 --model fermions --time 1 --observe entanglement", nil, 1, []float64{1}},
		{"path:2 --model distinguishable --particles 3 --start 0,0,1 --time pi/2", nil, 1, []float64{1.0 / 3, 2.0 / 3}},
		{"path:2 --model lindblad --omega 1 --time 1", nil, 1, []float64{1 - relaxed, relaxed}},
		{"empty:1 --model lindblad --sink 0=2 --time 1 --observe norm", nil, 1, []float64{math.Exp(-2)}},
		{"path:2 --model lindblad --observe limiting", nil, 1, []float64{0.5, 0.5}},
		{"path:2 --model classical --time 1", nil, 1, []float64{1 - relaxed, relaxed}},
		{"path:3 --model classical --steps 0:2 --observe average", nil, 1, []float64{0.5, 1.0 / 3, 1.0 / 6}},
	} {
		shape, got := walkArray[float64](t, c.line, c.file...)
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-10 }
		if !slices.Equal(shape, []int{c.rows, len(c.want) / c.rows}) || !slices.EqualFunc(got, c.want, near) {
			t.Errorf("%s: got %v of shape %v, want %v", c.line, got, shape, c.want)
		}
	}
}

func TestWalkTextFormats(t *testing.T) {
	edges := writeFile(t, "names.edges", "=1+1 b\"\n")
	const line = "--model coined --start =1+1 --steps 0:1 --observe amplitude"

	records := testkit.Must(csv.NewReader(strings.NewReader(walk(t, line, edges, "--csv").stdout)).ReadAll())
	want := [][]string{
		{"step", "tail", "head", "real", "imag"},
		{"0", "'=1+1", `b"`, "1", "0"}, {"0", `b"`, "'=1+1", "0", "0"},
		{"1", "'=1+1", `b"`, "0", "0"}, {"1", `b"`, "'=1+1", "1", "0"},
	}
	if !slices.EqualFunc(records, want, slices.Equal) {
		t.Errorf("CSV %q", records)
	}

	got := decode[struct {
		Model string
		Arcs  [][2]string
		Rows  []struct {
			Step      int
			Amplitude [][2]float64
		}
	}](t, walk(t, line, edges, "--json"), statusOK)
	if got.Model != "coined" || got.Arcs[1] != [2]string{`b"`, "=1+1"} || got.Rows[1].Step != 1 || got.Rows[1].Amplitude[1] != [2]float64{1, 0} {
		t.Errorf("JSON %+v", got)
	}

	for line, want := range map[string]string{
		"empty:2 --time 0.1:0.3:0.1":                          "time 0 1 0.1 1 0 0.2 1 0 0.3 1 0",
		"empty:2 --time 2":                                    "time vertex probability 2 0 1 2 1 0",
		"empty:2 --observe transfer --target 1":               "perfect time bound 0 none 0",
		"empty:1 --model lindblad --time 1 --observe density": "time row column real imag 1 0 0 1 0",
	} {
		if o := walk(t, line); strings.Join(strings.Fields(o.stdout), " ") != want {
			t.Errorf("%s: %+v", line, o)
		}
	}
}

func TestWalkWritesSeveralFiles(t *testing.T) {
	dir := t.TempDir()
	starts := map[string]string{"a.csv": "time,", "a.json": "{", "a.TXT": "time ", "a.svg": "<?xml"}
	var args []string
	for name := range starts {
		args = append(args, "-o", filepath.Join(dir, name))
	}
	if o := walk(t, "path:3 --time 1", args...); o != (outcome{}) {
		t.Fatalf("%+v", o)
	}
	for name, start := range starts {
		if content := testkit.Must(os.ReadFile(filepath.Join(dir, name))); !bytes.HasPrefix(content, []byte(start)) {
			t.Errorf("%s starts with %.20q", name, content)
		}
	}
}

func TestFailedWalkKeepsItsOutput(t *testing.T) {
	path := writeFile(t, "kept.csv", "0,1\n")
	for line, part := range map[string]string{
		"cycle:9 --time 0:1e9:1 --timeout 20ms":       "time ran out",
		"cycle:9 --model classical --time -1":         "backwards",
		"cycle:9 --time 1 --out /no/such/place/a.npy": "cannot write",
	} {
		wantError(t, walk(t, "--out", append([]string{path}, strings.Fields(line)...)...), part)
	}
	wantError(t, walk(t, "--time 1", path, "--out", path), "replace an input")
	if content, files := testkit.Must(os.ReadFile(path)), testkit.Must(os.ReadDir(filepath.Dir(path))); string(content) != "0,1\n" || len(files) != 1 {
		t.Errorf("left %q among %v", content, files)
	}
}

func TestWalkRefuses(t *testing.T) {
	t.Chdir(filepath.Dir(writeFile(t, "skew.txt", "1 1\n0 1\n")))
	for name, content := range map[string]string{"zero.txt": "0 0", "hop.txt": "0 1\n1 0", "cancel.edges": "a b 1\na c -1\nb c 3\n"} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line, part := range map[string]string{
		"--time 1":                                       "one GRAPH",
		"path:2":                                         "--time T",
		"path:2 --model coined":                          "--steps N",
		"empty:0 --time 1":                               "no vertices",
		"path:2 --observe limiting --time 1":             "about all time",
		"path:2 --time 1 --target 1":                     "no effect",
		"path:2 --time 1 --position distance":            "no effect",
		"path:2 --time 1 --energy 1i":                    "no effect",
		"path:2 --time 1 --observe ipr,ipr":              "twice",
		"path:2 --observe green":                         "complex --energy",
		"path:2 --observe green --energy 1":              "pole",
		"path:2 --observe green --energy 1i --out g.png": "no picture",
		"path:2 --model staggered --angle 0":             "nothing moves",
		"path:2 --model coined --marked-coin grover":     "with --marked",
		"empty:2 --hamiltonian hop.txt --time 1 --observe mean --position distance": "no path",
		"cancel.edges --hamiltonian normalized --time 1":                            "add up to 0",
		"path:2 --model x":                                       "choose from ctqw",
		"path:2 --steps 3":                                       "--model coined",
		"path:2 --time 1 --coin fourier":                         "not for the ctqw model",
		"cycle:4 --model coined --time 1 --steps 1":              "not both",
		"path:2 --time 1 --start 0 --start-file zero.txt":        "only one of",
		"path:2 --time nan":                                      "not a finite number",
		"path:2 --time 0:1":                                      "A:B:STEP",
		"path:2 --time 0:1:-1":                                   "never lead",
		"path:2 --time 1 --gamma 0":                              "--gamma is 0",
		"path:2 --time 1 --start 2":                              `no vertex "2"`,
		"path:2 --time 1 --marked 0,x":                           `--marked: there is no vertex "x"`,
		"path:2 --time 1 --solver x":                             "chebyshev",
		"path:2 --time 1 --observe x":                            "limiting",
		"path:2 --time 1 --observe success":                      "--target",
		"path:2 --time 1 --hamiltonian skew.txt":                 "not Hermitian",
		"path:2 --time 1 --start-file zero.txt":                  "norm zero",
		"path:3 --time 1 --start-file zero.txt":                  "has 2 amplitudes",
		"path:2 --time 1 --out a.xyz":                            "must end in",
		"path:2 --time 1 --picture graph":                        "--out",
		"path:2 --time 1 --picture lattice -o a.png":             "two-dimensional",
		"path:2 --time 1 --observe ipr -o a.png":                 "needs a grid",
		"cycle:4 --model coined --steps 1.5":                     "whole steps",
		"cycle:4 --model coined --steps 1 --coin skew.txt":       "not unitary",
		"cycle:4 --model coined --steps 1 --start-arc 0,2":       "no arc",
		"cycle:4 --model staggered --steps 1":                    "--tessellations",
		"cycle:4 --model classical --time 1 --observe amplitude": "no amplitudes",
		"cycle:100000 --model bosons --particles 3 --time 1":     "too large for memory",
	} {
		o := walk(t, line)
		if wantError(t, o, part); o.stdout != "" {
			t.Errorf("%s printed %q", line, o.stdout)
		}
	}
}
