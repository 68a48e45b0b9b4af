package emms

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/walkmatrix"
)

// An observer is given the indicator amplitudes x[u] + y[v] at time t.
type observer func(t float64, x, y []complex128)

// reducedWalk evolves the 2(n + m) unknowns of the reduced system: the
// amplitudes on g and on h, and the indicators' in the orthonormal coordinates
// P = √m·x, with x of mean zero, and Q = √n·y.
func reducedWalk(ctx context.Context, b backend.Backend, sides [2]side, times []float64, observe observer) (err error) {
	n, m := len(sides[0].start), len(sides[1].start)
	rootN, rootM := math.Sqrt(float64(n)), math.Sqrt(float64(m))
	onP, onQ, size := n+m, 2*n+m, 2*(n+m)
	system := walkmatrix.Zero(size, sides[0].laplacian.Complex != nil || sides[1].laplacian.Complex != nil)
	add := func(i, j int, x float64) { walkmatrix.Add(system, i, j, complex(x, 0)) }
	start := mat.NewCDense(1, size, nil)

	for i, first := range []int{0, n} {
		s := sides[i]
		for u, amplitude := range s.start {
			start.Set(0, first+u, complex(amplitude, 0))
			for v := u; v < len(s.start); v++ {
				walkmatrix.Add(system, first+u, first+v, s.laplacian.At(u, v))
			}
			add(first+u, first+u, float64(len(sides[1-i].start))) // its edges to indicators
			add(onP+first+u, onP+first+u, 2)                      // an indicator's degree
		}
	}
	for u := range n {
		add(u, onP+u, -rootM)
		for w := range n {
			add(u, onP+w, rootM/float64(n))
		}
		for v := range m {
			add(u, onQ+v, -1/rootN)
		}
	}
	for v := range m {
		add(n+v, onQ+v, -rootN)
	}

	spectra, err := b.Decompose(ctx, []backend.Hermitian{system})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, spectra.Close()) }()
	for _, t := range times {
		states, err := spectra.Apply(ctx, backend.Phase(t), []*mat.CDense{start})
		if err != nil {
			return err
		}
		state := states[0].RawCMatrix().Data
		x, y := state[onP:onQ], state[onQ:size]
		cmplxs.ScaleReal(1/rootM, x)
		cmplxs.ScaleReal(1/rootN, y)
		observe(t, x, y)
	}
	return nil
}

// separatedWalk is reducedWalk for real Laplacians that send the uniform vector
// to zero. The system then falls apart, and needs eigenvectors only of order n
// and m. Each one that is orthogonal to the uniform vector couples to a single
// pattern of indicators, and the three uniform patterns couple to each other.
func separatedWalk(ctx context.Context, b backend.Backend, sides [2]side, times []float64, observe observer) (err error) {
	n, m := float64(len(sides[0].start)), float64(len(sides[1].start))
	uniform := backend.Hermitian{Real: mat.NewSymDense(3, []float64{
		m, 0, -math.Sqrt(m),
		0, n, -math.Sqrt(n),
		-math.Sqrt(m), -math.Sqrt(n), 2,
	})}
	spectra, err := b.Decompose(ctx, []backend.Hermitian{sides[0].laplacian, sides[1].laplacian, uniform})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, spectra.Close()) }()
	vectors, err := spectra.Vectors(ctx)
	if err != nil {
		return err
	}
	values := spectra.Values()

	starts := make([][]float64, 3)
	starts[2] = make([]float64, 3)
	for i, s := range sides {
		mean := floats.Sum(s.start) / float64(len(s.start))
		starts[i] = slices.Clone(s.start)
		floats.AddConst(-mean, starts[i])
		starts[2][i] = mean * math.Sqrt(float64(len(s.start)))
	}
	for _, t := range times {
		if err := ctx.Err(); err != nil {
			return err
		}
		x := expand(vectors[0].Real, values[0], starts[0], transfer(m, t))
		y := expand(vectors[1].Real, values[1], starts[1], transfer(n, t))
		constant := expand(vectors[2].Real, values[2], starts[2], backend.Phase(t))[2]
		cmplxs.AddConst(constant/complex(math.Sqrt(n*m), 0), x)
		observe(t, x, y)
	}
	return nil
}

// transfer returns the amplitude that an eigenvector passes to each of its
// indicators, when the other graph has k vertices: the corner of the propagator
// of [λ+k, −√k; −√k, 2], over √k.
func transfer(k, t float64) backend.Func {
	return func(lambda float64) complex128 {
		centre, radius := (lambda+k+2)/2, math.Hypot((lambda+k-2)/2, math.Sqrt(k))
		return backend.Phase(t)(centre) * complex(0, math.Sin(radius*t)/radius)
	}
}

// expand returns f(H)·start from the eigenvectors, in rows, of a real H.
func expand(vectors *mat.Dense, values, start []float64, f backend.Func) []complex128 {
	result := make([]complex128, len(start))
	for k, lambda := range values {
		vector := vectors.RawRowView(k)
		weight := f(lambda) * complex(floats.Dot(vector, start), 0)
		for v, entry := range vector {
			result[v] += complex(real(weight)*entry, imag(weight)*entry)
		}
	}
	return result
}
