package eigen

import (
	"math"
	"sync/atomic"

	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/parallel"
)

// secular solves diag(d) + ρ·zzᵀ for distinct d and z without zeros. Its
// eigenvalues are the roots of f(λ) = 1 + Σ ρzᵢ²/(dᵢ − λ), one above each pole.
//
// A root is held as an offset from the nearer pole, so its distance to every pole
// has a small relative error. The eigenvectors come from the z for which the
// computed roots are exact (Gu and Eisenstat), which makes them orthogonal.
type secular struct {
	engine *dense.Engine
	k      int

	poles, weights, z []float64 // d, ρz² and z, in the order of the eigenvectors' entries
	sorted            []float64 // the poles, ascending
	sortedWeights     []float64
	origins, offsets  []float64 // of the roots, ascending
	totalWeight       float64

	vectors dense.Matrix
	failed  atomic.Bool
	storage dense.Buffer
}

const (
	// rootsTogether are improved in turn, so that their latencies overlap.
	rootsTogether = 16

	// maxRootSteps allows for halving an offset down to the least possible, which
	// is about ε³. A root takes about three steps.
	maxRootSteps = 400

	// farPole pads the poles, with no weight.
	farPole = 0x1p200
)

func (s *secular) reset(k int) {
	width := dense.Pad(k)
	data := s.storage.Floats(7 * width)
	for i, list := range [...]*[]float64{&s.poles, &s.weights, &s.z, &s.sorted, &s.sortedWeights, &s.origins, &s.offsets} {
		*list = data[i*width:][:width]
	}
	for i := k; i < width; i++ {
		s.poles[i], s.weights[i], s.z[i] = farPole, 0, 0
	}
	s.k, s.totalWeight = k, 0
}

// setTerm sets term i, whose pole has the given rank.
func (s *secular) setTerm(i, rank int, pole, z, rho float64) {
	weight := rho * z * z
	s.poles[i], s.weights[i], s.z[i] = pole, weight, z
	s.sorted[rank], s.sortedWeights[rank] = pole, weight
	s.totalWeight += weight
}

// solve writes the eigenvalues, ascending, and the eigenvectors in rows.
func (s *secular) solve(e *dense.Engine, values []float64, vectors dense.Matrix) error {
	s.engine, s.vectors = e, vectors
	s.failed.Store(false)
	tasks, work := parallel.Chunks(s.k, rootsTogether), s.k*s.k
	dense.Each(e, tasks, 32*work, s, (*secular).findRoots)
	if s.failed.Load() {
		return ErrNoConvergence
	}
	dense.Each(e, tasks, 16*work, s, (*secular).refit)
	dense.Each(e, tasks, 16*work, s, (*secular).formVectors)
	for j := range values {
		values[j] = s.origins[j] + s.offsets[j]
	}
	return e.Err()
}

// A search is the state of one root. All positions are offsets from its origin.
type search struct {
	root         int
	other        float64 // the pole on the root's other side, or 0 above the last pole
	below, above float64 // a bracket

	left, leftSlope, right, rightSlope float64 // f − 1 and f′, from the poles on each side
}

func (s *secular) findRoots(_, task int) {
	var storage [rootsTogether]search
	lo, hi := parallel.Chunk(s.k, rootsTogether, task)
	open := storage[:hi-lo]
	for i := range open {
		j := lo + i
		open[i].root, s.origins[j], s.offsets[j] = j, s.sorted[j], s.totalWeight
		if j+1 < s.k {
			s.offsets[j] = (s.sorted[j+1] - s.sorted[j]) / 2
		}
	}
	s.evaluate(open)
	for i := range open {
		s.guess(&open[i])
	}
	for range maxRootSteps {
		s.evaluate(open)
		count := 0
		for i := range open {
			if !s.improve(&open[i]) {
				open[count] = open[i]
				count++
			}
		}
		if open = open[:count]; count == 0 {
			return
		}
	}
	s.failed.Store(true)
}

func (s *secular) evaluate(open []search) {
	for i := range open {
		t := &open[i]
		t.left, t.leftSlope, t.right, t.rightSlope = s.engine.Kernels.SecularSums(s.poles, s.weights, s.origins[t.root], s.offsets[t.root])
	}
}

// guess chooses the origin from the sign of f midway between two poles, and takes
// the root of those two terms plus a constant.
func (s *secular) guess(t *search) {
	j := t.root
	half, f := s.offsets[j], 1+t.left+t.right
	if j+1 == s.k {
		t.above = 2 * half
		return
	}
	near, far := s.sortedWeights[j], s.sortedWeights[j+1]
	constant := f + (near-far)/half
	if f < 0 {
		s.origins[j], near, far, half = s.sorted[j+1], far, near, -half
	}
	t.other, t.below, t.above = 2*half, min(0, 2*half), max(0, 2*half)
	s.offsets[j] = half * min(1, 2*twoPoleRoot(constant*t.other, near, far))
}

// twoPoleRoot solves c − near/x + far/(1 − x) = 0 in (0, 1), without cancellation.
func twoPoleRoot(c, near, far float64) float64 {
	b, difference := c+near+far, c+far-near
	root := math.Sqrt(difference*difference + 4*near*far)
	if b >= 0 {
		return 2 * near / (b + root)
	}
	return (b - root) / (2 * c)
}

// improve takes a step of Li's "middle way", which fits one pole to each side of
// f, and reports whether the root is found.
func (s *secular) improve(t *search) bool {
	x, f := s.offsets[t.root], 1+t.left+t.right
	noise := roundoff * (4*(1+t.right-t.left) + math.Abs(x)*(t.leftSlope+t.rightSlope))
	if math.Abs(f) <= noise {
		return true
	}
	if f < 0 {
		t.below = x
	} else {
		t.above = x
	}
	nearSlope, farSlope, toFar := t.leftSlope, t.rightSlope, t.other-x
	if x < 0 {
		nearSlope, farSlope = farSlope, nearSlope
	}
	constant := f + x*nearSlope - toFar*farSlope
	var next float64
	if t.other == 0 {
		next = x * x * nearSlope / constant
	} else {
		next = t.other * twoPoleRoot(constant*t.other, x*x*nearSlope, toFar*toFar*farSlope)
	}
	// No pole is much nearer than the origin, so a step of relative size h leaves
	// an error of about h².
	found := math.Abs(next-x) <= 0x1p-28*math.Abs(x)
	if !found && !(t.below < next && next < t.above) {
		next = (t.below + t.above) / 2
		found = next == t.below || next == t.above
	}
	s.offsets[t.root] = next
	return found
}

// refit replaces z, up to a common factor, by Löwner's formula.
func (s *secular) refit(_, task int) {
	lo, hi := parallel.Chunk(s.k, rootsTogether, task)
	s.engine.Kernels.Loewner(s.weights[lo:dense.Pad(hi)], s.poles[lo:], s.sorted, s.origins, s.offsets[:s.k])
	for i := lo; i < hi; i++ {
		s.z[i] = math.Copysign(math.Sqrt(s.weights[i]), s.z[i])
	}
}

func (s *secular) formVectors(_, task int) {
	lo, hi := parallel.Chunk(s.k, rootsTogether, task)
	for j := lo; j < hi; j++ {
		s.engine.Kernels.SecularVector(s.vectors.Data[j*s.vectors.Stride:][:len(s.poles)], s.poles, s.z, s.origins[j], s.offsets[j])
	}
}
