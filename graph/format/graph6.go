package format

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// nauty's formats pack six bits into each byte, highest first, plus this bias.
const bias = 63

// decodeOrder splits N(n), of 1, 4 or 8 bytes, from the front of a line.
func decodeOrder(line []byte) (n int64, rest []byte, err error) {
	for i, c := range line {
		if c-bias > 63 {
			return 0, nil, fmt.Errorf("expected a character from ? to ~, found %q", line[i:i+1])
		}
	}
	skip, digits := 0, 1
	if len(line) > 1 && line[0] == '~' && line[1] == '~' {
		skip, digits = 2, 6
	} else if len(line) > 0 && line[0] == '~' {
		skip, digits = 1, 3
	}
	if len(line) < skip+digits {
		return 0, nil, errors.New("expected the number of vertices, found the end of the line")
	}
	for _, c := range line[skip : skip+digits] {
		n = n<<6 | int64(c-bias)
	}
	return n, line[skip+digits:], nil
}

// checkBits checks that body is just long enough for that many bits.
func checkBits(body []byte, count int64) error {
	if want := (count + 5) / 6; int64(len(body)) != want {
		return fmt.Errorf("expected %d characters after the number of vertices, found %d", want, len(body))
	}
	return nil
}

// decodeGraph6 reads the upper triangle, column by column. That order fills
// every row in ascending order, so nothing needs sorting.
func decodeGraph6(n int, body []byte) *graph.Graph {
	// next[v+1] starts as the first slot of row v and ends as that of row v+1.
	next := make([]int, n+2)
	eachGraph6Edge(n, body, func(u, v int) {
		next[u+2]++
		next[v+2]++
	})
	for v := 2; v < len(next); v++ {
		next[v] += next[v-1]
	}
	heads := make([]int32, next[n+1])
	eachGraph6Edge(n, body, func(u, v int) {
		heads[next[u+1]], heads[next[v+1]] = int32(v), int32(u)
		next[u+1]++
		next[v+1]++
	})
	rows := csr.Rows{Offsets: next[:n+1], Heads: heads}
	return seal(&csr.Data{N: n, M: len(heads) / 2, Out: rows, In: rows})
}

func eachGraph6Edge(n int, body []byte, visit func(u, v int)) {
	v, columnStart := 1, 0
	for i, c := range body {
		for set := bits.Reverse8(c-bias) >> 2; set != 0; set &= set - 1 {
			at := 6*i + bits.TrailingZeros8(set)
			for at >= columnStart+v {
				columnStart += v
				v++
			}
			if v < n {
				visit(at-columnStart, v)
			}
		}
	}
}

func seal(d *csr.Data) *graph.Graph {
	g := graph.Graph(csr.Seal(d))
	return &g
}
