package iso

import (
	"context"

	"github.com/qwbench/qwbench/internal/parallel"
)

// pushLeaf completes the borders, and reports whether no pivot was zero.
func (m *marked[T]) pushLeaf() bool {
	return m.marks[0] < 0 || m.depth > m.settled || m.push(gadgetAt(0), m.marks[0])
}

// lastReading returns one reading of the signature in O(n): that with the loop
// on the newest gadget, which is the leaf if there is one.
func (m *marked[T]) lastReading() (reading, error) {
	if !m.pushLeaf() {
		return reading{}, errZeroPivot
	}
	last := m.n + m.depth - 1
	if !m.invertPivots(last, last+1) {
		return reading{}, errZeroPivot
	}
	return m.read(&m.workspaces[0], last), nil
}

// invertPivots finds 1/(1 − R′[v,v]) for a range of the representatives.
func (m *marked[T]) invertPivots(first, end int) bool {
	for i := first; i < end; i++ {
		m.pivots[i] = m.sub(m.one, m.diagonal(m.representative(i)))
	}
	return m.invert(m.inverses[first:end], m.pivots[first:end])
}

// signature reads the marked graph's walk with a unit loop on each vertex in
// turn, in O(n²). The result is valid until the marks change.
func (m *marked[T]) signature(ctx context.Context) (*signature, error) {
	if m.current {
		return &m.loops, nil
	}
	if !m.pushLeaf() {
		return nil, errZeroPivot
	}

	// The vertices of a gadget are alike, so its first stands for them all.
	distinct := m.n + m.depth
	if !m.invertPivots(0, distinct) {
		return nil, errZeroPivot
	}
	if len(m.readings) < distinct {
		m.readings = make([]reading, m.n+len(m.borders))
	}
	if err := m.readAll(ctx, distinct); err != nil {
		return nil, err
	}

	m.loops.reset()
	for _, r := range m.readings[:m.n] {
		m.loops.add(r)
	}
	for j := range m.depth {
		for range m.borders[j].size {
			m.loops.add(m.readings[m.n+j])
		}
	}
	m.loops.sort()
	m.current = true
	return &m.loops, nil
}

// representative lists the original vertices and then the first of each gadget.
func (m *marked[T]) representative(i int) int {
	if i < m.n {
		return i
	}
	return m.borders[i-m.n].first
}

// readAll fills in the first count readings.
func (m *marked[T]) readAll(ctx context.Context, count int) error {
	const chunk = 32
	if len(m.workspaces) > 1 {
		return parallel.For(ctx, len(m.workspaces), parallel.Chunks(count, chunk), func(worker, c int) error {
			for i, end := parallel.Chunk(count, chunk, c); i < end; i++ {
				m.readings[i] = m.read(&m.workspaces[worker], i)
			}
			return nil
		})
	}
	for i := range count {
		if i%chunk == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		m.readings[i] = m.read(&m.workspaces[0], i)
	}
	return nil
}

// read digests the walk with a loop on v, the i-th representative. With
// r = R′·1, its amplitudes are r + R′[:,v]·r[v]/(1 − R′[v,v]).
func (m *marked[T]) read(w *workspace[T], i int) reading {
	v, right := m.representative(i), m.top().right
	column := w.column[:m.width]
	if v < m.n {
		clear(column[copy(column, m.column(v)):])
	} else {
		clear(column)
		b := &m.borders[i-m.n]
		offDiagonal := m.sub(column[v], m.mul(b.p, b.share))
		for u := v; u < v+b.size; u++ {
			column[u] = offDiagonal
		}
		column[v] = m.add(offDiagonal, b.p)
	}

	alpha := m.mul(right[v], m.inverses[i])
	w.coefficients[m.depth], w.vectors[m.depth] = alpha, column
	for j := range m.depth {
		b := &m.borders[j]
		w.coefficients[j], w.vectors[j] = m.mul(alpha, m.mul(b.sigma, b.row[v])), b.column
	}
	amplitudes := w.amplitudes[:m.width]
	m.combine(amplitudes, right, w.coefficients[:m.depth+1], w.vectors)
	return m.digest(amplitudes)
}
