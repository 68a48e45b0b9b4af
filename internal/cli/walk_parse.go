package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/qwbench/qwbench/internal/array"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/qwalk"
)

// quantity is a flag that takes what parseQuantity does.
type quantity float64

func (q *quantity) Set(text string) error {
	x, err := parseQuantity(text)
	*q = quantity(x)
	return err
}

func (q *quantity) String() string { return strconv.FormatFloat(float64(*q), 'g', -1, 64) }
func (*quantity) Type() string     { return "number" }

// parseQuantity reads a number, a multiple of pi, or a quotient of two such.
func parseQuantity(text string) (float64, error) {
	factor := func(text string) float64 {
		text, unit := strings.TrimSpace(text), 1.0
		if multiple, ok := strings.CutSuffix(text, "pi"); ok {
			if text, unit = strings.TrimSuffix(multiple, "*"), math.Pi; text == "" || text == "-" {
				text += "1"
			}
		}
		x, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return math.NaN()
		}
		return x * unit
	}
	numerator, denominator, isQuotient := strings.Cut(text, "/")
	x := factor(numerator)
	if isQuotient {
		x /= factor(denominator)
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a finite number such as 0.35, 1/64 or pi/2", text)
	}
	return x, nil
}

// parseTimes reads T or A:B:STEP. With unitStep it also reads A:B.
func parseTimes(text string, unitStep bool) (qwalk.Times, error) {
	var numbers []float64
	for field := range strings.SplitSeq(text, ":") {
		x, err := parseQuantity(field)
		if err != nil {
			return qwalk.Times{}, err
		}
		numbers = append(numbers, x)
	}
	switch {
	case len(numbers) == 1:
		return qwalk.Times{Start: numbers[0], Count: 1}, nil
	case len(numbers) == 2 && unitStep:
		return qwalk.Range(numbers[0], numbers[1], math.Copysign(1, numbers[1]-numbers[0]))
	case len(numbers) == 3:
		return qwalk.Range(numbers[0], numbers[1], numbers[2])
	}
	return qwalk.Times{}, errors.New("write a grid as A:B:STEP, such as 0:10:0.1")
}

// flagError puts the flag before an error, unless that is nil.
func flagError(flag string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("--%s: %w", flag, err)
}

// choice returns the index of a flag's value among the names.
func choice(flag, value string, names ...string) (int, error) {
	if i := slices.Index(names, strings.ReplaceAll(strings.ToLower(value), "-", "")); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("--%s is %q: choose from %s", flag, value, strings.Join(names, ", "))
}

// vertex finds a vertex by its name.
func (s *simulation) vertex(name string) (int, error) {
	g := s.graph
	if names := csr.Of(g).Names; names != nil && s.vertexNamed == nil {
		// A file can name every vertex, and Graph.Vertex searches them one by one.
		s.vertexNamed = make(map[string]int, len(names))
		for v, name := range slices.Backward(names) {
			s.vertexNamed[name] = v
		}
	}
	if v, ok := s.vertexNamed[name]; ok {
		return v, nil
	}
	if v, ok := g.Vertex(name); ok {
		return v, nil
	}
	return 0, fmt.Errorf("there is no vertex %q in %s: its %d vertices run from %q to %q", name, s.name, g.Order(), g.Name(0), g.Name(g.Order()-1))
}

// vertices reads a list with commas, or one name that has a comma in it.
func (s *simulation) vertices(flag, list string) (vertices []int, err error) {
	if list == "" {
		return nil, nil
	}
	if v, err := s.vertex(list); err == nil {
		return []int{v}, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		v, err := s.vertex(strings.TrimSpace(name))
		if err != nil {
			return nil, flagError(flag, err)
		}
		vertices = append(vertices, v)
	}
	return vertices, nil
}

// cutLast splits at the last equals sign, as a vertex's name may have one.
func cutLast(text string) (name, value string, ok bool) {
	i := strings.LastIndexByte(text, '=')
	return text[:max(i, 0)], text[i+1:], i > 0
}

// vertexValues reads V=X,….
func (s *simulation) vertexValues(flag, list string) (map[int]float64, error) {
	values := map[int]float64{}
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		name, value, ok := cutLast(item)
		if !ok {
			return nil, fmt.Errorf("--%s has %q: write VERTEX=NUMBER", flag, item)
		}
		v, err := s.vertex(strings.TrimSpace(name))
		if err != nil {
			return nil, flagError(flag, err)
		}
		x, err := parseQuantity(value)
		if err != nil {
			return nil, flagError(flag, err)
		}
		values[v] += x
	}
	return values, nil
}

// reads notes an input file, so that no output replaces it.
func (s *simulation) reads(path string) string {
	s.inputs = append(s.inputs, path)
	return path
}

func fileExists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (s *simulation) potential(ctx context.Context) (energies []float64, err error) {
	text := s.flags.potential
	if text == "" {
		return nil, nil
	}
	if strings.Contains(text, "=") && !fileExists(text) {
		values, err := s.vertexValues("potential", text)
		energies = make([]float64, s.graph.Order())
		for v, energy := range values {
			energies[v] = energy
		}
		return energies, err
	}
	values, err := array.ReadVector(ctx, s.reads(text))
	for i, z := range values {
		if imag(z) != 0 {
			return nil, fmt.Errorf("--potential: value %d of %s is %v, which would make H not Hermitian: energies must be real", i, text, z)
		}
		energies = append(energies, real(z))
	}
	return energies, flagError("potential", err)
}

// coin reads a coin's name or file, either with a minus sign or not.
func (s *simulation) coin(ctx context.Context, flag, text string) (coin qwalk.Coin, err error) {
	name, negated := strings.CutPrefix(text, "-")
	named, unknown := choice(flag, name, "grover", "fourier", "hadamard", "identity")
	switch {
	case unknown == nil:
		coin = []qwalk.Coin{qwalk.Grover(), qwalk.Fourier(), qwalk.Hadamard(), qwalk.Identity()}[named]
	case !fileExists(name):
		return coin, fmt.Errorf("%w, or a file that exists", unknown)
	default:
		matrix, err := array.ReadMatrix(ctx, s.reads(name))
		if err != nil {
			return coin, flagError(flag, err)
		}
		if coin, err = qwalk.Unitary(matrix); err != nil {
			return coin, fmt.Errorf("--%s: %s: %w", flag, name, err)
		}
	}
	if negated {
		coin = coin.Negated()
	}
	return coin, nil
}

// tessellations reads a file with one on each line, and | between its polygons.
func (s *simulation) tessellations(ctx context.Context) (all []qwalk.Tessellation, err error) {
	path := s.flags.tessellations
	if path == "" {
		return nil, errors.New("a staggered walk needs --tessellations FILE, with a tessellation on each line, such as 0 1 | 2 3")
	}
	content, err := os.ReadFile(s.reads(path))
	if err != nil {
		return nil, flagError("tessellations", err)
	}
	for i, line := range strings.Split(string(content), "\n") {
		if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) == "" {
			continue
		}
		var tessellation qwalk.Tessellation
		for names := range strings.SplitSeq(line, "|") {
			var polygon []int
			for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
				v, err := s.vertex(name)
				if err != nil {
					return nil, fmt.Errorf("%s: line %d: %w", path, i+1, err)
				}
				polygon = append(polygon, v)
			}
			if tessellation = append(tessellation, polygon); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		all = append(all, tessellation)
	}
	return all, nil
}
