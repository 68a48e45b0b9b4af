package certificate

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/qwbench/qwbench/internal/field"
)

// A multiset is the hash of a multiset of words: the sum of their mixes. It
// needs no sorting, and the hash of a union is the sum of the parts' hashes.
type multiset uint64

func (m multiset) with(x uint64) multiset { return m + multiset(mix(x)) }

func multisetOf(words []uint64) (m multiset) {
	for _, x := range words {
		m = m.with(x)
	}
	return m
}

// mix is a bijection that looks random: a step of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// chain hashes the sequence that hashed to h, followed by x.
func chain(h, x uint64) uint64 { return mix(h) + x }

func hashText(text string) uint64 {
	digest := sha256.Sum256([]byte(text))
	return binary.LittleEndian.Uint64(digest[:])
}

// generic returns the fixed random element of the field that has that name.
func generic(name string) uint64 { return field.Reduce(hashText("qwbench certificate " + name)) }

// labelHashes returns the hash of each label of a table. Index 0, the empty
// label, is there even if the table is nil.
func labelHashes(labels []string) []uint64 {
	hashes := make([]uint64, max(1, len(labels)))
	for i := 1; i < len(labels); i++ {
		hashes[i] = hashText(labels[i])
	}
	return hashes
}
