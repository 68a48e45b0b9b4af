package certificate

import "slices"

// A Tally sorts fingerprints into classes, such as those that separate runs have
// stored. Graphs are numbered in the order that they are added. The zero value
// is ready to use.
type Tally struct {
	// List asks for Classes.Confused. Set it before the first Add.
	List bool

	classOf map[Fingerprint]int
	sizes   []int
	members []int // the class of each graph, if List is set
}

// add counts the next graph. Its class is an old one or the next new one.
func (t *Tally) add(class int) {
	if class == len(t.sizes) {
		t.sizes = append(t.sizes, 0)
	}
	t.sizes[class]++
	if t.List {
		t.members = append(t.members, class)
	}
}

// Add counts the next graph, and reports whether it is the first of its class.
func (t *Tally) Add(f Fingerprint) (first bool) {
	if t.classOf == nil {
		t.classOf = map[Fingerprint]int{}
	}
	class, known := t.classOf[f]
	if !known {
		class = len(t.sizes)
		t.classOf[f] = class
	}
	t.add(class)
	return !known
}

func (t *Tally) addGroups(groups [][]int, graphs int) {
	for _, group := range groups {
		slices.Sort(group)
	}
	slices.SortFunc(groups, func(a, b []int) int { return a[0] - b[0] })
	classOf := make([]int, graphs)
	for class, group := range groups {
		for _, i := range group {
			classOf[i] = class
		}
	}
	for _, class := range classOf {
		t.add(class)
	}
}

// Classes returns the classes so far.
func (t *Tally) Classes() *Classes {
	result := &Classes{Classes: len(t.sizes)}
	for _, size := range t.sizes {
		result.Graphs += size
		result.Largest = max(result.Largest, size)
		result.ConfusedPairs += int64(size) * int64(size-1) / 2
	}
	place := map[int]int{} // of a class in Confused
	for i, class := range t.members {
		if t.sizes[class] == 1 {
			continue
		}
		if _, listed := place[class]; !listed {
			place[class] = len(result.Confused)
			result.Confused = append(result.Confused, nil)
		}
		result.Confused[place[class]] = append(result.Confused[place[class]], i)
	}
	return result
}
