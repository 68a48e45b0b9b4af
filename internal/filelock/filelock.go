// Package filelock takes locks that the operating system releases when their
// process ends, however it ends, so that none is ever stale.
package filelock

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// ErrHeld is wrapped by the error of Try when the lock is another's.
var ErrHeld = errors.New("it holds the lock")

// Try locks a file, which it creates if need be, until the result is closed.
func Try(path string) (io.Closer, error) { return take(path, false) }

// Wait is Try that waits its turn.
func Wait(path string) (io.Closer, error) { return take(path, true) }

func take(path string, wait bool) (io.Closer, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	switch err = lock(file, wait); {
	case err == nil:
		return file, nil
	case errors.Is(err, errBusy):
		err = fmt.Errorf("%w on %s", ErrHeld, path)
	default:
		err = fmt.Errorf("cannot lock %s: %w; use a file system with locks (Lustre needs the flock mount option)", path, err)
	}
	return nil, errors.Join(err, file.Close())
}
