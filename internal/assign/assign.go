// Package assign solves the linear assignment problem.
package assign

import (
	"context"
	"math"
)

// Cheapest gives each row of a row-major matrix of finite costs its own column,
// so that the total is least. There must be no more rows than columns. Among
// equally cheap columns, a free one with the lowest index goes first.
//
// It is the Hungarian algorithm in its shortest-augmenting-path form, in
// O(rows²·columns).
func Cheapest(ctx context.Context, cost []float64, rows, columns int) ([]int, error) {
	const none = -1
	columnOf, rowOf := make([]int, rows), make([]int, columns)
	for c := range rowOf {
		rowOf[c] = none
	}
	price := make([]float64, columns) // the columns' dual variables
	distance, cameFrom := make([]float64, columns), make([]int, columns)
	settled := make([]bool, columns)

	for start := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for c := range distance {
			distance[c], settled[c] = math.Inf(1), false
		}
		// Dijkstra's search for a free column, on costs reduced by the prices.
		nearest := none
		for row, offset := start, 0.0; row != none; {
			nearest = none
			for c, x := range cost[row*columns : (row+1)*columns] {
				if settled[c] {
					continue
				}
				if d := offset + x - price[c]; d < distance[c] {
					distance[c], cameFrom[c] = d, row
				}
				if nearest == none || distance[c] < distance[nearest] ||
					distance[c] == distance[nearest] && rowOf[c] == none && rowOf[nearest] != none {
					nearest = c
				}
			}
			settled[nearest] = true
			if row = rowOf[nearest]; row != none {
				offset = distance[nearest] - (cost[row*columns+nearest] - price[nearest])
			}
		}
		for c := range price {
			if settled[c] {
				price[c] += distance[c] - distance[nearest]
			}
		}
		for c, row := nearest, none; row != start; {
			row = cameFrom[c]
			rowOf[c], columnOf[row], c = row, c, columnOf[row]
		}
	}
	return columnOf, nil
}
