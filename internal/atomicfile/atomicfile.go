// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write calls fill with a buffered temporary file beside path, and renames it
// to path if all went well. On any failure an existing file stays as it was.
// A link is followed, and a device or pipe is written in place.
func Write(path string, fill func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(target)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		file, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return describe(path, err)
		}
		return errors.Join(buffered(path, file, fill), describe(path, file.Close()))
	}

	temporary := filepath.Join(filepath.Dir(target), ".qwbench-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return describe(path, err)
	}
	defer func() {
		// After a success both fail, harmlessly: the file is closed and renamed.
		_ = file.Close()
		_ = os.Remove(temporary)
	}()
	if exists {
		// Some file systems have no permissions to keep.
		_ = file.Chmod(old.Mode().Perm())
	}
	if err := buffered(path, file, fill); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return describe(path, err)
	}
	return describe(path, os.Rename(temporary, target))
}

func buffered(path string, file *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(namedWriter{path, file}, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

type namedWriter struct {
	path string
	file *os.File
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	return n, describe(w.path, err)
}

// describe words an error in terms of the user's path, not the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// Same reports whether two paths lead to one existing file, so that a caller can
// refuse to write over its own input.
func Same(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}
