package family

import (
	"fmt"

	"github.com/qwbench/qwbench/graph"
)

// Paley joins the elements of the field of order q whose difference is a
// square. q must be a prime power that is 1 modulo 4. For a prime q, vertex v
// is the residue v; for q = pᵏ its digits in base p are a polynomial's
// coefficients.
func Paley(q int) (*graph.Graph, error) {
	refusal := fmt.Errorf("the order must be a prime power that is 1 modulo 4, such as 5, 9, 13, 17, 25 or 29, not %d", q)
	if q < 5 || q%4 != 1 {
		return nil, refusal
	}
	b, err := start(float64(q), float64(q)*float64(q-1)/4)
	if err != nil {
		return nil, err
	}
	f, ok := newGalois(q)
	if !ok {
		return nil, refusal
	}
	powers := f.primitivePowers()
	for u := range q {
		for i := 0; i < len(powers); i += 2 {
			if v := f.addMultiple(u, 1, powers[i]); u < v {
				b.AddEdge(u, v)
			}
		}
	}
	return b.Build()
}

// galois is the field of order q = pᵏ, as polynomials in x of degree below k.
type galois struct{ p, q int }

func newGalois(q int) (f galois, isPrimePower bool) {
	p := 2
	for q%p != 0 {
		p++
	}
	power := p
	for power < q {
		power *= p
	}
	return galois{p, q}, power == q
}

// addMultiple returns a + c·b, for c below p.
func (f galois) addMultiple(a, c, b int) int {
	sum := 0
	for place := 1; place < f.q; place *= f.p {
		sum += (a/place%f.p + c*(b/place%f.p)) % f.p * place
	}
	return sum
}

// primitivePowers returns 1, x, x², …, x^(q−2) under the first rule xᵏ = r for
// which these are all distinct. That rule is a primitive polynomial, and the
// even powers are the squares.
func (f galois) primitivePowers() []int {
	top := f.q / f.p
	for r := 1; ; r++ {
		powers := []int{1}
		for len(powers) < f.q {
			last := powers[len(powers)-1]
			next := f.addMultiple(last%top*f.p, last/top, r)
			if next == 1 {
				break
			}
			powers = append(powers, next)
		}
		if len(powers) == f.q-1 {
			return powers
		}
	}
}
