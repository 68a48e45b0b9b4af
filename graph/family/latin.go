package family

import (
	"fmt"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
)

// LatinSquare joins the cells of a Latin square that share a row, a column or
// a symbol, with vertex = row·n + column. The symbols are 0 to n−1. The graph
// is strongly regular.
func LatinSquare(square [][]int) (*graph.Graph, error) {
	n := len(square)
	inColumn := make([]bool, n*n)
	for r, row := range square {
		if len(row) != n {
			return nil, fmt.Errorf("not a Latin square: row %d has %d cells, not %d", r, len(row), n)
		}
		inRow := make([]bool, n)
		for c, symbol := range row {
			if symbol < 0 || symbol >= n || inRow[symbol] || inColumn[c*n+symbol] {
				return nil, fmt.Errorf("not a Latin square: %d in row %d, column %d is repeated or out of range", symbol, r, c)
			}
			inRow[symbol], inColumn[c*n+symbol] = true, true
		}
	}
	vertices, edges := latinSize(n)
	return where(vertices, edges, func(u, v int) bool {
		return u/n == v/n || u%n == v%n || square[u/n][u%n] == square[v/n][v%n]
	})
}

func latinSize(n int) (vertices, edges float64) {
	vertices = float64(n) * float64(n)
	return vertices, vertices * 3 * float64(n-1) / 2
}

// Latin is LatinSquare of the addition table modulo n.
func Latin(n int) (*graph.Graph, error) {
	return latinFromRows(n, func(above [][]int) []int {
		row := make([]int, n)
		for c := range row {
			row[c] = (len(above) + c) % n
		}
		return row
	})
}

// RandomLatin is LatinSquare of a square that is filled in row by row at
// random. Every square can occur, though not with equal probability.
func RandomLatin(n int, seed uint64) (*graph.Graph, error) {
	rng := newRand(seed)
	return latinFromRows(n, func(above [][]int) []int { return randomRow(rng, n, above) })
}

func latinFromRows(n int, next func(above [][]int) []int) (*graph.Graph, error) {
	if err := atLeast("the order of a Latin square", n, 1); err != nil {
		return nil, err
	}
	if _, err := start(latinSize(n)); err != nil {
		return nil, err
	}
	var square [][]int
	for range n {
		square = append(square, next(square))
	}
	return LatinSquare(square)
}

// randomRow matches columns with the symbols that they lack, by augmenting
// paths in random order. Hall's theorem says that this always succeeds.
func randomRow(rng *rand.Rand, n int, above [][]int) []int {
	used := make([]bool, n*n)
	for _, row := range above {
		for c, symbol := range row {
			used[c*n+symbol] = true
		}
	}
	row := make([]int, n)
	holder := make([]int, n) // the column that has each symbol, plus 1
	visited := make([]bool, n)
	var assign func(c int) bool
	assign = func(c int) bool {
		for _, symbol := range rng.Perm(n) {
			if used[c*n+symbol] || visited[symbol] {
				continue
			}
			visited[symbol] = true
			if holder[symbol] == 0 || assign(holder[symbol]-1) {
				row[c], holder[symbol] = symbol, c+1
				return true
			}
		}
		return false
	}
	for _, c := range rng.Perm(n) {
		clear(visited)
		assign(c)
	}
	return row
}
