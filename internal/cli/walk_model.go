package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/array"
	"github.com/qwbench/qwbench/qwalk"
)

// simulation is what the flags of the walk command come to.
type simulation struct {
	flags   *walkFlags
	name    string   // of the graph
	inputs  []string // the other files read
	backend backend.Backend
	model   walkModel
	times   qwalk.Times // Count is 0 if none were given

	graph       *graph.Graph
	vertexNamed map[string]int
	marked      []int
	ownMatrix   bool // the Hamiltonian is from a file
	start       *qwalk.State

	walk *qwalk.Walk
	// At most one of these is set: the walk, with the verbs of its model.
	continuous *qwalk.Continuous
	coined     *qwalk.Coined
	particles  *qwalk.Particles
}

type walkModel struct {
	name, title string
	flags       string // those that it takes and some other model does not
	build       func(*simulation, context.Context) error
}

func walkModels() []walkModel {
	const hamiltonian = "gamma hamiltonian potential "
	const particles = hamiltonian + "solver tolerance particles interaction"
	return []walkModel{
		{"ctqw", "Continuous-time quantum walk", hamiltonian + "solver tolerance", (*simulation).buildContinuous},
		{"coined", "Coined walk", "steps start-arc coin vertex-coin marked-coin shift", (*simulation).buildCoined},
		{"szegedy", "Szegedy walk", "steps start-arc", (*simulation).buildSzegedy},
		{"staggered", "Staggered walk", "steps tessellations angle", (*simulation).buildStaggered},
		{"bosons", "Bosons", particles, (*simulation).buildParticles},
		{"fermions", "Fermions", particles, (*simulation).buildParticles},
		{"distinguishable", "Distinguishable particles", particles, (*simulation).buildParticles},
		{"lindblad", "Quantum stochastic walk", hamiltonian + "omega sink", (*simulation).buildLindblad},
		{"classical", "Random walk", "steps gamma", (*simulation).buildClassical},
	}
}

// checkFlags finds the mistakes that need no graph. A flag of another model is
// one: ignoring it would answer a different question.
func (s *simulation) checkFlags() error {
	f, models := s.flags, walkModels()
	var names []string
	takenBy := map[string][]string{}
	for _, m := range models {
		names = append(names, m.name)
		for flag := range strings.FieldsSeq(m.flags) {
			takenBy[flag] = append(takenBy[flag], m.name)
		}
	}
	i, err := choice("model", f.model, names...)
	if err != nil {
		return err
	}
	s.model, f.model = models[i], names[i]
	for _, m := range models {
		for name := range strings.FieldsSeq(m.flags) {
			if flag := f.set.Lookup(name); flag.Value.String() != flag.DefValue && !slices.Contains(takenBy[name], f.model) {
				return fmt.Errorf("--%s is not for the %s model: it goes with --model %s", name, f.model, strings.Join(takenBy[name], ", "))
			}
		}
	}
	switch {
	case f.time != "" && f.steps != "":
		return errors.New("give --time or --steps, not both")
	case f.start != "" && f.startArc+f.startFile != "", f.startArc != "" && f.startFile != "":
		return errors.New("give only one of --start, --start-arc and --start-file")
	case f.gamma == 0:
		return errors.New("--gamma is 0, at which nothing moves: give a rate that is not zero")
	case f.angle == 0 && f.set.Changed("angle"):
		return errors.New("--angle is 0, at which nothing moves: leave it out for plain reflections")
	case f.marked == "" && f.set.Changed("marked-coin"):
		return errors.New("--marked-coin is the coin of the marked vertices: name them with --marked")
	case f.tolerance == 0:
		return errors.New("--tolerance is 0: give a positive bound, such as 1e-13")
	case f.particles != 2 && f.particles != 3:
		return fmt.Errorf("--particles is %d: give 2 or 3", f.particles)
	case f.steps != "" && f.gamma != 1:
		return errors.New("--gamma is a rate in continuous time: use --time, not --steps")
	case f.steps != "":
		s.times, err = parseTimes(f.steps, true)
		return flagError("steps", err)
	case f.time != "":
		s.times, err = parseTimes(f.time, false)
		return flagError("time", err)
	}
	return nil
}

// build makes the walk, and returns its start state.
func (s *simulation) build(ctx context.Context) (start *qwalk.State, err error) {
	if s.graph.Order() == 0 {
		return nil, fmt.Errorf("%s has no vertices, and a walk needs at least one", s.name)
	}
	if s.marked, err = s.vertices("marked", s.flags.marked); err != nil {
		return nil, err
	}
	if err := s.model.build(s, ctx); err != nil {
		return nil, err
	}
	return s.startState(ctx)
}

func (s *simulation) continuousOptions(ctx context.Context) (o qwalk.ContinuousOptions, err error) {
	f := s.flags
	o = qwalk.ContinuousOptions{Gamma: float64(f.gamma), Tolerance: float64(f.tolerance), Marked: s.marked, Backend: s.backend}
	solver, err := choice("solver", f.solver, "auto", "eigen", "chebyshev")
	if err != nil {
		return o, err
	}
	o.Solver = qwalk.Solver(solver)

	spelling := strings.TrimSuffix(strings.Replace(f.hamiltonian, "normalised", "normalized", 1), "-laplacian")
	form, unknown := choice("hamiltonian", spelling, "adjacency", "laplacian", "normalized")
	switch {
	case unknown == nil:
		o.Form = qwalk.Form(form)
	case !fileExists(f.hamiltonian):
		return o, fmt.Errorf("%w, or a file that exists", unknown)
	default:
		s.ownMatrix = true
		if o.Matrix, err = array.ReadMatrix(ctx, s.reads(f.hamiltonian)); err != nil {
			return o, flagError("hamiltonian", err)
		}
	}
	o.Potential, err = s.potential(ctx)
	return o, err
}

func (s *simulation) buildContinuous(ctx context.Context) error {
	options, err := s.continuousOptions(ctx)
	if err != nil {
		return err
	}
	if s.continuous, err = qwalk.NewContinuous(s.graph, options); err == nil {
		s.walk = s.continuous.Walk
	}
	return err
}

func (s *simulation) buildParticles(ctx context.Context) error {
	single, err := s.continuousOptions(ctx)
	if err != nil {
		return err
	}
	statistics := map[string]qwalk.Statistics{"bosons": qwalk.Bosons, "fermions": qwalk.Fermions, "distinguishable": qwalk.Distinguishable}
	s.particles, err = qwalk.NewParticles(s.graph, qwalk.ParticleOptions{
		Count: s.flags.particles, Statistics: statistics[s.model.name], Interaction: float64(s.flags.interaction), Single: single,
	})
	if err == nil {
		s.walk = s.particles.Walk
	}
	return err
}

func (s *simulation) buildLindblad(ctx context.Context) (err error) {
	options := qwalk.LindbladOptions{Omega: float64(s.flags.omega)}
	if options.Coherent, err = s.continuousOptions(ctx); err != nil {
		return err
	}
	if options.Sinks, err = s.vertexValues("sink", s.flags.sinks); err != nil {
		return err
	}
	s.walk, err = qwalk.NewLindblad(s.graph, options)
	return err
}

func (s *simulation) buildCoined(ctx context.Context) error {
	f := s.flags
	shift, err := choice("shift", f.shift, "flipflop", "persistent")
	if err != nil {
		return err
	}
	options := qwalk.CoinedOptions{Shift: qwalk.Shift(shift), Marked: s.marked, Coins: map[int]qwalk.Coin{}, Backend: s.backend}
	if options.Coin, err = s.coin(ctx, "coin", f.coin); err != nil {
		return err
	}
	if options.MarkedCoin, err = s.coin(ctx, "marked-coin", f.markedCoin); err != nil {
		return err
	}
	for _, item := range f.vertexCoins {
		list, name, ok := cutLast(item)
		if !ok {
			return fmt.Errorf("--vertex-coin is %q: write VERTICES=COIN, such as 0,5=fourier", item)
		}
		vertices, err := s.vertices("vertex-coin", list)
		if err != nil {
			return err
		}
		coin, err := s.coin(ctx, "vertex-coin", name)
		if err != nil {
			return err
		}
		for _, v := range vertices {
			options.Coins[v] = coin
		}
	}
	return s.onArcs(qwalk.NewCoined(s.graph, options))
}

func (s *simulation) buildSzegedy(context.Context) error {
	return s.onArcs(qwalk.NewSzegedy(s.graph, qwalk.SzegedyOptions{Marked: s.marked, Backend: s.backend}))
}

func (s *simulation) onArcs(w *qwalk.Coined, err error) error {
	if err == nil {
		s.coined, s.walk = w, w.Walk
	}
	return err
}

func (s *simulation) buildStaggered(ctx context.Context) error {
	tessellations, err := s.tessellations(ctx)
	if err != nil {
		return err
	}
	s.walk, err = qwalk.NewStaggered(s.graph, qwalk.StaggeredOptions{
		Tessellations: tessellations, Angle: float64(s.flags.angle), Marked: s.marked, Backend: s.backend,
	})
	return err
}

func (s *simulation) buildClassical(context.Context) (err error) {
	s.walk, err = qwalk.NewClassical(s.graph, qwalk.ClassicalOptions{
		Discrete: s.flags.steps != "", Gamma: float64(s.flags.gamma), Marked: s.marked,
	})
	return err
}

func (s *simulation) startState(ctx context.Context) (*qwalk.State, error) {
	switch f := s.flags; {
	case f.startFile != "":
		amplitudes, err := array.ReadVector(ctx, s.reads(f.startFile))
		if err != nil {
			return nil, flagError("start-file", err)
		}
		state, err := s.walk.NewState(amplitudes)
		if err != nil {
			return nil, fmt.Errorf("--start-file: %s: %w", f.startFile, err)
		}
		return state, nil

	case f.startArc != "":
		ends, err := s.vertices("start-arc", f.startArc)
		if err != nil {
			return nil, err
		}
		if len(ends) == 2 {
			if state, err := s.coined.OnArc(ends[0], ends[1]); err == nil {
				return state, nil
			}
		}
		return nil, fmt.Errorf("--start-arc: there is no arc %s: give the two ends of an edge, as TAIL,HEAD", f.startArc)

	case f.start == "uniform" || f.start == "" && s.marked != nil:
		return s.walk.Uniform(), nil

	case f.start == "" && s.particles != nil:
		n := s.graph.Order()
		return s.walk.Localized([]int{0, 1 % n, 2 % n}[:f.particles]...)

	case f.start == "":
		return s.walk.Localized(0)
	}
	vertices, err := s.vertices("start", s.flags.start)
	if err != nil {
		return nil, err
	}
	state, err := s.walk.Localized(vertices...)
	return state, flagError("start", err)
}

// startVertices returns those where the start state has any probability.
func (s *simulation) startVertices() (vertices []int) {
	for v, p := range s.start.Probabilities(nil) {
		if p > 0 {
			vertices = append(vertices, v)
		}
	}
	return vertices
}
