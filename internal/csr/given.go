package csr

import (
	"errors"
	"slices"
)

// Given returns an error if any of the graphs is nil. Nil is what a failed read
// returns, so it must not pass for the graph with no vertices.
func Given[G ~struct{ data *Data }](graphs ...*G) error {
	if slices.Contains(graphs, nil) {
		return errors.New("a graph is nil")
	}
	return nil
}
