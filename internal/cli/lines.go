package cli

import (
	"bufio"
	"encoding/json"
	"io"
	"sync"
	"time"
)

// A lineWriter prints JSON Lines. It buffers them, for speed, but never for
// longer than a person or a pipeline would notice.
type lineWriter struct {
	mutex   sync.Mutex
	out     *bufio.Writer // it keeps its first error, and returns it from then on
	encoder *json.Encoder
	timer   *time.Timer // set while a flush is due
}

func newLineWriter(w io.Writer) *lineWriter {
	l := &lineWriter{out: bufio.NewWriterSize(w, 1<<16)}
	l.encoder = json.NewEncoder(l.out)
	l.encoder.SetEscapeHTML(false)
	return l
}

func (l *lineWriter) write(value any) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.timer == nil {
		l.timer = time.AfterFunc(100*time.Millisecond, func() { _ = l.flush() })
	}
	return l.encoder.Encode(value)
}

func (l *lineWriter) flush() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.timer != nil {
		l.timer.Stop()
		l.timer = nil
	}
	return l.out.Flush()
}
