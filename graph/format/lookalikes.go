package format

import (
	"hash/crc32"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// lookalikes deals with one name typed in two ways, which would silently split a
// vertex. Spellings that look the same on screen are one vertex, and the result
// maps the identifier of the later to that of the earlier. Those that differ in
// letter case, width or a final full stop stay apart, with a warning.
func (t *vertexIDs) lookalikes(in *input) (merged map[int32]int32) {
	byLooks, byGist := map[string]int32{}, map[string]int32{}
	for _, i := range suspects(t.texts) {
		name := t.texts[i]
		looks, gist := looksOf(name), string(appendGist(nil, name))
		if first, ok := byLooks[looks]; ok {
			if merged == nil {
				merged = map[int32]int32{}
			}
			merged[^i] = ^first
			in.warnAt(0, "the names %+q and %+q look the same, and are read as one vertex", t.texts[first], name)
			continue
		}
		if first, ok := byGist[gist]; ok {
			in.warnAt(0, "the names %s and %s are read as two vertices", excerpt(t.texts[first]), excerpt(name))
		}
		byLooks[looks], byGist[gist] = i, i
	}
	return merged
}

// looksOf is the same for the spellings that look the same on screen.
func looksOf(name string) string { return norm.NFC.String(strings.ReplaceAll(name, "\u00a0", " ")) }

// suspects returns, in order, the indices of the names whose gist has the same
// checksum as another's. Sorting checksums is far cheaper than a map of all names.
func suspects(names []string) []int32 {
	sums := make([]uint64, len(names)) // the checksum, and below it the index
	var gist []byte
	for i, name := range names {
		gist = appendGist(gist[:0], name)
		sums[i] = uint64(crc32.ChecksumIEEE(gist))<<32 | uint64(i)
	}
	slices.Sort(sums)
	var found []int32
	for i, sum := range sums {
		if i > 0 && sums[i-1]>>32 == sum>>32 || i+1 < len(sums) && sums[i+1]>>32 == sum>>32 {
			found = append(found, int32(sum))
		}
	}
	slices.Sort(found)
	return found
}

// appendGist appends what is left of a name without the slips of typing.
func appendGist(dst []byte, name string) []byte {
	for _, r := range strings.TrimSuffix(norm.NFKC.String(name), ".") {
		dst = utf8.AppendRune(dst, unicode.ToLower(r))
	}
	return dst
}
