//go:build cuda

package cuda

import (
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"gorgonia.org/cu"

	"github.com/qwbench/qwbench/backend/cuda/internal/nv"
	"github.com/qwbench/qwbench/internal/memory"
)

// A device is a GPU and the one goroutine that talks to it. A context belongs
// to an OS thread, so that goroutine has a thread to itself.
type device struct {
	name  string
	queue *queue
	load  atomic.Int64 // about the flops of the decompositions that it owes
	turns atomic.Int64 // how often it has been chosen

	stopped  chan struct{}
	closeErr error // set before stopped is closed

	lib     *nv.Libraries
	mem     pool
	staging []byte // host memory for the transfers of a batch
}

// startDevice opens a GPU and starts its goroutine.
func startDevice(ordinal int) (*device, error) {
	d := &device{name: fmt.Sprintf("GPU %d", ordinal), queue: newQueue(), stopped: make(chan struct{})}
	ready := make(chan struct{})
	go func() {
		// Never unlocked: the thread ends here, and takes its context binding with it.
		runtime.LockOSThread()
		defer close(d.stopped)
		if err := d.run(ordinal, ready); err != nil {
			d.closeErr = fmt.Errorf("%s: %w", d.name, err)
		}
	}()
	select {
	case <-ready:
		return d, nil
	case <-d.stopped:
		return nil, fmt.Errorf("cannot open %w", d.closeErr)
	}
}

func (d *device) stop() error {
	d.queue.close()
	<-d.stopped
	return d.closeErr
}

// run is the life of the device's thread.
func (d *device) run(ordinal int, ready chan<- struct{}) (err error) {
	cleanUp := func(step func() error) { err = errors.Join(err, step()) }

	gpu, err := cu.GetDevice(ordinal)
	if err != nil {
		return nv.Wrap("cuDeviceGet", err)
	}
	model, err := gpu.Name()
	if err != nil {
		return nv.Wrap("cuDeviceGetName", err)
	}
	d.name += " (" + model + ")"

	// The libraries run on the CUDA runtime, whose context is the primary one.
	primary, err := gpu.RetainPrimaryCtx()
	if err != nil {
		return nv.Wrap("cuDevicePrimaryCtxRetain", err)
	}
	defer cleanUp(gpu.ReleasePrimaryCtx)
	if err := cu.SetCurrentContext(primary); err != nil {
		return nv.Wrap("cuCtxSetCurrent", err)
	}

	// A stream of the default kind keeps its order with the synchronous copies,
	// which are the only ones that can be trusted with Go's memory.
	stream, err := cu.MakeStream(cu.DefaultStream)
	if err != nil {
		return nv.Wrap("cuStreamCreate", err)
	}
	defer cleanUp(stream.Destroy)
	if d.lib, err = nv.Open(stream); err != nil {
		return err
	}
	defer cleanUp(d.lib.Close)
	if err := d.mem.open(stream); err != nil {
		return err
	}
	defer cleanUp(d.mem.close)

	close(ready)
	d.serve()
	return nil
}

// serve does the queue's work in rounds, until the queue closes.
func (d *device) serve() {
	expected := 1
	for {
		requests, released, closed := d.queue.gather(expected)
		for _, s := range released {
			d.mem.release(s)
		}
		for _, tasks := range groupByShape(requests) {
			d.runGroup(tasks)
		}
		if closed {
			return
		}
		if len(requests) > 0 {
			expected = len(requests)
		}
	}
}

// groupByShape keeps the order of arrival, of groups and within them.
func groupByShape(requests []*request) [][]*task {
	var groups [][]*task
	index := map[shape]int{}
	for _, r := range requests {
		for _, t := range r.tasks {
			i, seen := index[t.shape]
			if !seen {
				i, index[t.shape] = len(groups), len(groups)
				groups = append(groups, nil)
			}
			groups[i] = append(groups[i], t)
		}
	}
	return groups
}

// runGroup does tasks of one shape, in batches as large as will fit. A batch
// that fails for any reason is halved, so only a task that fails alone has failed.
func (d *device) runGroup(tasks []*task) {
	size := tasks[0].batchSize(d.mem.batchBytes())
	for len(tasks) > 0 {
		count := min(size, len(tasks))
		batch := dropCancelled(tasks[:count])
		if len(batch) > 0 {
			err := d.attempt(batch)
			if err != nil && len(batch) > 1 {
				tasks, size = append(batch, tasks[count:]...), len(batch)/2
				continue
			}
			if errors.Is(err, cu.OutOfMemory) {
				err = d.attemptWithAllMemory(batch)
			}
			for _, t := range batch {
				t.finish(d.explain(t, errors.Join(err, t.err)))
			}
		}
		tasks = tasks[count:]
	}
}

// dropCancelled finishes the tasks whose callers have gone, and returns the rest.
func dropCancelled(tasks []*task) []*task {
	var live []*task
	for _, t := range tasks {
		if err := t.request.ctx.Err(); err != nil {
			t.finish(err)
		} else {
			live = append(live, t)
		}
	}
	return live
}

// attempt runs a batch. After an error nothing has changed but the outputs.
func (d *device) attempt(batch []*task) error {
	if err := d.mem.makeRoom(); err != nil {
		return err
	}
	defer d.mem.recycle()
	switch batch[0].op {
	case opJob:
		return batch[0].job()
	case opDecompose:
		return d.decompose(batch)
	}
	return d.query(batch)
}

func (d *device) attemptWithAllMemory(batch []*task) error {
	if err := d.mem.evacuate(); err != nil {
		return err
	}
	return d.attempt(batch)
}

// explain adds to a task's error what failed, and where.
func (d *device) explain(t *task, err error) error {
	if err == nil {
		return nil
	}
	subject := t.subject
	if subject == "" {
		subject = fmt.Sprintf("matrix %d, of order %d,", t.index, t.order)
	}
	if errors.Is(err, cu.OutOfMemory) {
		return fmt.Errorf("%s is %w on %s, which has %s to give: use a larger GPU or the CPU backend (%w)",
			subject, memory.ErrTooLarge, d.name, memory.Format(float64(d.mem.capacity.Load())), err)
	}
	return fmt.Errorf("%s failed on %s: %w", subject, d.name, err)
}
