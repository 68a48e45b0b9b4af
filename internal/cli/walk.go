package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/qwalk"
)

// walkFlags are the flags of the walk command, as typed.
type walkFlags struct {
	input inputFlags
	set   *pflag.FlagSet

	model, time, steps         string
	start, startArc, startFile string
	marked, target             string

	hamiltonian, potential, solver string
	gamma, tolerance               quantity

	coin, markedCoin, shift string
	vertexCoins             []string

	tessellations string
	angle         quantity

	particles          int
	interaction, omega quantity
	sinks              string

	observe, position, picture string
	energy                     string
	out                        []string
	csv                        bool
}

const walkHelp = `Simulate a walk on a graph, and print or save what is observed.

Models:
  ctqw         continuous time, exp(-iHt), with H = -A unless --hamiltonian says otherwise
  coined       discrete time on arcs, with --coin and --shift
  szegedy      discrete time, from the Markov chain of the edge weights
  staggered    discrete time, from --tessellations
  bosons, fermions, distinguishable
               two or three --particles in continuous time, with --interaction
  lindblad     quantum stochastic walk, from coherent (--omega 0) to classical (1)
  classical    random walk: continuous with --time, discrete with --steps

Observables:
  probability  of each vertex                 amplitude  of each vertex, arc or configuration
  joint        of each arc or configuration   density    matrix of a Lindblad walk
  success, survival, mean, spread, ipr, norm, entanglement
               one number a time; list several, such as mean,spread
  optimal      search time and probability    average    distribution over the grid
  limiting     distribution                   mixing     the average mixing matrix
  transfer     perfect state transfer from --start to --target
  green        the Green's function, the inverse of z - H, at --energy z

A grid A:B:STEP includes B. Numbers may be written as 1/64 or 3pi/4.
The name of each --out file gives its format: .csv, .json, .npy (one row per
time), .txt, or a picture: .png, .svg, .pdf or an animated .gif.`

const walkExamples = `  qwbench walk cycle:101 --start 50 --time 20 --out walk.png
  qwbench walk path:201 --model coined --coin hadamard --shift persistent --start-arc 100,101 --steps 0:100:20 --observe mean,spread
  qwbench walk torus:50x50 --model coined --marked 0 --steps 0:200 --observe optimal
  qwbench walk hypercube:6 --start 0 --target 63 --observe transfer
  qwbench walk torus:1000x1000 --start 500500 --time 0:20:5 --observe amplitude --out psi.npy`

func (a *app) walkCommands() []*cobra.Command {
	f := &walkFlags{gamma: 1, omega: 0.5, tolerance: 1e-13}
	cmd := &cobra.Command{
		Use:     "walk GRAPH",
		Short:   "Simulate a quantum walk",
		Long:    walkHelp,
		Example: walkExamples,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("walk takes one GRAPH, such as cycle:101 or a file (see qwbench walk --help)")
			}
			return a.runWalk(cmd.Context(), args[0], f)
		},
	}
	f.register(cmd.Flags())
	f.input.register(cmd)
	return []*cobra.Command{cmd}
}

func (f *walkFlags) register(flags *pflag.FlagSet) {
	f.set, flags.SortFlags = flags, false
	flags.StringVar(&f.model, "model", "ctqw", "one of the models above")
	flags.StringVar(&f.time, "time", "", "a time `T`, or a grid A:B:STEP")
	flags.StringVar(&f.steps, "steps", "", "a number of steps `N`, or a grid A:B or A:B:STEP")
	flags.StringVar(&f.start, "start", "", "`vertices` V,… or uniform (default: the first vertex; uniform with --marked)")
	flags.StringVar(&f.startArc, "start-arc", "", "start on the arc `TAIL,HEAD`")
	flags.StringVar(&f.startFile, "start-file", "", "start from the amplitudes in a text or .npy `file`")
	flags.StringVar(&f.marked, "marked", "", "the marked `vertices` of a search, V,…")
	flags.StringVar(&f.observe, "observe", "probability", "one of the observables above")
	flags.StringVar(&f.target, "target", "", "the `vertices` that success, survival, optimal and transfer look at")
	flags.StringVar(&f.position, "position", "number", "what mean and spread measure: a vertex's number, or its distance from the start")
	flags.StringVar(&f.energy, "energy", "", "the complex number `Z` of --observe green, such as 0.5+0.1i")
	flags.StringArrayVarP(&f.out, "out", "o", nil, "write to a `file` instead of printing; may be repeated")
	flags.StringVar(&f.picture, "picture", "", "`kind` of picture: distribution, heatmap, lattice, curve or graph (default: what suits)")
	flags.BoolVar(&f.csv, "csv", false, "print the result as CSV")

	flags.StringVar(&f.hamiltonian, "hamiltonian", "adjacency", "adjacency, laplacian, normalized, or a file with a Hermitian matrix")
	flags.Var(&f.gamma, "gamma", "hopping rate")
	flags.StringVar(&f.potential, "potential", "", "on-site `energies`, as V=E,… or a file with one for each vertex")
	flags.StringVar(&f.solver, "solver", "auto", "auto, eigen or chebyshev")
	flags.Var(&f.tolerance, "tolerance", "bound on the Chebyshev solver's truncation error")
	flags.StringVar(&f.coin, "coin", "grover", "grover, fourier, hadamard, identity, or a file with a unitary; a leading - negates it")
	flags.StringArrayVar(&f.vertexCoins, "vertex-coin", nil, "another coin for some vertices, as `V,…=COIN`; may be repeated")
	flags.StringVar(&f.markedCoin, "marked-coin", "-identity", "the coin of the marked vertices")
	flags.StringVar(&f.shift, "shift", "flipflop", "flipflop or persistent")
	flags.StringVar(&f.tessellations, "tessellations", "", "`file` with a tessellation on each line, such as 0 1 | 2 3")
	flags.Var(&f.angle, "angle", "use exp(i·angle·H) for each reflection H of a staggered walk")
	flags.IntVar(&f.particles, "particles", 2, "2 or 3")
	flags.Var(&f.interaction, "interaction", "energy of two particles on one vertex")
	flags.Var(&f.omega, "omega", "weight of the classical part of a Lindblad walk")
	flags.StringVar(&f.sinks, "sink", "", "vertices where a Lindblad walk loses probability, as `V=RATE,…`")
}

func (a *app) runWalk(ctx context.Context, arg string, f *walkFlags) (err error) {
	s := &simulation{flags: f, name: arg}
	if err := s.checkFlags(); err != nil {
		return err
	}
	if s.backend, err = a.openBackend(a.threads); err != nil {
		return err
	}
	if s.graph, err = a.loadOne(ctx, arg, &f.input); err != nil {
		return err
	}
	// The constructors take no context, and need seconds for the largest graphs.
	if s.start, err = await.Call(ctx, func() (*qwalk.State, error) { return s.build(ctx) }); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.walk.Close()) }()
	if s.graph.Weighted() && (f.model == "coined" || f.model == "staggered") {
		a.notef("the %s walk ignores the graph's weights; --model szegedy uses them", f.model)
	}
	if a.backend.name == "cuda" && s.continuous == nil && s.particles == nil {
		a.notef("--backend cuda is not used to evolve the %s model, which runs on the CPU", f.model)
	}
	o, err := s.observation(ctx)
	if err != nil {
		return err
	}
	return a.deliver(ctx, s, o)
}
