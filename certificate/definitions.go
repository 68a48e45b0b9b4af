package certificate

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// Options are a certificate's parameters. Zero means the default, and a
// parameter that the certificate does not have is an error.
type Options struct {
	K           int     // qiang1: how many vertices get a loop; 1 by default
	Particles   int     // 2 by default for bosons and 3 for fermions
	Interaction float64 // bosons: the energy of each pair on one vertex
	Steps       int     // douglas-wang: by default twice the diameter, plus 4

	// Float makes ctqw, bosons and fermions follow their definitions literally,
	// in floating point on Backend, which is the CPU if nil. Time is by default
	// max(1, n/4) + 0.137.
	Float   bool
	Time    float64
	Backend backend.Backend

	// MaxWork is the most operations, by estimate, to spend on one graph. The
	// default is 1e13.
	MaxWork float64
	// Tier forces a set of CPU kernels: portable, avx2 or avx512.
	Tier string
}

const (
	defaultMaxWork = 1e13
	maxParticles   = 16
)

// Names returns the names of the certificates.
func Names() []string {
	return []string{"ctqw", "qiang1", "bosons", "fermions", "douglas-wang", "support-cube", "colour-refinement", "wl2", "complete"}
}

// definition is how one certificate is computed.
type definition struct {
	name, parameters string
	// version must rise whenever any fingerprint of the certificate changes.
	version int

	onArcs    bool      // it is built on the Grover walk
	particles particles // of a continuous walk whose moduli are the certificate

	cost        func(*csr.Data) cost
	appendValue func(ctx context.Context, w *worker, dst []byte, g *graph.Graph) ([]byte, error)
}

// define checks the options, fills in their defaults, and looks the name up.
func define(name string, o *Options) (definition, error) {
	def := definition{name: standardName(name), version: 1}
	if !slices.Contains(Names(), def.name) {
		return def, fmt.Errorf("there is no certificate %q: choose from %s", name, strings.Join(Names(), ", "))
	}
	if err := o.check(def.name); err != nil {
		return def, err
	}
	o.MaxWork = cmp.Or(o.MaxWork, defaultMaxWork)

	switch def.name {
	case "ctqw":
		def.setParticles(particles{count: 1}, o)
	case "bosons":
		p := particles{count: cmp.Or(o.Particles, 2), interaction: cmp.Or(o.Interaction, 0)} // −0 becomes 0
		def.parameters = fmt.Sprintf(" particles=%d interaction=%g", p.count, p.interaction)
		def.setParticles(p, o)
	case "fermions":
		p := particles{count: cmp.Or(o.Particles, 3), fermions: true}
		def.parameters = fmt.Sprintf(" particles=%d", p.count)
		def.setParticles(p, o)
	case "qiang1":
		o.K = cmp.Or(o.K, 1)
		def.parameters = fmt.Sprintf(" k=%d", o.K)
		def.cost, def.appendValue = qiangCost(o.K), hashed(qiang)
	case "douglas-wang":
		if o.Steps != 0 {
			def.parameters = fmt.Sprintf(" steps=%d", o.Steps)
		}
		def.onArcs, def.cost, def.appendValue = true, douglasWangCost(o.Steps), hashed(douglasWang)
	case "support-cube":
		def.onArcs, def.cost, def.appendValue = true, supportCubeCost, hashed(supportCube)
	case "wl2":
		def.cost, def.appendValue = weisfeilerLemanCost, hashed(weisfeilerLeman)
	case "colour-refinement":
		def.cost, def.appendValue = refinementCost, appendQuotient
	case "complete":
		def.cost, def.appendValue = refinementCost, appendCanonicalForm
	}
	return def, nil
}

func standardName(name string) string {
	switch name = strings.ToLower(name); name {
	case "color-refinement", "wl1", "1-wl":
		return "colour-refinement"
	case "2-wl":
		return "wl2"
	}
	return name
}

func (def *definition) setParticles(p particles, o *Options) {
	def.particles = p
	switch {
	case o.Float:
		def.parameters += " float"
		if o.Time != 0 {
			def.parameters += fmt.Sprintf(" time=%g", o.Time)
		}
		def.cost = p.floatCost
	case p.interaction == 0 || p.count == 1:
		def.cost, def.appendValue = p.freeCost, hashed(freeParticles)
	default:
		def.cost, def.appendValue = p.interactingCost, hashed(interactingBosons)
	}
}

// hashed adapts a certificate whose value comes as one word.
func hashed(value func(context.Context, *worker, *csr.Data) (multiset, error),
) func(context.Context, *worker, []byte, *graph.Graph) ([]byte, error) {
	return func(ctx context.Context, w *worker, dst []byte, g *graph.Graph) ([]byte, error) {
		word, err := value(ctx, w, csr.Of(g))
		return binary.LittleEndian.AppendUint64(dst, uint64(word)), err
	}
}

func (o *Options) check(name string) error {
	for _, option := range []struct {
		name   string
		given  bool
		owners []string
	}{
		{"k", o.K != 0, []string{"qiang1"}},
		{"particles", o.Particles != 0, []string{"bosons", "fermions"}},
		{"interaction", o.Interaction != 0, []string{"bosons"}},
		{"steps", o.Steps != 0, []string{"douglas-wang"}},
		{"float", o.Float, []string{"ctqw", "bosons", "fermions"}},
	} {
		if option.given && !slices.Contains(option.owners, name) {
			return fmt.Errorf("%s has no option %s, which is for %s", name, option.name, strings.Join(option.owners, ", "))
		}
	}
	switch {
	case o.K < 0:
		return fmt.Errorf("k is %d: give at least 1", o.K)
	case o.Steps < 0:
		return fmt.Errorf("steps is %d: give at least 1", o.Steps)
	case o.Particles < 0 || o.Particles > maxParticles:
		return fmt.Errorf("particles is %d: give 1 to %d", o.Particles, maxParticles)
	case math.IsNaN(o.Interaction) || math.IsInf(o.Interaction, 0):
		return fmt.Errorf("interaction is %g: give a finite number", o.Interaction)
	case !(o.Time >= 0) || math.IsInf(o.Time, 0):
		return fmt.Errorf("time is %g: give a positive, finite number", o.Time)
	case o.Time != 0 && !o.Float:
		return errors.New("time needs the float option: an exact certificate stands for all times at once")
	case !(o.MaxWork >= 0):
		return fmt.Errorf("the limit on work is %g: give a positive number", o.MaxWork)
	}
	return nil
}

// binomial returns the number of k-subsets of n things, for estimates.
func binomial(n, k int) float64 {
	if k > n {
		return 0
	}
	count := 1.0
	for i := range min(k, n-k) {
		count = count * float64(n-i) / float64(i+1)
	}
	return math.Round(count)
}
