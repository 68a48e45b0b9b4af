package vf2pp

// queue is a binary heap of vertices whose priorities can rise. It is raised
// once for each edge, which is too often for the calls of container/heap.
type queue struct {
	heap  []entry // from index 1
	index []int32 // by vertex; 0 if absent
}

type entry struct {
	priority uint64
	vertex   int32
}

func newQueue(n int) queue { return queue{make([]entry, 1, n+1), make([]int32, n)} }

func (q *queue) has(v int32) bool { return q.index[v] != 0 }

func (q *queue) push(v int32, priority uint64) {
	q.heap = append(q.heap, entry{})
	q.siftUp(len(q.heap)-1, entry{priority, v})
}

func (q *queue) raise(v int32, by uint64) {
	at := int(q.index[v])
	q.siftUp(at, entry{q.heap[at].priority + by, v})
}

// pop removes a vertex of the highest priority.
func (q *queue) pop() int32 {
	end := len(q.heap) - 1
	top, last, at := q.heap[1].vertex, q.heap[end], 1
	for child := 2; child < end; at, child = child, 2*child {
		if child+1 < end && q.heap[child+1].priority > q.heap[child].priority {
			child++
		}
		if q.heap[child].priority <= last.priority {
			break
		}
		q.put(at, q.heap[child])
	}
	q.put(at, last)
	q.heap, q.index[top] = q.heap[:end], 0
	return top
}

func (q *queue) siftUp(at int, e entry) {
	for ; at > 1 && q.heap[at/2].priority < e.priority; at /= 2 {
		q.put(at, q.heap[at/2])
	}
	q.put(at, e)
}

func (q *queue) put(at int, e entry) { q.heap[at], q.index[e.vertex] = e, int32(at) }
