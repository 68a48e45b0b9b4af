package graph

import "slices"

// labelTable numbers labels in the order that they arrive. 0 is the empty one.
type labelTable struct {
	indexOf map[string]int32
	names   []string
}

func (t *labelTable) index(label string) int32 {
	if t.indexOf == nil {
		t.indexOf, t.names = map[string]int32{"": 0}, []string{""}
	}
	i, ok := t.indexOf[label]
	if !ok {
		i = int32(len(t.names))
		t.indexOf[label] = i
		t.names = append(t.names, label)
	}
	return i
}

// sorted renumbers uses, padded to length n, by the alphabetical order of the
// labels in use. Both results are nil if that is the empty label alone.
func (t *labelTable) sorted(uses []int32, n int) (renumbered []int32, names []string) {
	if len(uses) == 0 {
		return nil, nil
	}
	used := make([]bool, len(t.names))
	for _, i := range uses {
		used[i] = true
	}
	for i, name := range t.names {
		if i == 0 || used[i] {
			names = append(names, name)
		}
	}
	if len(names) == 1 {
		return nil, nil
	}
	slices.Sort(names)
	rank := make([]int32, len(t.names))
	for r, name := range names {
		rank[t.indexOf[name]] = int32(r)
	}
	renumbered = make([]int32, n)
	for at, i := range uses {
		renumbered[at] = rank[i]
	}
	return renumbered, names
}
