package runfolder

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/qwbench/qwbench/internal/memory"
)

// A Key names a record.
type Key struct {
	Group  string
	Index  int
	Method string
}

// A Decoder reads one line. It returns the record's key, and a function that
// takes the record, which is called unless that key has been seen before.
type Decoder func(line []byte) (key Key, take func() error, err error)

// A Ledger knows which records of a shard there are, in a bit for each.
type Ledger struct {
	Shard
	Have, Want int

	manifest *Manifest
	groups   map[string]span
	bits     []uint64
}

type span struct{ first, items int }

// NewLedger returns the ledger of a shard with no records yet.
func (m *Manifest) NewLedger(shard int) (*Ledger, error) {
	l := &Ledger{Shard: Shard{shard, m.Shards}, manifest: m, groups: make(map[string]span, len(m.Inputs))}
	first := 0
	for _, in := range m.Inputs {
		l.groups[in.Group] = span{first, in.Items}
		first += in.Items
	}
	if err := memory.Fits(float64(l.Share(first))*float64(len(m.Methods))/8, "the ledger of a shard of %d items", l.Share(first)); err != nil {
		return nil, err
	}
	l.Want = l.Share(first) * len(m.Methods)
	l.bits = make([]uint64, (l.Want+63)/64)
	return l, nil
}

// Item returns the number, within the run, of an item of a group.
func (l *Ledger) Item(group string, index int) (item int, ok bool) {
	s := l.groups[group]
	return s.first + index, 0 <= index && index < s.items
}

// Holds reports whether there is a record for an item of the shard and a method.
func (l *Ledger) Holds(item, method int) bool {
	slot := item/l.Count*len(l.manifest.Methods) + method
	return slot < l.Want && l.bits[slot/64]>>(slot%64)&1 == 1
}

// HoldsAll reports whether an item of the shard has a record for each method.
func (l *Ledger) HoldsAll(item int) bool {
	for method := range l.manifest.Methods {
		if !l.Holds(item, method) {
			return false
		}
	}
	return true
}

// Enter notes a record, and reports whether it is new.
func (l *Ledger) Enter(key Key) (bool, error) {
	item, ok := l.Item(key.Group, key.Index)
	method := slices.Index(l.manifest.Methods, key.Method)
	if !ok || method < 0 || !l.Has(item) {
		return false, fmt.Errorf("%q on item %d of %q is no part of shard %s", key.Method, key.Index, key.Group, &l.Shard)
	}
	if l.Holds(item, method) {
		return false, nil
	}
	slot := item/l.Count*len(l.manifest.Methods) + method
	l.bits[slot/64] |= 1 << (slot % 64)
	l.Have++
	return true, nil
}

// Read enters the records that f has for the ledger's shard, and returns the
// size of the whole lines. It is safe while the shard is being written: a torn
// last line is left out. Damage anywhere else is an error.
func (f *Folder) Read(ctx context.Context, l *Ledger, decode Decoder) (whole int64, err error) {
	path := f.path(l.Index, recordsSuffix)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()

	reader := bufio.NewReaderSize(file, 1<<16)
	for number := 1; ctx.Err() == nil; number++ {
		line, err := reader.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			start := bytes.Clone(line)
			line, err = reader.ReadBytes('\n')
			line = append(start, line...)
		}
		if errors.Is(err, io.EOF) {
			return whole, nil
		}
		if err != nil {
			return 0, err
		}
		key, take, err := decode(line)
		if err != nil {
			if _, after := reader.Peek(1); errors.Is(after, io.EOF) {
				return whole, nil // a crash can leave garbage that ends in a newline
			}
		}
		isNew := false
		if err == nil {
			isNew, err = l.Enter(key)
		}
		if err != nil {
			return 0, fmt.Errorf("%s:%d: damaged record (%w); delete that line, and run the shard again to redo it", path, number, err)
		}
		if isNew {
			if err := take(); err != nil {
				return 0, err
			}
		}
		whole += int64(len(line))
	}
	return 0, ctx.Err()
}
