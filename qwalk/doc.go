// Package qwalk simulates quantum walks on graphs, and the classical walks
// that they are compared with.
//
//	NewContinuous   ψ(t) = exp(−iHt)·ψ(0), and the Green's function
//	NewCoined       U = S·C on arcs
//	NewSzegedy      two reflections on arcs, from a Markov chain
//	NewStaggered    a reflection for each tessellation
//	NewParticles    two or three interacting particles
//	NewLindblad     the quantum stochastic walk, on density matrices
//	NewClassical    the random walk, in continuous or discrete time
//
// Every model is a [Walk], and so has the same verbs. [Walk.Localized],
// [Walk.Uniform] and [Walk.NewState] make a start state. [Walk.Evolve] takes
// it to one time, and [Walk.Run] streams it through a grid of [Times]. The
// methods of [State] observe the result, and [Walk.Track] is a quicker way to
// follow a few vertices. In a discrete model the time is the number of steps.
//
// # Order of amplitudes
//
// Continuous and staggered walks have an amplitude for each vertex. Coined and
// Szegedy walks have one for each arc, ordered by tail and then by head, as
// [Coined.Arcs] lists them. Particles have one for each configuration, in the
// lexicographic order of [Particles.Configurations].
//
// # Memory and concurrency
//
// Constructors copy what they need of their options. Walks and states are safe
// for concurrent use, and a state never changes, with one exception: the state
// that Run passes to its visitor is valid only until the visitor returns.
package qwalk
