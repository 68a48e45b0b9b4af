package field

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

var bigP = new(big.Int).SetUint64(P)

func toBig(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

func fromBig(x *big.Int) uint64 { return x.Mod(x, bigP).Uint64() }

// extremes are the elements that put carries and delayed reductions under most strain.
var extremes = []uint64{0, 1, 2, P - 1, P - 2, 1 << 60, 1<<60 - 1, 1<<30 - 1, 1 << 30, 1<<31 - 1, 1 << 31, 1<<32 - 1, 1 << 32, P - 1<<30, P - 1<<31,
	1<<60 - 1<<30, 1<<60 - 1<<30 - 1, 1<<60 + 1<<30, 1<<60 - 3<<30}

// elements returns a mixture of random and extreme elements.
func elements(rng *rand.Rand, n int) []uint64 {
	x := make([]uint64, n)
	for i := range x {
		if x[i] = Random(rng); rng.IntN(4) == 0 {
			x[i] = extremes[rng.IntN(len(extremes))]
		}
	}
	return x
}

func TestScalarsAgreeWithBig(t *testing.T) {
	values := append(elements(rand.New(rand.NewPCG(1, 1)), 60), extremes...)
	for _, a := range values {
		for _, b := range values {
			x, y, z := toBig(a), toBig(b), new(big.Int)
			got := []uint64{Add(a, b), Sub(a, b), Mul(a, b), Neg(a), Reduce(a<<3 | b&7)}
			want := []uint64{
				fromBig(z.Add(x, y)), fromBig(z.Sub(x, y)), fromBig(z.Mul(x, y)), fromBig(z.Neg(x)), (a<<3 | b&7) % P,
			}
			if !slices.Equal(got, want) {
				t.Fatalf("a = %d, b = %d: got %v, want %v", a, b, got, want)
			}
		}
	}
}

func TestInverses(t *testing.T) {
	x := append(elements(rand.New(rand.NewPCG(2, 2)), 100), extremes...)
	all := make([]uint64, len(x))
	if InvAll(all, x) {
		t.Error("InvAll did not report the zero")
	}
	for i, v := range x {
		var want uint64
		if v != 0 {
			want = new(big.Int).ModInverse(toBig(v), bigP).Uint64()
		}
		if Inv(v) != want || all[i] != want {
			t.Fatalf("1/%d: Inv gives %d and InvAll %d, want %d", v, Inv(v), all[i], want)
		}
	}
	if !InvAll(all, []uint64{1, 2, P - 1}) {
		t.Error("InvAll reported a zero where there is none")
	}
}

func TestFromFloatIsTheRationalNumber(t *testing.T) {
	for _, x := range []float64{0, 1, -1, 0.1, -2.5, 1e-6, 1e300, 5e-324, 1 << 61, 123456789} {
		r := new(big.Rat).SetFloat64(x)
		want := new(big.Int).ModInverse(r.Denom(), bigP)
		if got := FromFloat(x); got != fromBig(want.Mul(want, r.Num())) {
			t.Errorf("FromFloat(%g) = %d, want %d", x, got, want)
		}
	}
}
