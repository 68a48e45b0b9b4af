package sweep

import (
	"maps"
	"slices"
	"sync"
)

// mostHeld bounds, in words of memory, the records that wait for a slow one
// before them. Past it, workers wait too.
const mostHeld = 4 << 20

// outbox passes records to emit one at a time, and in sequence if ordered.
type outbox struct {
	emit    func(Record) error
	ordered bool

	mutex    sync.Mutex
	room     sync.Cond
	held     map[int]Record
	heldSize int
	emitted  int
	released bool
	err      error // once emit has failed it is not called again
}

func newOutbox(emit func(Record) error, ordered bool) *outbox {
	o := &outbox{emit: emit, ordered: ordered, held: map[int]Record{}}
	o.room.L = &o.mutex
	return o
}

func sizeOf(r Record) int { return 32 + len(r.Mapping) }

func (o *outbox) put(sequence int, r Record) error {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.ordered && sequence != o.emitted {
		o.held[sequence] = r
		o.heldSize += sizeOf(r)
		for o.heldSize > mostHeld && !o.released {
			o.room.Wait()
		}
		return o.err
	}
	for ready := true; ready && o.send(r); {
		if r, ready = o.held[o.emitted]; ready {
			delete(o.held, o.emitted)
			o.heldSize -= sizeOf(r)
		}
	}
	o.room.Broadcast()
	return o.err
}

func (o *outbox) send(r Record) bool {
	if o.err == nil {
		o.err = o.emit(r)
		o.emitted++
	}
	return o.err == nil
}

// release lets waiting workers go, when the record that they wait for will
// never come.
func (o *outbox) release() {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.released = true
	o.room.Broadcast()
}

// flush emits what is still held, once the workers have ended.
func (o *outbox) flush() error {
	for _, sequence := range slices.Sorted(maps.Keys(o.held)) {
		o.send(o.held[sequence])
	}
	return o.err
}
