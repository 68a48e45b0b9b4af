package subgraph

import (
	"iter"
	"math/bits"
)

// A bitset is a set of small numbers. Those that are combined have one length.
type bitset []uint64

func wordsFor(n int) int { return (n + 63) / 64 }

// newBitsets returns count empty sets of numbers below n.
func newBitsets(count, n int) []bitset {
	words := wordsFor(n)
	all, sets := make(bitset, count*words), make([]bitset, count)
	for i := range sets {
		sets[i] = all[i*words : (i+1)*words]
	}
	return sets
}

func (b bitset) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }
func (b bitset) add(i int32)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) remove(i int32)   { b[i>>6] &^= 1 << (i & 63) }

func (b bitset) unite(other bitset) {
	for i, word := range other {
		b[i] |= word
	}
}

func (b bitset) intersect(other bitset) {
	for i, word := range other {
		b[i] &= word
	}
}

func (b bitset) subtract(other bitset) {
	for i, word := range other {
		b[i] &^= word
	}
}

func (b bitset) size() (n int) {
	for _, word := range b {
		n += bits.OnesCount64(word)
	}
	return n
}

// all yields the members in ascending order.
func (b bitset) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// countBelow returns how many of the sorted values are below x. It is a binary
// search with no branch to mispredict.
func countBelow(sorted []int32, x int32) (count int) {
	for n := len(sorted); n > 0; n /= 2 {
		half := (n + 1) / 2
		count += half & -oneIf(sorted[count+half-1] < x)
	}
	return count
}

// gallop is countBelow in a time logarithmic in the answer.
func gallop(sorted []int32, x int32) int {
	end := 1
	for end <= len(sorted) && sorted[end-1] < x {
		end *= 2
	}
	return end/2 + countBelow(sorted[end/2:min(end-1, len(sorted))], x)
}

// gallopRatio is the ratio of lengths above which searching beats merging.
const gallopRatio = 16

// intersect writes the common values of two sorted sets to dst, which has room
// for the shorter and may be that set itself.
func intersect(dst, short, long []int32) []int32 {
	dst = dst[:len(short)]
	n := 0
	if len(long) > gallopRatio*len(short) {
		for _, x := range short {
			if long = long[gallop(long, x):]; len(long) > 0 && long[0] == x {
				dst[n] = x
				n++
			}
		}
		return dst[:n]
	}
	// The steps are computed, since a branch here would be a coin toss.
	for i, j := 0, 0; i < len(short) && j < len(long); {
		x, y := short[i], long[j]
		dst[n] = x // n ≤ i, and if they are equal this changes nothing
		n += oneIf(x == y)
		i += oneIf(x <= y)
		j += oneIf(y <= x)
	}
	return dst[:n]
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
