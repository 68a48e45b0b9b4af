//go:build cuda

package cuda

import (
	"errors"
	"math/bits"
	"slices"
	"sync/atomic"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
)

// A buffer is one allocation on a device.
type buffer struct {
	address cu.DevicePtr
	size    int
}

// A store is data that outlives its batch: eigenvectors, or a sparse matrix.
// It stays on the device unless memory runs short, when it moves to the host.
type store struct {
	buffer
	used  int    // bytes of the buffer
	host  []byte // not nil once it has moved
	spans int    // owners that have not yet released their part
}

// A span is one owner's part of a store. Only the device's thread looks inside.
type span struct {
	store        *store // nil before it is filled, and after it is released
	offset, size int
}

// A pool manages a device's memory. Buffers are reused, because allocating and
// freeing make the device wait; one stream orders all their uses.
type pool struct {
	stream   cu.Stream
	capacity atomic.Int64 // the most bytes to hold; callers read it to size their tasks
	held     int          // bytes in the three lists

	scratch []buffer // in use by the current batch
	idle    []buffer
	stores  []*store // on the device, oldest first
}

func (p *pool) open(stream cu.Stream) error {
	p.stream = stream
	return p.measure()
}

// measure sets the capacity from what is free now. A tenth is left to the
// libraries, which allocate for themselves.
func (p *pool) measure() error {
	free, _, err := cu.MemInfo()
	if err != nil {
		return nv.Wrap("cuMemGetInfo", err)
	}
	p.capacity.Store((free + int64(p.held)) / 10 * 9)
	return nil
}

// batchBytes is the memory to plan a batch for. Stores get the other half.
func (p *pool) batchBytes() int { return min(maxBatchBytes, int(p.capacity.Load()/2)) }

// alloc sets each address to a scratch buffer of the size that follows it. The
// buffers last until recycle.
func (p *pool) alloc(wants ...want) error {
	for _, w := range wants {
		b, err := p.take(roundUp(w.size))
		if err != nil {
			return err
		}
		p.scratch = append(p.scratch, b)
		*w.address = b.address
	}
	return nil
}

// A want is a buffer's size, and where to put its address.
type want struct {
	address *cu.DevicePtr
	size    int
}

// roundUp adds at most an eighth, so that batches of like size share buffers.
func roundUp(size int) int {
	step := max(256, 1<<bits.Len(uint(size))/16)
	return max(1, (size+step-1)/step) * step
}

// take returns the idle buffer that fits best, or else a new one.
func (p *pool) take(size int) (buffer, error) {
	best, idle := -1, 0
	for i, b := range p.idle {
		idle += b.size
		if size <= b.size && b.size <= size+size/2 && (best < 0 || b.size < p.idle[best].size) {
			best = i
		}
	}
	if best >= 0 {
		b := p.idle[best]
		p.idle = slices.Delete(p.idle, best, best+1)
		return b, nil
	}
	if idle <= 2*maxBatchBytes {
		if b, err := p.create(size); !errors.Is(err, cu.OutOfMemory) {
			return b, err
		}
	}
	if err := p.shrink(); err != nil {
		return buffer{}, err
	}
	return p.create(size)
}

func (p *pool) create(size int) (buffer, error) {
	if int64(p.held+size) > p.capacity.Load() {
		return buffer{}, cu.OutOfMemory
	}
	address, err := cu.MemAlloc(int64(size))
	if err != nil {
		return buffer{}, nv.Wrap("cuMemAlloc", err)
	}
	p.held += size
	return buffer{address, size}, nil
}

// recycle makes the batch's scratch buffers idle.
func (p *pool) recycle() {
	p.idle = append(p.idle, p.scratch...)
	p.scratch = p.scratch[:0]
}

// shrink frees the idle buffers, and looks again at what other programs have left.
func (p *pool) shrink() error { return errors.Join(p.freeIdle(), p.measure()) }

func (p *pool) freeIdle() error {
	// A failed batch may have left work on the stream.
	errs := []error{nv.Wrap("cuStreamSynchronize", p.stream.Synchronize())}
	for _, b := range p.idle {
		errs = append(errs, nv.Wrap("cuMemFree", cu.MemFree(b.address)))
		p.held -= b.size
	}
	p.idle = nil
	return firstError(errs)
}

// firstError spares the reader a lost device's one error for every buffer.
func firstError(errs []error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *pool) close() error {
	for _, s := range p.stores {
		p.idle = append(p.idle, s.buffer)
	}
	p.stores = nil
	return p.freeIdle()
}

// keep turns a scratch buffer into a store, and deals it out to its owners in
// parts of the given size.
func (p *pool) keep(address cu.DevicePtr, size int, owners ...*span) {
	i := slices.IndexFunc(p.scratch, func(b buffer) bool { return b.address == address })
	s := &store{buffer: p.scratch[i], used: size * len(owners), spans: len(owners)}
	p.scratch = slices.Delete(p.scratch, i, i+1)
	p.stores = append(p.stores, s)
	for k, owner := range owners {
		*owner = span{s, k * size, size}
	}
}

// release gives up a span, and with the last its store.
func (p *pool) release(owner *span) {
	s := owner.store
	if s == nil {
		return
	}
	owner.store = nil
	if s.spans--; s.spans == 0 && s.host == nil {
		p.retire(s)
	}
}

func (p *pool) retire(s *store) {
	i := slices.Index(p.stores, s)
	p.stores = slices.Delete(p.stores, i, i+1)
	p.idle = append(p.idle, s.buffer)
	s.buffer = buffer{}
}

// makeRoom moves the oldest stores to the host until the rest take half the
// capacity. The newest always stays, as the likeliest to be wanted next.
func (p *pool) makeRoom() error {
	stored := 0
	for _, s := range p.stores {
		stored += s.size
	}
	for len(p.stores) > 1 && int64(stored) > p.capacity.Load()/2 {
		stored -= p.stores[0].size
		if err := p.evictOldest(); err != nil {
			return err
		}
	}
	return nil
}

// evacuate leaves the device as empty as it can be.
func (p *pool) evacuate() error {
	for len(p.stores) > 0 {
		if err := p.evictOldest(); err != nil {
			return err
		}
	}
	return p.shrink()
}

func (p *pool) evictOldest() error {
	s := p.stores[0]
	host := make([]byte, s.used)
	if err := download(host, s.address); err != nil {
		return err
	}
	s.host = host
	p.retire(s)
	return nil
}

var errReleased = errors.New("it was closed during the call")

// stack returns the address of the spans' data, laid end to end on the device.
// It copies nothing if they lie so already.
func (p *pool) stack(spans ...*span) (cu.DevicePtr, error) {
	var runs []span
	total := 0
	for _, s := range spans {
		if s.store == nil {
			return 0, errReleased
		}
		total += s.size
		if last := len(runs) - 1; last >= 0 && runs[last].store == s.store && runs[last].offset+runs[last].size == s.offset {
			runs[last].size += s.size
		} else {
			runs = append(runs, *s)
		}
	}
	if len(runs) == 1 && runs[0].store.host == nil {
		return at(runs[0].store.address, runs[0].offset), nil
	}
	var address cu.DevicePtr
	if err := p.alloc(want{&address, total}); err != nil {
		return 0, err
	}
	next := address
	for _, run := range runs {
		if err := p.copySpan(next, run); err != nil {
			return 0, err
		}
		next = at(next, run.size)
	}
	return address, nil
}

func (p *pool) copySpan(dst cu.DevicePtr, s span) error {
	if s.store.host != nil {
		return upload(dst, s.store.host[s.offset:][:s.size])
	}
	return nv.Wrap("cuMemcpyDtoDAsync", cu.MemcpyDtoDAsync(dst, at(s.store.address, s.offset), int64(s.size), p.stream))
}

func at(address cu.DevicePtr, offset int) cu.DevicePtr { return address + cu.DevicePtr(offset) }

func upload(dst cu.DevicePtr, src []byte) error {
	return nv.Wrap("cuMemcpyHtoD", cu.MemcpyHtoD(dst, unsafe.Pointer(&src[0]), int64(len(src))))
}

// download waits for the stream, and so also reports the failure of its work.
func download(dst []byte, src cu.DevicePtr) error {
	return nv.Wrap("cuMemcpyDtoH", cu.MemcpyDtoH(unsafe.Pointer(&dst[0]), src, int64(len(dst))))
}
