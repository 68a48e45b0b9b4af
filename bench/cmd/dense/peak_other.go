//go:build !amd64

package main

// peakLoop has no loop to offer: plain Go does not reach the vector units.
func peakLoop() (loop func(rounds int), operations int) { return nil, 0 }
