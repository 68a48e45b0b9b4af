package memory

import (
	"runtime"
	"time"
)

// Peak runs work and returns the most that the heap grew meanwhile. Go counts
// the heap for the whole process, so nothing else may be running.
//
// Garbage is collected whenever it could pass a megabyte or an eighth of the
// peak, so the result is the live memory and about that much more at most.
func Peak(work func()) int64 {
	var stats runtime.MemStats
	heap := func() int64 {
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	done, ticker := make(chan struct{}), time.NewTicker(time.Millisecond)
	defer ticker.Stop()

	// It takes two collections to empty a sync.Pool, whose buffers must count.
	runtime.GC()
	runtime.GC()
	base := heap()
	go func() {
		defer close(done)
		work()
	}()
	for peak, live := base, base; ; {
		select {
		case <-done:
			return max(peak, heap()) - base
		case <-ticker.C:
			now := heap()
			if peak = max(peak, now); now-live > max(1<<20, (peak-base)/8) {
				runtime.GC()
				live = heap()
			}
		}
	}
}
