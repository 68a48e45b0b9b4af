package qwalk

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/memory"
)

// Statistics says what exchanging two particles does to a state.
type Statistics int

// The kinds of particle.
const (
	Bosons          Statistics = iota // nothing
	Fermions                          // negates it
	Distinguishable                   // gives another state
)

// ParticleOptions configure a walk of several particles. The zero value gives
// two bosons that do not interact.
type ParticleOptions struct {
	// Count is 2 or 3. Zero means 2.
	Count      int
	Statistics Statistics

	// Interaction is the energy U of each pair that shares a vertex. Fermions
	// never do.
	Interaction float64

	// Single gives the Hamiltonian of one particle, the solver and the backend.
	Single ContinuousOptions
}

// Particles is the continuous-time walk of several particles, under
// H = Σ h[u,v]·aᵤᴴaᵥ + (U/2)·Σ nᵥ(nᵥ − 1), with h that of one particle.
//
// Its basis states have norm 1. That of fermions on u < v is aᵤᴴaᵥᴴ|0⟩.
type Particles struct {
	*Walk
	fock fockSpace
}

// NewParticles returns the walk of several particles on g.
func NewParticles(g *graph.Graph, options ParticleOptions) (*Particles, error) {
	single, err := sparseHamiltonian(g, options.Single)
	if err != nil {
		return nil, err
	}
	f := fockSpace{single.Order(), cmp.Or(options.Count, 2), options.Statistics}
	switch {
	case f.particles < 2 || f.particles > maxParticles:
		return nil, fmt.Errorf("a walk of several particles has 2 or 3, not %d", options.Count)
	case f.statistics < Bosons || f.statistics > Distinguishable:
		return nil, fmt.Errorf("there are no statistics numbered %d", f.statistics)
	case f.size() < 1:
		return nil, fmt.Errorf("there is no room for %v", f)
	case !finite(options.Interaction):
		return nil, fmt.Errorf("the interaction is %v: it must be finite", options.Interaction)
	}
	m := &manyBody{fock: f, single: single, interaction: options.Interaction, options: options.Single, built: newLazy[*evolution]()}
	if err := m.check(); err != nil {
		return nil, err
	}
	return &Particles{&Walk{space: f, dynamics: m, backend: orDefault(options.Single.Backend)}, f}, nil
}

// Configurations yields the vertex of each particle in each basis state, in the
// order of the amplitudes, which is lexicographic. The vertices of bosons and
// fermions are sorted. The slice is reused.
func (w *Particles) Configurations() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		vertices := make([]int, w.fock.particles)
		for _, c := range w.fock.all() {
			if copy(vertices, c[:]); !yield(vertices) {
				return
			}
		}
	}
}

// Entanglement returns the von Neumann entropy, in bits, of the first particle
// when the others are traced out. For identical particles it includes what
// symmetry alone gives: 1 bit for two on different vertices.
func (w *Particles) Entanglement(ctx context.Context, s *State) (float64, error) {
	if err := w.owns(s); err != nil {
		return 0, err
	}
	f, n := w.fock, w.fock.n
	if err := memory.Fits(eigenMatrices*16*float64(n)*float64(n), "the density matrix of a particle on %d vertices", n); err != nil {
		return 0, err
	}
	rho, column := mat.NewCDense(n, n, nil), make([]complex128, n)
	for _, others := range (fockSpace{n, f.particles - 1, Distinguishable}).all() {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		for v := range column {
			column[v] = f.wavefunction(s.values, configuration{v, others[0], others[1]})
		}
		for u, x := range column {
			upper := row(rho, u)[u:]
			for v, y := range column[u:] {
				upper[v] += x * cmplx.Conj(y)
			}
		}
	}
	spectra, err := w.backend.Decompose(ctx, []backend.Hermitian{{Complex: rho}})
	if err != nil {
		return 0, err
	}
	entropy := 0.0
	for _, p := range spectra.Values()[0] {
		if p > 0 && p < 1 {
			entropy -= p * math.Log2(p)
		}
	}
	return entropy, spectra.Close()
}

// wavefunction returns the amplitude of numbered particles being at c. A basis
// state of identical particles is shared among its k!/Πnᵥ! orderings.
func (f fockSpace) wavefunction(amplitudes []complex128, c configuration) complex128 {
	index, factor := f.locate(c)
	if f.statistics != Distinguishable {
		for i, v := range c[:f.particles] {
			factor *= math.Sqrt(fockSpace{particles: i + 1}.occupation(c, v) / float64(i+1))
		}
	}
	return scaled(factor, amplitudes[index])
}

// manyBody builds its Hamiltonian on first use, when there is a context to
// interrupt that.
type manyBody struct {
	fock        fockSpace
	single      backend.Sparse
	interaction float64
	options     ContinuousOptions
	built       lazy[*evolution]
}

// entries bounds the number of hops: on average each particle has a row's.
func (m *manyBody) entries() float64 {
	return m.fock.size() * float64(m.fock.particles) * float64(len(m.single.Columns)) / float64(m.fock.n)
}

// check refuses at once what the first run would.
func (m *manyBody) check() error {
	size, entryBytes := m.fock.size(), 8.0
	if m.single.Complex != nil {
		entryBytes = 16
	}
	bytes := size*(16*chebyshevVectors+16) + m.entries()*(entryBytes+8)
	if m.options.Solver == Eigen {
		bytes += eigenMatrices * entryBytes * size * size
	}
	if err := memory.Fits(bytes, "the space of %v, with %.3g states,", m.fock, size); err != nil {
		return err
	}
	if size > graph.MaxOrder {
		return fmt.Errorf("the space of %v has %.3g states, and at most %d can be numbered", m.fock, size, graph.MaxOrder)
	}
	_, err := newEvolution(m.single, m.options)
	return err
}

func (m *manyBody) evolution(ctx context.Context) (*evolution, error) {
	return m.built.get(ctx, func() (*evolution, error) {
		h, err := m.hamiltonian(ctx)
		if err != nil {
			return nil, err
		}
		return newEvolution(h, m.options)
	})
}

func (m *manyBody) hamiltonian(ctx context.Context) (backend.Sparse, error) {
	f, single, entries := m.fock, m.single, int(m.entries())+1
	h := backend.Sparse{
		Offsets: make([]int, 1, f.dim()+1), Columns: make([]int32, 0, entries),
		Diagonal: make([]float64, f.dim()), Scale: single.Scale,
	}
	if single.Complex != nil {
		h.Complex = make([]complex128, 0, entries)
	} else {
		h.Real = make([]float64, 0, entries)
	}
	for i, c := range f.all() {
		if i%1024 == 0 && ctx.Err() != nil {
			return h, ctx.Err()
		}
		for particle, u := range c[:f.particles] {
			h.Diagonal[i] += m.interaction * (f.occupation(c, u) - 1) / 2
			if single.Diagonal != nil {
				h.Diagonal[i] += single.Diagonal[u]
			}
			for entry := single.Offsets[u]; entry < single.Offsets[u+1]; entry++ {
				hopped, v := c, int(single.Columns[entry])
				hopped[particle] = v
				j, factor := f.locate(hopped)
				if f.statistics == Bosons {
					// The nᵤ bosons on u each add this, which makes √(nᵤ·nᵥ).
					factor = math.Sqrt(f.occupation(hopped, v) / f.occupation(c, u))
				}
				if factor != 0 {
					appendEntry(&h, j, scaled(factor, single.Value(entry)), single.Complex != nil)
				}
			}
		}
		h.Offsets = append(h.Offsets, len(h.Columns))
	}
	return h, nil
}

func (m *manyBody) run(ctx context.Context, start *State, times Times, visit visitor) error {
	e, err := m.evolution(ctx)
	if err != nil {
		return err
	}
	return e.run(ctx, start, times, visit)
}

func (m *manyBody) limit(ctx context.Context, w *Walk) (limit, error) {
	e, err := m.evolution(ctx)
	if err != nil {
		return nil, err
	}
	return e.limit(ctx, w)
}

// Close releases what the Hamiltonian holds.
func (m *manyBody) Close() error { return m.built.close() }
