package certificate

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/canon"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/refine"
	"github.com/qwbench/qwbench/internal/simd"
)

// Errors that wrap these say why a graph was refused.
var (
	// ErrUnsupported is for a kind of graph that the certificate is not defined on.
	ErrUnsupported = errors.New("not defined for this kind of graph")
	// ErrTooMuchWork is for a graph that would exceed Options.MaxWork.
	ErrTooMuchWork = errors.New("too large to compute")
)

// A Certificate is a definition with its parameters. It is safe for concurrent use.
type Certificate struct {
	definition
	options Options // with the defaults filled in
	tier    simd.Tier
}

// A Fingerprint stands for a certificate's value on a graph.
type Fingerprint [16]byte

// String returns the fingerprint in hexadecimal.
func (f Fingerprint) String() string { return hex.EncodeToString(f[:]) }

// MarshalText writes the fingerprint as String does.
func (f Fingerprint) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, f[:]), nil }

// UnmarshalText reads what MarshalText writes.
func (f *Fingerprint) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(f)) {
		return fmt.Errorf("a fingerprint has %d hexadecimal digits, not %d", hex.EncodedLen(len(f)), len(text))
	}
	_, err := hex.Decode(f[:], text)
	return err
}

// New returns the certificate of that name. [Names] lists them.
func New(name string, options Options) (*Certificate, error) {
	def, err := define(name, &options)
	if err != nil {
		return nil, err
	}
	tier, err := simd.Select(options.Tier)
	if err != nil {
		return nil, err
	}
	return &Certificate{def, options, tier}, nil
}

// String returns the name and the parameters, as in "qiang1 k=3".
func (c *Certificate) String() string { return c.name + c.parameters }

// ID returns String and the version of the fingerprints, as in "qiang1 k=3 v1".
// A graph's fingerprint never changes without the ID changing.
func (c *Certificate) ID() string { return fmt.Sprintf("%v v%d", c, c.version) }

// Fingerprint returns the fingerprint of g, using one thread. A certificate
// with Options.Float has none.
func (c *Certificate) Fingerprint(ctx context.Context, g *graph.Graph) (Fingerprint, error) {
	if c.options.Float {
		return Fingerprint{}, errors.New("floating-point certificates have no fingerprints: use Classify")
	}
	if _, err := c.admit(g); err != nil {
		return Fingerprint{}, err
	}
	w := c.newWorker()
	w.threads = 1
	return w.fingerprint(ctx, g)
}

// cost is an estimate of what a certificate takes on one graph.
type cost struct{ bytes, work float64 }

// admit returns the cost of g, or the reason to refuse it.
func (c *Certificate) admit(g *graph.Graph) (cost, error) {
	if g == nil {
		return cost{}, errors.New("the graph is nil")
	}
	if feature := beyondStructure(g); c.onArcs && feature != "" {
		return cost{}, fmt.Errorf("%s is %w: the Grover walk has no use for %s", c.name, ErrUnsupported, feature)
	}
	need := c.cost(csr.Of(g))
	if err := memory.Fits(need.bytes, "%v on %d vertices", c, g.Order()); err != nil {
		return cost{}, err
	}
	if need.work > c.options.MaxWork {
		return cost{}, fmt.Errorf("%v on %d vertices is %w: it needs about %.2g operations and %s of memory, and the limit is %.2g operations",
			c, g.Order(), ErrTooMuchWork, need.work, memory.Format(need.bytes), c.options.MaxWork)
	}
	return need, nil
}

// beyondStructure names a feature of g other than undirected edges, if it has one.
func beyondStructure(g *graph.Graph) string {
	switch {
	case g.Directed():
		return "directions"
	case g.Weighted():
		return "weights"
	case g.HasVertexLabels() || g.HasEdgeLabels():
		return "labels"
	}
	return ""
}

// A worker computes one fingerprint at a time, and keeps what helps the next.
type worker struct {
	*Certificate
	threads int
	id      string

	multiplier field.Multiplier
	canon      canon.Workspace
	encoder    refine.Encoder
	partition  refine.Partition
	rows       map[uint64]multiset // see freeWalk.row
	message    []byte
}

func (c *Certificate) newWorker() *worker { return &worker{Certificate: c, id: c.ID()} }

func (w *worker) fingerprint(ctx context.Context, g *graph.Graph) (Fingerprint, error) {
	if err := ctx.Err(); err != nil {
		return Fingerprint{}, err
	}
	message := binary.LittleEndian.AppendUint64(append(w.message[:0], w.id...), shapeOf(g))
	message, err := w.appendValue(ctx, w, message, g)
	if err != nil {
		return Fingerprint{}, err
	}
	w.message = message
	digest := sha256.Sum256(message)
	return Fingerprint(digest[:]), nil
}

// shapeOf tells apart graphs of different orders, and directed from undirected.
func shapeOf(g *graph.Graph) uint64 {
	if g.Directed() {
		return 2*uint64(g.Order()) + 1
	}
	return 2 * uint64(g.Order())
}
