// Package footprint keeps matches that run side by side from exhausting memory
// together. Each checks only that it would fit alone.
package footprint

import (
	"sync"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
)

// A Method knows about how many bytes it needs for a pair of graphs like g.
type Method struct {
	iso.Method
	Bytes func(g *graph.Graph) float64
}

// A Budget is the memory that the matches of a sweep share.
type Budget struct {
	limit float64

	mutex   sync.Mutex
	room    sync.Cond
	used    float64
	holders int
}

// NewBudget returns a budget of that many bytes.
func NewBudget(bytes float64) *Budget {
	b := &Budget{limit: bytes}
	b.room.L = &b.mutex
	return b
}

// Requests below this size are granted unseen, to keep the lock off small pairs.
const negligible = 1 << 20

// Take waits until there is room for m to match g, or until it would run alone.
// It waits only for running matches, so it ends soon after their context does.
func (b *Budget) Take(m iso.Method, g *graph.Graph) (release func()) {
	bytes := 0.0
	if known, ok := m.(Method); ok {
		bytes = known.Bytes(g)
	}
	if bytes < negligible {
		return func() {}
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for b.holders > 0 && b.used+bytes > b.limit {
		b.room.Wait()
	}
	b.used, b.holders = b.used+bytes, b.holders+1
	return func() {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.used, b.holders = b.used-bytes, b.holders-1
		b.room.Broadcast()
	}
}
