package format

import (
	"encoding/binary"
	"hash/maphash"
)

// interner numbers strings in order of arrival. The names of a large edge list
// arrive at random, so the time goes in cache misses: a Go map takes two or
// three for a look-up, and this table, with short names in its slots, one.
type interner struct {
	texts  []string
	slots  []internSlot // open addressing; a power of two, at most half full
	seed   maphash.Seed
	warmth int32 // gives the loads of warm a use, or the compiler would drop them
}

type internSlot struct {
	key    internKey
	number int32 // the index in texts plus one; 0 in a free slot
}

// An internKey holds the length and the bytes of a short string, or the hash of
// a long one.
type internKey [12]byte

const (
	longString  = 0xff
	internBatch = 128 // the most strings that warm takes
)

func (t *interner) intern(text []byte) int32 {
	if 2*len(t.texts) >= len(t.slots) {
		t.grow()
	}
	key, slot := t.find(text)
	if slot.number == 0 {
		t.texts = append(t.texts, string(text))
		*slot = internSlot{key, int32(len(t.texts))}
	}
	return slot.number - 1
}

// find returns the key of a string, and its slot or the free one that it is due.
func (t *interner) find(text []byte) (key internKey, slot *internSlot) {
	hash := maphash.Bytes(t.seed, text)
	if key[0] = byte(len(text)); copy(key[1:], text) < len(text) {
		key[0] = longString
		binary.LittleEndian.PutUint64(key[1:], hash)
	}
	for mask := uint64(len(t.slots) - 1); ; hash++ {
		slot = &t.slots[hash&mask]
		if slot.number == 0 || slot.key == key && (key[0] != longString || t.texts[slot.number-1] == string(text)) {
			return key, slot
		}
	}
}

// warm loads the slots of strings that are about to be looked up. These loads do
// not wait for each other, as the look-ups would.
func (t *interner) warm(texts [][]byte) {
	var hashes [internBatch]uint64
	if len(t.slots) == 0 {
		return
	}
	for i, text := range texts {
		hashes[i] = maphash.Bytes(t.seed, text)
	}
	for _, hash := range hashes[:len(texts)] {
		t.warmth += t.slots[hash&uint64(len(t.slots)-1)].number
	}
}

func (t *interner) grow() {
	t.slots, t.seed = make([]internSlot, max(2*len(t.slots), 64)), maphash.MakeSeed()
	for i, text := range t.texts {
		key, slot := t.find([]byte(text))
		*slot = internSlot{key, int32(i + 1)}
	}
}
