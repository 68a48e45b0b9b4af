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

	// Names that wait to be looked up together, and where their identifiers go.
	waiting [][]byte
	places  []int
	backing []byte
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

// ofLater is of, but for a name that needs a look-up it only notes the place in
// the list at which settle is to put the identifier.
func (t *vertexIDs) ofLater(name []byte, place int) int32 {
	if id := numberID(name); id >= 0 {
		t.largest = max(t.largest, id)
		return id
	}
	start := len(t.backing)
	t.backing = append(t.backing, name...)
	t.waiting, t.places = append(t.waiting, t.backing[start:]), append(t.places, place)
	return 0
}

func (t *vertexIDs) settle(list []int32) {
	t.warm(t.waiting)
	for i, name := range t.waiting {
		list[t.places[i]] = ^t.intern(name)
	}
	t.waiting, t.places, t.backing = t.waiting[:0], t.places[:0], t.backing[:0]
}

// resolve replaces the identifiers in the lists by vertices, and returns their
// count and either their names or the number of the first. If all the names are
// whole numbers, the vertices are in that order; if not, in order of appearance.
func (t *vertexIDs) resolve(lists ...[]int32) (n int, names []string, first int) {
	total := 0
	for _, list := range lists {
		total += len(list)
	}
	dense := int(t.largest) <= 4*total
	if dense && len(t.texts) == 0 {
		return t.resolveDense(lists)
	}
	return t.resolveAny(lists, dense)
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

func (t *vertexIDs) resolveAny(lists [][]int32, dense bool) (n int, names []string, first int) {
	// All three hold a vertex plus one, so that 0 is a name not yet met.
	ofText, ofSparse, ofDense := make([]int32, len(t.texts)), map[int32]int32{}, []int32(nil)
	if dense {
		ofDense = make([]int32, t.largest+1)
	}
	meet := func(name string) int32 {
		names = append(names, name)
		return int32(len(names))
	}
	replaceAll(lists, func(id int32) int32 {
		switch {
		case id < 0:
			if ofText[^id] == 0 {
				ofText[^id] = meet(csvcell.Original(t.texts[^id]))
			}
			return ofText[^id] - 1
		case dense:
			if ofDense[id] == 0 {
				ofDense[id] = meet(strconv.Itoa(int(id)))
			}
			return ofDense[id] - 1
		}
		v := ofSparse[id]
		if v == 0 {
			v = meet(strconv.Itoa(int(id)))
			ofSparse[id] = v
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

// wholeNumber also reads 7.0, 7.000e+00 and R's 1e+05, which come from saving
// floats. It leaves 007 and 7e0 alone: they are somebody's identifiers.
func wholeNumber(name string) (int64, bool) {
	if strings.Contains(name, ".") || strings.LastIndexByte(name, '+') > 0 {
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
