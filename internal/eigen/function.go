package eigen

import (
	"unsafe"

	"gonum.org/v1/gonum/blas/cblas128"

	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
	"github.com/qwbench/qwbench/internal/parallel"
)

// function is the state of forming f(H).
type function struct {
	engine *dense.Engine
	result []complex128
	shape  dense.Mode
	planes dense.Matrix // the result's storage, with the parts of each row apart

	vectors, weighted dense.Matrix // a slab of Vᵀ, and diag(weights) times its conjugate
	weights           []complex128

	spare dense.Matrix // a row for each worker
}

const (
	// slabRows is how many eigenvectors or states are in the workspace at a time.
	slabRows = 256

	// taskRows is a task's share of a pass over a matrix.
	taskRows = 32
)

// Matrix writes V·diag(weights)·Vᴴ to dst, row by row.
func (s *Solver) Matrix(dst []complex128, system System, weights []complex128) error {
	n, f := len(weights), &s.function
	f.begin(&s.Engine, dst, system.Vectors)
	for slab, mode := 0, dense.Set; slab*slabRows < n && s.Err() == nil; slab, mode = slab+1, dense.Add {
		lo, hi := parallel.Chunk(n, slabRows, slab)
		f.vectors, f.weights = system.Vectors.Slice(lo, 0, hi-lo, n), weights[lo:hi]
		f.weighted = s.scratch.first.Matrix(hi-lo, n, true)
		dense.Each(f.engine, parallel.Chunks(hi-lo, taskRows), 4*n*(hi-lo), f, (*function).weigh)
		f.add(mode, f.vectors, f.weighted)
	}
	return f.finish(&s.scratch)
}

// begin starts a result. With real vectors it is symmetric, and only half of it is
// computed.
func (f *function) begin(e *dense.Engine, dst []complex128, vectors dense.Matrix) {
	n := vectors.Rows
	f.engine, f.result, f.shape = e, dst[:n*n], dense.Upper
	if vectors.IsComplex() {
		f.shape = 0
	}
	f.planes = dense.Matrix{Data: unsafe.Slice((*float64)(unsafe.Pointer(&dst[0])), 2*n*n), Rows: n, Cols: n, Stride: 2 * n, Imag: n}
}

// add sets the result to leftᵀ·right, or adds that to it.
func (f *function) add(mode dense.Mode, left, right dense.Matrix) {
	f.engine.Mul(f.planes, mode|f.shape, left.T(), right.N())
}

func (f *function) finish(room *scratch) error {
	n := f.planes.Rows
	tasks := parallel.Chunks(n, taskRows)
	if f.shape == dense.Upper {
		dense.Each(f.engine, tasks, 4*n*n, f, (*function).mirror)
	}
	f.spare = room.second.Matrix(f.engine.Team.Size(), n, true)
	dense.Each(f.engine, tasks, 4*n*n, f, (*function).interleave)
	f.result, f.planes, f.vectors = nil, dense.Matrix{}, dense.Matrix{}
	return f.engine.Err()
}

func (f *function) weigh(_, task int) {
	lo, hi := parallel.Chunk(len(f.weights), taskRows, task)
	kernels, v, n := f.engine.Kernels, &f.vectors, dense.Pad(f.vectors.Cols)
	for k := lo; k < hi; k++ {
		weight, row, out := f.weights[k], v.Data[k*v.Stride:], f.weighted.Data[k*f.weighted.Stride:]
		re, im := out[:n], out[f.weighted.Imag:][:n]
		kernels.Scale(re, row, real(weight))
		kernels.Scale(im, row, imag(weight))
		if v.Imag != 0 {
			kernels.Combine(re, row[v.Imag:], one, 0, imag(weight))
			kernels.Combine(im, row[v.Imag:], one, 0, -real(weight))
		}
	}
}

// mirror fills some rows below the diagonal from the columns above it.
func (f *function) mirror(_, task int) {
	lo, hi := parallel.Chunk(f.planes.Rows, taskRows, task)
	for part := range 2 {
		m := f.planes.Part(part)
		for top := lo; top < hi; top += kernel.Block {
			rows := min(kernel.Block, hi-top)
			f.engine.Transpose(m.Slice(top, 0, rows, top), m.Slice(0, top, top, rows))
			block := m.Data[top*m.Stride+top:]
			for i := 1; i < rows; i++ {
				for j := range i {
					block[i*m.Stride+j] = block[j*m.Stride+i]
				}
			}
		}
	}
}

func (f *function) interleave(worker, task int) {
	n := f.planes.Rows
	lo, hi := parallel.Chunk(n, taskRows, task)
	spare, whole := f.spare.From(worker)[:2*n], n&^(kernel.Block-1)
	for i := lo; i < hi; i++ {
		copy(spare, f.planes.Data[2*n*i:])
		f.engine.Kernels.Interleave(f.result[n*i:], spare[:whole], spare[n:])
		dense.Join(f.result[n*i+whole:], spare[whole:n], spare[n+whole:])
	}
}

// Apply writes V·diag(weights)·Vᴴ·ψ to a row of dst for each row ψ of states.
func (s *Solver) Apply(dst []complex128, system System, weights []complex128, states cblas128.General) error {
	n := len(weights)
	vectors := system.Vectors.Slice(0, 0, n, dense.Pad(n))
	if system.Deferred {
		vectors = vectors.Part(0)
	}
	for slab := 0; slab*slabRows < states.Rows && s.Err() == nil; slab++ {
		lo, hi := parallel.Chunk(states.Rows, slabRows, slab)
		padded, coefficients := s.scratch.first.Matrix(hi-lo, vectors.Cols, true), s.scratch.second.Matrix(hi-lo, n, true)
		psi := padded.Slice(0, 0, hi-lo, n)
		clear(padded.Data)
		for i := range psi.Rows {
			dense.Split(psi.Row(i, 0), psi.Row(i, 1), states.Data[(lo+i)*states.Stride:])
		}
		if system.Deferred {
			s.transform.toTridiagonal(&s.reduction, padded)
		}
		s.Mul(coefficients, dense.Set, padded.N(), vectors.H())
		for i := range psi.Rows {
			re, im := coefficients.Row(i, 0), coefficients.Row(i, 1)
			for k, weight := range weights {
				x := weight * complex(re[k], im[k])
				re[k], im[k] = real(x), imag(x)
			}
		}
		s.Mul(padded, dense.Set, coefficients.N(), vectors.N())
		if system.Deferred {
			s.transform.fromTridiagonal(&s.reduction, padded)
		}
		for i := range psi.Rows {
			dense.Join(dst[(lo+i)*n:], psi.Row(i, 0), psi.Row(i, 1))
		}
	}
	return s.Err()
}
