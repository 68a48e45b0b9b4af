package format

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// lookalikes deals with one name typed in two ways, which would silently split a
// vertex. Spellings that look the same on screen are one vertex, and the result
// maps the identifier of the later to that of the earlier. Those that differ in
// letter case, width or a final full stop stay apart, with a warning.
func (t *vertexIDs) lookalikes(in *input) (merged map[int32]int32) {
	t.eachCollision(appearance, func(first, second int32) {
		if merged == nil {
			merged = map[int32]int32{}
		}
		merged[^second] = ^first
		in.warnAt(0, "the names %+q and %+q look the same, and are read as one vertex", t.texts[first], t.texts[second])
	})
	t.eachCollision(gist, func(first, second int32) {
		if merged[^second] == 0 {
			in.warnAt(0, "the names %s and %s are read as two vertices", excerpt(t.texts[first]), excerpt(t.texts[second]))
		}
	})
	return merged
}

// eachCollision visits each name that has the same key as an earlier one, with
// the earliest. Most names are their own key, and cost no look-up.
func (t *vertexIDs) eachCollision(keyOf func(string) string, visit func(first, second int32)) {
	var firstWith interner
	var firsts []int32
	for i, name := range t.texts {
		key := keyOf(name)
		if key == name {
			continue
		}
		at := firstWith.intern([]byte(key))
		if int(at) < len(firsts) {
			visit(firsts[at], int32(i))
			continue
		}
		first := int32(i)
		if _, slot := t.find([]byte(key)); slot.number > 0 {
			first = min(first, slot.number-1)
			visit(first, max(int32(i), slot.number-1))
		}
		firsts = append(firsts, first)
	}
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

func appearance(name string) string {
	if isASCII(name) {
		return name
	}
	return norm.NFC.String(strings.ReplaceAll(name, "\u00a0", " "))
}

func gist(name string) string {
	if !isASCII(name) {
		name = norm.NFKC.String(name)
	}
	return strings.ToLower(strings.TrimSuffix(name, "."))
}
