package runfolder

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/qwbench/qwbench/internal/filelock"
)

// A kill loses the records of the last flushEvery, and a power cut those of the
// last syncEvery. A resume redoes them.
const (
	flushEvery = 100 * time.Millisecond
	syncEvery  = 10 * time.Second
	flushSize  = 1 << 16
)

// A Writer appends the records of one shard, and holds its lock.
type Writer struct {
	// Before is the ledger as it was when the shard was opened. It does not
	// change, so it can be read while records are appended.
	Before *Ledger

	folder *Folder
	lock   io.Closer
	stop   chan struct{}
	timer  sync.WaitGroup

	mutex   sync.Mutex
	now     Ledger
	file    *os.File
	size    int64 // of the whole lines in the file
	pending bytes.Buffer
	encoder *json.Encoder
	err     error // once set, nothing more is written
}

// Resume locks a shard, reads the records that it has, and cuts off a torn last
// line. The caller must Close the Writer.
func (f *Folder) Resume(ctx context.Context, shard int, decode Decoder) (_ *Writer, err error) {
	w := &Writer{folder: f, stop: make(chan struct{})}
	w.lock, err = filelock.Try(f.path(shard, lockSuffix))
	if errors.Is(err, filelock.ErrHeld) {
		return nil, fmt.Errorf("another process is writing shard %d/%d of %s: wait for it or stop it (%w)", shard, f.Shards, f.Dir, err)
	}
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, w.lock.Close())
		}
	}()
	if w.Before, err = f.NewLedger(shard); err != nil {
		return nil, err
	}
	if w.size, err = f.Read(ctx, w.Before, decode); err != nil {
		return nil, err
	}
	if w.file, err = os.OpenFile(f.path(shard, recordsSuffix), os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	// O_APPEND would do, but on Windows it forbids Truncate.
	if _, err = w.file.Seek(w.size, io.SeekStart); err == nil {
		err = w.file.Truncate(w.size)
	}
	if err != nil {
		return nil, errors.Join(err, w.file.Close())
	}
	w.now = *w.Before
	w.now.bits = slices.Clone(w.now.bits)
	w.encoder = json.NewEncoder(&w.pending)
	w.encoder.SetEscapeHTML(false)
	w.timer.Go(w.flushOnTime)
	return w, nil
}

// Append adds a record that the shard lacks.
func (w *Writer) Append(key Key, record any) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.err != nil {
		return w.err
	}
	if isNew, err := w.now.Enter(key); !isNew {
		return errors.Join(fmt.Errorf("cannot record item %d of %q: did an input change during the run?", key.Index, key.Group), err)
	}
	if w.err = w.encoder.Encode(record); w.pending.Len() >= flushSize {
		w.flush()
	}
	return w.err
}

func (w *Writer) flush() {
	if w.err != nil || w.pending.Len() == 0 {
		return
	}
	written, err := w.file.Write(w.pending.Bytes())
	w.size += int64(bytes.LastIndexByte(w.pending.Bytes()[:written], '\n') + 1)
	w.pending.Reset()
	if err != nil {
		// Should this fail too, the next Resume cuts off the torn line.
		_ = w.file.Truncate(w.size)
		w.fail(err)
	}
}

func (w *Writer) fail(err error) {
	if w.err == nil && err != nil {
		w.err = fmt.Errorf("cannot save records: %w. Those saved so far are safe: make room, and repeat the command to resume", err)
	}
}

func (w *Writer) flushOnTime() {
	ticker := time.NewTicker(flushEvery)
	defer ticker.Stop()
	for synced := time.Now(); ; {
		select {
		case <-w.stop:
			return
		case <-ticker.C:
		}
		var err error
		if time.Since(synced) > syncEvery {
			err, synced = w.file.Sync(), time.Now()
		}
		w.mutex.Lock()
		w.fail(err)
		w.flush()
		w.mutex.Unlock()
	}
}

// Close saves what is pending and releases the shard. If status is not nil the
// shard must be complete, and is marked as finished.
func (w *Writer) Close(status *Status) error {
	close(w.stop)
	w.timer.Wait()
	w.flush()
	w.fail(errors.Join(w.file.Sync(), w.file.Close()))
	if w.err == nil && status != nil {
		status.Records, status.Bytes = w.now.Have, w.size
		if w.now.Have < w.now.Want {
			w.err = fmt.Errorf("the inputs ended after %d of %d records: did one change during the run?", w.now.Have, w.now.Want)
		} else {
			w.fail(WriteJSON(w.folder.path(w.now.Index, statusSuffix), status))
		}
	}
	return errors.Join(w.err, w.lock.Close())
}
