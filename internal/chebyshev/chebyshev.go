// Package chebyshev expands the propagator in Chebyshev polynomials. With the
// spectrum of H within r of c, the Jacobi–Anger identity gives
//
//	exp(−iHt) = exp(−ict) · Σₖ (2 − δₖ₀) (−i)ᵏ Jₖ(rt) Tₖ((H − c)/r).
//
// Every Tₖ has norm at most 1 there, so dropping the terms from K on changes a
// unit state by at most 2·Σ |Jₖ(rt)| over k ≥ K.
package chebyshev

import (
	"fmt"
	"math"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
)

// MaxArgument is the largest radius·|t| of one expansion, which has about that
// many terms. A longer time must be split into steps.
const MaxArgument = 1e7

// leastTolerance keeps the Bessel recurrence from overflowing.
const leastTolerance = 1e-100

// Exp returns the series of exp(−iHt) for each time, for any Hermitian H with
// its spectrum in the interval. Truncation changes a state by at most
// tolerance times its norm.
func Exp(spectrum Interval, times []float64, tolerance float64) (backend.Series, error) {
	if !(tolerance >= leastTolerance) {
		return backend.Series{}, fmt.Errorf("the tolerance is %v: it must be at least %g", tolerance, leastTolerance)
	}
	series := backend.Series{Center: spectrum.Center(), Radius: spectrum.Radius()}
	terms := 0.0
	for _, t := range times {
		x := math.Abs(series.Radius * t)
		if !(x <= MaxArgument) || math.IsInf(series.Center*t, 0) {
			return backend.Series{}, fmt.Errorf("time %v is out of reach of one Chebyshev expansion over the spectrum [%v, %v]: "+
				"half its width times the time must be at most %g", t, spectrum.Low, spectrum.High, MaxArgument)
		}
		terms += x + 1
	}
	if err := memory.Fits(16*terms, "the Chebyshev expansion of %d times", len(times)); err != nil {
		return backend.Series{}, err
	}
	for _, t := range times {
		series.Coefficients = append(series.Coefficients, coefficients(series.Center*t, series.Radius*t, tolerance))
	}
	if series.Radius < 1e-300 && series.Terms() <= 1 {
		series.Radius = 1 // constants do not depend on it, and backends divide by it
	}
	return series, nil
}

// coefficients expands exp(−i(angle + xy)) in Tₖ(y).
func coefficients(angle, x, tolerance float64) []complex128 {
	// The orders that bessel leaves out take a negligible part of the tolerance.
	dropped := min(tolerance/1024, 1e-20)
	j := bessel(math.Abs(x), Terms(x, dropped))
	for len(j) > 1 && dropped+2*math.Abs(j[len(j)-1]) <= tolerance {
		dropped += 2 * math.Abs(j[len(j)-1])
		j = j[:len(j)-1]
	}
	sin, cos := math.Sincos(angle)
	phase, turn := complex(cos, -sin), complex(0, -math.Copysign(1, x))
	c := make([]complex128, len(j))
	for k := range c {
		c[k] = phase * complex(2*j[k], 0)
		phase *= turn
	}
	c[0] /= 2
	return c
}

// Terms returns a number of terms that is enough for the tolerance at
// x = radius·t. It suits cost estimates: Exp uses at most a few fewer.
func Terms(x, tolerance float64) int {
	x = math.Abs(x)
	if !(x < 1e15) {
		return math.MaxInt
	}
	// The bound falls with the order, so double and then bisect.
	enough := func(k int) bool { return logTail(x, float64(k)) <= math.Log(tolerance) }
	low, step := int(x), 1
	for !enough(low+step) && step < 1<<30 {
		low, step = low+step, 2*step
	}
	for step /= 2; step > 0; step /= 2 {
		if !enough(low + step) {
			low += step
		}
	}
	return low + 1
}

// logTail returns the logarithm of a bound on 2·Σ |Jₘ(x)| over m ≥ k > x.
//
// Kapteyn's inequality is |Jₘ(x)| ≤ exp f(m), with f(m) = √(m² − x²) − m·α(m)
// and α(m) = arcosh(m/x). As f′ = −α falls, the tail is below a geometric
// series of ratio exp(−α(k)).
func logTail(x, k float64) float64 {
	alpha := math.Acosh(k / x)
	return math.Ln2 + math.Sqrt((k-x)*(k+x)) - k*alpha - math.Log(-math.Expm1(-alpha))
}

// bessel returns Jₖ(x) for k < count, given that the rest are negligible. It
// is Miller's algorithm: the recurrence is stable downwards from any start,
// and J₀ + 2·Σ J₂ₖ = 1 sets the scale.
func bessel(x float64, count int) []float64 {
	j := make([]float64, count+1)
	j[count-1] = 1e-150 // the values grow by about 1/tolerance
	sum := 0.0
	for k := count - 1; k > 0; k-- {
		j[k-1] = 2*float64(k)/x*j[k] - j[k+1]
		if k%2 == 0 {
			sum += 2 * j[k]
		}
	}
	sum += j[0]
	for k := range j {
		j[k] /= sum
	}
	return j[:count]
}
