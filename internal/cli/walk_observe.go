package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/results"
	"github.com/qwbench/qwbench/qwalk"
)

// observation is the layout of a result, and the way to compute its rows.
type observation struct {
	results.Layout
	run func(emit func(sample) error) error
}

// sample is a row, and what a picture shows of it: its quantities, or else the
// probabilities of the vertices.
type sample struct {
	results.Row
	drawn func() []float64
}

func realSample(values []float64) sample {
	return sample{results.Row{Reals: values}, func() []float64 { return values }}
}

func (s *simulation) observation(ctx context.Context) (o observation, err error) {
	name := strings.ToLower(strings.ReplaceAll(s.flags.observe, " ", ""))
	switch name {
	case "probability", "amplitude", "joint", "density":
		o, err = s.observeState(ctx, name)
	case "limiting":
		o = s.distribution(func() ([]float64, error) { return s.walk.Limiting(ctx, s.start) })
	case "average":
		o = s.distribution(func() ([]float64, error) { return s.average(ctx) })
	case "mixing":
		o = s.observeMixing(ctx)
	case "success", "survival":
		o, err = s.observeTracked(ctx, name)
	case "green":
		o, err = s.observeGreen(ctx)
	case "optimal":
		o, err = s.observeOptimal(ctx)
	case "transfer":
		o, err = s.observeTransfer(ctx)
	default:
		o, err = s.observeQuantities(ctx, strings.Split(name, ","))
	}
	timeless := name == "limiting" || name == "mixing" || name == "transfer" || name == "green"
	switch {
	case err != nil:
	case s.times.Count > 0 && timeless:
		err = fmt.Errorf("--observe %s is about all time: leave out --time and --steps, or see a grid with --observe average or optimal", name)
	case s.times.Count == 0 && !timeless && s.walk.Discrete():
		err = errors.New("say how far to walk: --steps N, or a grid such as --steps 0:100")
	case s.times.Count == 0 && !timeless:
		err = errors.New("say how long to walk: --time T, or a grid such as --time 0:10:0.1")
	}
	o.Model, o.Observable = s.model.name, name
	return o, cmp.Or(err, s.flags.checkObserved(strings.Split(name, ",")))
}

// checkObserved refuses a flag that none of the observables would read.
func (f *walkFlags) checkObserved(observables []string) error {
	for _, use := range []struct {
		flag    string
		readers []string
	}{
		{"target", []string{"success", "survival", "optimal", "transfer"}},
		{"position", []string{"mean", "spread"}},
		{"energy", []string{"green"}},
	} {
		if f.set.Changed(use.flag) && !slices.ContainsFunc(observables, func(name string) bool { return slices.Contains(use.readers, name) }) {
			return fmt.Errorf("--%s has no effect on --observe %s: it goes with %s", use.flag, f.observe, strings.Join(use.readers, ", "))
		}
	}
	return nil
}

func (s *simulation) timeName() string {
	if s.walk.Discrete() {
		return "step"
	}
	return "time"
}

// overTime has a row for each time of the grid.
func (s *simulation) overTime(ctx context.Context, layout results.Layout, read func(*qwalk.State) (sample, error)) observation {
	layout.Key, layout.Rows = s.timeName(), s.times.Count
	return observation{layout, func(emit func(sample) error) error {
		return s.walk.Run(ctx, s.start, s.times, func(t float64, state *qwalk.State) error {
			row, err := read(state)
			if row.Key = t; err != nil {
				return err
			}
			return emit(row)
		})
	}}
}

// once has a single row.
func once(layout results.Layout, compute func() ([]float64, error)) observation {
	layout.Rows = 1
	return observation{layout, func(emit func(sample) error) error {
		values, err := compute()
		if err != nil {
			return err
		}
		return emit(realSample(values))
	}}
}

func (s *simulation) distribution(compute func() ([]float64, error)) observation {
	return once(results.Layout{Basis: s.vertexBasis()}, compute)
}

func (s *simulation) observeState(ctx context.Context, name string) (observation, error) {
	layout, n := results.Layout{Basis: s.stateBasis(), Complex: name == "amplitude" || name == "density"}, s.graph.Order()
	switch {
	case name == "probability":
		layout.Basis = s.vertexBasis()
	case name == "density" && s.model.name != "lindblad":
		return observation{}, errors.New("only the lindblad model has a density matrix: observe amplitude or probability")
	case name == "density":
		layout.Basis = s.entryBasis()
	case s.model.name == "lindblad" || s.model.name == "classical":
		return observation{}, fmt.Errorf("the %s model has no amplitudes: observe probability", s.model.name)
	}
	var p []float64
	return s.overTime(ctx, layout, func(state *qwalk.State) (row sample, err error) {
		row.drawn = func() []float64 {
			p = state.Probabilities(p)
			return p
		}
		switch name {
		case "probability":
			row = realSample(row.drawn())
		case "amplitude":
			if s.coined != nil {
				row.Value = state.Amplitude // Amplitudes would copy them
			} else {
				row.Complexes = state.Amplitudes()
			}
		case "joint":
			row.Value = func(i int) complex128 {
				z := state.Amplitude(i)
				return complex(real(z)*real(z)+imag(z)*imag(z), 0)
			}
		case "density":
			rho := state.Density()
			row.Value = func(i int) complex128 { return rho.At(i/n, i%n) }
		}
		return row, nil
	}), nil
}

// observeTracked needs no whole states, unlike the same quantity in a list.
func (s *simulation) observeTracked(ctx context.Context, name string) (observation, error) {
	vertices, err := s.targets(name)
	return observation{results.Layout{Key: s.timeName(), Rows: s.times.Count, Quantities: []string{name}}, func(emit func(sample) error) error {
		return s.walk.Track(ctx, s.start, s.times, vertices, func(t, p float64) error {
			row := realSample([]float64{p})
			row.Key = t
			return emit(row)
		})
	}}, err
}

// reading is one number about a state.
type reading func(*qwalk.State) (float64, error)

func (s *simulation) observeQuantities(ctx context.Context, names []string) (observation, error) {
	readings, values := make([]reading, len(names)), make([]float64, len(names))
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return observation{}, fmt.Errorf("--observe has %s twice", name)
		}
		var err error
		if readings[i], err = s.reading(ctx, name); err != nil {
			return observation{}, err
		}
	}
	return s.overTime(ctx, results.Layout{Quantities: names}, func(state *qwalk.State) (_ sample, err error) {
		for i, read := range readings {
			if values[i], err = read(state); err != nil {
				break
			}
		}
		return realSample(values), err
	}), nil
}

func (s *simulation) reading(ctx context.Context, name string) (reading, error) {
	switch name {
	case "success", "survival":
		vertices, err := s.targets(name)
		return func(state *qwalk.State) (float64, error) { return state.Probability(vertices...), nil }, err
	case "mean", "spread":
		position, err := s.position()
		return func(state *qwalk.State) (float64, error) {
			mean, spread := state.Moments(position)
			if name == "mean" {
				return mean, nil
			}
			return spread, nil
		}, err
	case "ipr":
		return func(state *qwalk.State) (float64, error) { return state.InverseParticipation(), nil }, nil
	case "norm":
		return func(state *qwalk.State) (float64, error) { return state.TotalProbability(), nil }, nil
	case "entanglement":
		if s.particles == nil {
			return nil, errors.New("entanglement is between particles: use --model bosons, fermions or distinguishable")
		}
		return func(state *qwalk.State) (float64, error) { return s.particles.Entanglement(ctx, state) }, nil
	}
	return nil, fmt.Errorf("--observe has %q: choose one of probability, amplitude, joint, density, optimal, average, limiting, "+
		"mixing, transfer and green, or any of success, survival, mean, spread, ipr, norm and entanglement", name)
}

// targets returns the vertices that an observable looks at.
func (s *simulation) targets(observable string) ([]int, error) {
	switch {
	case s.flags.target != "":
		return s.vertices("target", s.flags.target)
	case observable == "survival":
		return s.startVertices(), nil
	case s.marked == nil:
		return nil, fmt.Errorf("--observe %s needs vertices to look at: give --target or --marked", observable)
	}
	return s.marked, nil
}

func (s *simulation) position() (func(v int) float64, error) {
	d := csr.Of(s.graph)
	if kind, err := choice("position", s.flags.position, "number", "distance"); kind == 0 {
		return func(v int) float64 { return float64(d.FirstNumber + v) }, err
	}
	distance := d.Distances(s.startVertices()...)
	if v := slices.Index(distance, -1); v >= 0 && s.ownMatrix {
		return nil, fmt.Errorf("--position distance: the --hamiltonian file may lead to vertex %s, but no path in %s does: "+
			"give the graph of the matrix", s.graph.Name(v), s.name)
	}
	return func(v int) float64 { return float64(distance[v]) }, nil
}

func (s *simulation) average(ctx context.Context) ([]float64, error) {
	var p []float64
	sum := make([]float64, s.graph.Order())
	err := s.walk.Run(ctx, s.start, s.times, func(_ float64, state *qwalk.State) error {
		p = state.Probabilities(p)
		floats.Add(sum, p)
		return nil
	})
	floats.Scale(1/float64(s.times.Count), sum)
	return sum, err
}

func (s *simulation) observeMixing(ctx context.Context) observation {
	n := s.graph.Order()
	return observation{results.Layout{Key: "from", Rows: n, Basis: s.vertexBasis()}, func(emit func(sample) error) error {
		mixing, err := s.walk.AverageMixing(ctx)
		for u := 0; u < n && err == nil; u++ {
			row := realSample(mixing.RawRowView(u))
			row.Key, row.Name = float64(u), s.graph.Name(u)
			err = emit(row)
		}
		return err
	}}
}

func (s *simulation) observeGreen(ctx context.Context) (observation, error) {
	if s.continuous == nil {
		return observation{}, errors.New("--observe green is for the ctqw model")
	}
	z, err := strconv.ParseComplex(strings.NewReplacer(" ", "", "j", "i").Replace(s.flags.energy), 128)
	if err != nil {
		return observation{}, fmt.Errorf("--observe green needs a complex --energy such as 0.5+0.1i, not %q", s.flags.energy)
	}
	n, columns := s.graph.Order(), s.vertexBasis()
	columns.Parts = []string{"column"}
	return observation{results.Layout{Key: "row", Rows: n, Basis: columns, Complex: true}, func(emit func(sample) error) error {
		green, err := s.continuous.Green(ctx, z)
		for u := 0; u < n && err == nil; u++ {
			err = emit(sample{Row: results.Row{Key: float64(u), Name: s.graph.Name(u), Value: func(v int) complex128 { return green.At(u, v) }}})
		}
		return err
	}}, nil
}

func (s *simulation) observeOptimal(ctx context.Context) (observation, error) {
	targets, err := s.targets("optimal")
	if err == nil && s.times.Count == 1 {
		err = errors.New("--observe optimal searches a grid: give one, such as --time 0:50:0.5 or --steps 0:200")
	}
	layout := results.Layout{Quantities: []string{s.timeName(), "success", "highest_" + s.timeName(), "highest_success"}}
	return once(layout, func() ([]float64, error) {
		found, err := s.walk.Search(ctx, s.start, s.times, targets...)
		return []float64{found.Optimal.Time, found.Optimal.Probability, found.Highest.Time, found.Highest.Probability}, err
	}), err
}

func (s *simulation) observeTransfer(ctx context.Context) (observation, error) {
	if s.continuous == nil {
		return observation{}, errors.New("--observe transfer is for the ctqw model: for another, use --observe optimal with --target and a grid")
	}
	from := s.startVertices()
	to, err := s.vertices("target", s.flags.target)
	if err == nil && (len(from) != 1 || len(to) != 1) {
		err = errors.New("--observe transfer needs one --start vertex and one --target vertex")
	}
	return once(results.Layout{Quantities: []string{"perfect", "time", "bound"}}, func() ([]float64, error) {
		transfer, err := s.continuous.PerfectTransfer(ctx, from[0], to[0])
		if !transfer.Perfect {
			return []float64{0, math.NaN(), transfer.Bound}, err
		}
		return []float64{1, transfer.Time, transfer.Bound}, err
	}), err
}
