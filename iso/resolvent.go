package iso

import (
	"context"
	"errors"
	"slices"
)

// arithmetic is a field in which a Green's function is taken: the complex
// numbers for GreenProbe, and a prime field for ExactProbe. The updates are
// written once, for both.
type arithmetic[T any] interface {
	digester[T]
	number(n int) T
	add(a, b T) T
	sub(a, b T) T
	mul(a, b T) T

	// invert sets dst[i] = 1/x[i], and reports whether none was zero.
	invert(dst, x []T) bool

	// combine sets dst = base + Σ coefficients[j]·vectors[j]; dst may be base.
	combine(dst, base, coefficients []T, vectors [][]T)

	// sameTotal compares the values of 1ᵀR1 for two graphs on n vertices.
	sameTotal(x, y fraction[T], n int) bool
}

// fraction is whole + numerator/denominator.
type fraction[T any] struct{ whole, numerator, denominator T }

// errZeroPivot says that z is an eigenvalue of a marked graph.
var errZeroPivot = errors.New("zero pivot")

// resolvent is R = (z − A)⁻¹ for one graph.
type resolvent[T any] struct {
	arithmetic[T]
	z, one    T
	n         int
	columns   []T // column v starts at v·stride
	stride    int
	symmetric bool
	sums[T]
}

// sums holds R·1, Rᵀ·1 and 1ᵀR1. The first is the walk from the uniform state.
type sums[T any] struct {
	right, left []T // the same slice when R is symmetric
	total       T
}

func newResolvent[T any](a arithmetic[T], z T, n int, columns []T, stride int, symmetric bool) *resolvent[T] {
	r := &resolvent[T]{arithmetic: a, z: z, one: a.number(1), n: n, columns: columns, stride: stride, symmetric: symmetric}
	sum := func(values []T) (total T) {
		for _, x := range values {
			total = a.add(total, x)
		}
		return total
	}
	r.right = make([]T, n)
	one, column := []T{r.one}, make([][]T, 1)
	for v := range n {
		column[0] = r.column(v)
		a.combine(r.right, r.right, one, column)
	}
	r.left, r.total = r.right, sum(r.right)
	if !symmetric {
		r.left = make([]T, n)
		for v := range n {
			r.left[v] = sum(r.column(v))
		}
	}
	return r
}

func (r *resolvent[T]) column(v int) []T { return r.columns[v*r.stride:][:r.n] }

func (r *resolvent[T]) at(u, v int) T { return r.columns[v*r.stride+u] }

// signature reads the walk with unit loops on each set S of k vertices. Those
// are a rank-k update: the amplitudes are R·1 + R[:,S]·α, where
// (I − R[S,S])·α = (R·1)[S].
func (r *resolvent[T]) signature(ctx context.Context, k int) (*signature, error) {
	s := new(signature)
	if k > r.n {
		return s, nil
	}
	system, alpha := make([]T, k*k), make([]T, k)
	inverse, columns, amplitudes := make([]T, 1), make([][]T, k), make([]T, r.n)
	var zero T
	for set := range subsets(r.n, k) {
		for i, u := range set {
			for j, v := range set {
				system[i*k+j] = r.sub(zero, r.at(u, v))
			}
			system[i*k+i] = r.add(system[i*k+i], r.one)
			alpha[i], columns[i] = r.right[u], r.column(u)
		}
		if err := r.solve(ctx, system, alpha, inverse); err != nil {
			return nil, err
		}
		r.combine(amplitudes, r.right, alpha, columns)
		s.add(r.digest(amplitudes))
	}
	s.sort()
	return s, nil
}

// solve overwrites x with system⁻¹·x by Gauss–Jordan elimination. It needs no
// row exchanges: pivot p is 1 − R[v,v] of the graph with the first p loops.
func (r *resolvent[T]) solve(ctx context.Context, system, x, inverse []T) error {
	k := len(x)
	for p := range k {
		if err := ctx.Err(); err != nil {
			return err
		}
		pivotRow := system[p*k:][:k]
		if !r.invert(inverse, pivotRow[p:p+1]) {
			return errZeroPivot
		}
		x[p] = r.mul(x[p], inverse[0])
		for j := p + 1; j < k; j++ {
			pivotRow[j] = r.mul(pivotRow[j], inverse[0])
		}
		for i := range k {
			if i == p {
				continue
			}
			factor := system[i*k+p]
			x[i] = r.sub(x[i], r.mul(factor, x[p]))
			for j := p + 1; j < k; j++ {
				system[i*k+j] = r.sub(system[i*k+j], r.mul(factor, pivotRow[j]))
			}
		}
	}
	return nil
}

// resolventComparison is the Comparison of GreenProbe and ExactProbe.
type resolventComparison[T any] struct {
	sides [2]*marked[T]

	// redraw replaces both sides by those at the next z. It is nil in floating
	// point, where no pivot is zero.
	redraw func(context.Context) error
}

func (c *resolventComparison[T]) Exact() bool { return c.redraw != nil }

// retry asks a question until it meets no zero pivot.
func (c *resolventComparison[T]) retry(ctx context.Context, ask func(g, h *marked[T]) (bool, error)) (bool, error) {
	for {
		answer, err := ask(c.sides[0], c.sides[1])
		if err == nil || !errors.Is(err, errZeroPivot) {
			return answer, err
		}
		if err := c.redraw(ctx); err != nil {
			return false, err
		}
	}
}

func (c *resolventComparison[T]) Agree(ctx context.Context, k int) (bool, error) {
	if err := checkSetSize(c.sides[0].n, k); err != nil {
		return false, err
	}
	return c.retry(ctx, func(g, h *marked[T]) (bool, error) {
		gSignature, err := g.resolvent.signature(ctx, k)
		if err != nil {
			return false, err
		}
		hSignature, err := h.resolvent.signature(ctx, k)
		return err == nil && gSignature.equal(hSignature), err
	})
}

func (c *resolventComparison[T]) MayAgreeMarked(ctx context.Context, gMarks, hMarks []int) (bool, error) {
	return c.retry(ctx, func(g, h *marked[T]) (bool, error) { return sameTotals(ctx, g, h, gMarks, hMarks) })
}

func (c *resolventComparison[T]) AgreeMarked(ctx context.Context, gMarks, hMarks []int) (bool, error) {
	return c.retry(ctx, func(g, h *marked[T]) (bool, error) {
		if same, err := sameTotals(ctx, g, h, gMarks, hMarks); !same {
			return false, err
		}
		gSignature, err := g.signature(ctx)
		if err != nil {
			return false, err
		}
		// On strongly regular graphs many candidates have the right total, and
		// one reading that g lacks spares their signatures.
		if h.order > 0 {
			if first, err := h.lastReading(); err != nil || !gSignature.contains(first) {
				return false, err
			}
		}
		hSignature, err := h.signature(ctx)
		return err == nil && gSignature.equal(hSignature), err
	})
}

// sameTotals sets the marks and compares 1ᵀR1, in O(1) if only the first moved.
func sameTotals[T any](ctx context.Context, g, h *marked[T], gMarks, hMarks []int) (bool, error) {
	if len(gMarks) == 0 || !slices.Equal(g.marks, gMarks) {
		if err := g.setMarks(ctx, gMarks); err != nil {
			return false, err
		}
	}
	if err := h.setMarks(ctx, hMarks); err != nil {
		return false, err
	}
	return g.order == h.order && g.sameTotal(g.markedTotal, h.markedTotal, g.order), nil
}

func (c *resolventComparison[T]) VertexClasses(ctx context.Context) (inG, inH []int, err error) {
	g := c.sides[0]
	return vertexClasses(ctx, g.arithmetic, g.n, func(side, u, v int) T {
		if g.symmetric {
			u, v = v, u // the same entry, from adjacent memory
		}
		return c.sides[side].at(u, v)
	})
}
