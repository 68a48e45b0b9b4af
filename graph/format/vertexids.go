package format

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/csvcell"
)

// vertexIDs gives the names of an edge list 32-bit identifiers. A name that is
// a plain number, as most are, is its own identifier and costs no look-up. Any
// other has the complement of its index in texts.
type vertexIDs struct {
	largest int32 // of the plain numbers
	interner
}

// numberID returns the number that a name spells in the usual way, or -1.
func numberID[T string | []byte](name T) int32 {
	n, ok := parseCount(name)
	if !ok || n >= math.MaxInt32 || name[0] == '0' && len(name) > 1 {
		return -1
	}
	return int32(n)
}

func (t *vertexIDs) of(name []byte) int32 {
	if id := numberID(name); id >= 0 {
		t.largest = max(t.largest, id)
		return id
	}
	return ^t.intern(name)
}

// resolve replaces the identifiers in the lists by vertices, and returns their
// count and either their names or the number of the first. If all the names are
// whole numbers, the vertices are in that order; if not, in order of appearance.
func (t *vertexIDs) resolve(lists ...[]int32) (n int, names []string, first int) {
	total := 0
	for _, list := range lists {
		total += len(list)
	}
	if len(t.texts) == 0 && int(t.largest) <= 4*total {
		return t.resolveDense(lists)
	}
	return t.resolveAny(lists)
}

// resolveDense ranks small numbers through a table with a place for each.
func (t *vertexIDs) resolveDense(lists [][]int32) (n int, names []string, first int) {
	used := make([]bool, t.largest+1)
	for _, list := range lists {
		for _, id := range list {
			used[id] = true
		}
	}
	first = max(slices.Index(used, true), 0)
	if !slices.Contains(used[first:], false) {
		replaceAll(lists, func(id int32) int32 { return id - int32(first) })
		return len(used) - first, nil, first
	}
	vertexOf := make([]int32, len(used))
	for id := range used {
		if used[id] {
			vertexOf[id] = int32(len(names))
			names = append(names, strconv.Itoa(id))
		}
	}
	replaceAll(lists, func(id int32) int32 { return vertexOf[id] })
	return len(names), names, 0
}

func (t *vertexIDs) resolveAny(lists [][]int32) (n int, names []string, first int) {
	// Both hold a vertex plus one, so that 0 is a name not yet met.
	ofNumber, ofText := map[int32]int32{}, make([]int32, len(t.texts))
	replaceAll(lists, func(id int32) int32 {
		if id < 0 {
			if ofText[^id] == 0 {
				names = append(names, csvcell.Original(t.texts[^id]))
				ofText[^id] = int32(len(names))
			}
			return ofText[^id] - 1
		}
		v := ofNumber[id]
		if v == 0 {
			names = append(names, strconv.Itoa(int(id)))
			v = int32(len(names))
			ofNumber[id] = v
		}
		return v - 1
	})
	if sorted, vertexOf := sortNumbers(names); sorted != nil {
		replaceAll(lists, func(v int32) int32 { return vertexOf[v] })
		names = sorted
	}
	n = len(names)
	names, first = numberedNames(names)
	return n, names, first
}

// sortNumbers returns names that are all whole numbers in ascending order, and
// the place of each, or else nil. The spellings of a number become one name.
func sortNumbers(names []string) (sorted []string, placeOf []int32) {
	type entry struct {
		number int64
		index  int
	}
	var entries []entry
	for i, name := range names {
		number, ok := wholeNumber(name)
		if !ok {
			return nil, nil
		}
		entries = append(entries, entry{number, i})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.number, b.number) })
	placeOf = make([]int32, len(names))
	for i, e := range entries {
		if i == 0 || e.number != entries[i-1].number {
			sorted = append(sorted, strconv.FormatInt(e.number, 10))
		}
		placeOf[e.index] = int32(len(sorted) - 1)
	}
	return sorted, placeOf
}

// wholeNumber also reads 7.0 and 7.000e+00, which come from saving an array of
// floats. It leaves 007 and 7e0 alone: they are somebody's identifiers.
func wholeNumber(name string) (int64, bool) {
	if strings.Contains(name, ".") {
		x, ok := parseFloat([]byte(name))
		return int64(x), ok && x == math.Trunc(x) && math.Abs(x) < 1<<53
	}
	n, err := strconv.ParseInt(name, 10, 64)
	return n, err == nil && strconv.FormatInt(n, 10) == name
}

func replaceAll(lists [][]int32, replace func(int32) int32) {
	for _, list := range lists {
		for i, id := range list {
			list[i] = replace(id)
		}
	}
}
