package sweep

import (
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/csr"
)

// A Group is a numbered set of generated pairs.
type Group struct {
	Name  string
	Pairs int

	// Pair generates the pair with an index below Pairs.
	Pair func(index int) (Pair, error)
}

// All yields the pairs of each group in turn.
func All(groups ...Group) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		for _, group := range groups {
			if group.Pairs > 0 && group.Pair == nil {
				yield(Pair{}, fmt.Errorf("the group %s has no function to make its pairs", group.Name))
				return
			}
			for index := range group.Pairs {
				if p, err := group.Pair(index); !yield(p, err) || err != nil {
					return
				}
			}
		}
	}
}

// Suite returns a built-in experiment. There is one, "isomarking": 1585
// isomorphic pairs, 600 in six groups of ordinary graphs and 985 in ten of
// regular ones. That is the shape of the IsoMarking paper's experiment. These
// are not the paper's graphs, which are unpublished.
func Suite(name string, seed uint64) ([]Group, error) {
	if name != "isomarking" {
		return nil, fmt.Errorf("there is no suite %q: the built-in one is isomarking", name)
	}
	spec := func(text string) func(*rand.Rand) string { return func(*rand.Rand) string { return text } }
	var groups []Group
	for i, kind := range []struct {
		name  string
		pairs int
		spec  func(*rand.Rand) string
	}{
		{"gnp17", 100, spec("gnp:17,0.3")},
		{"scalefree34", 100, spec("scalefree:34,2")},
		{"sparse15", 100, spec("gnp:15,0.19")},
		{"tree18", 100, spec("tree:18")},
		{"scalefree20", 100, spec("scalefree:20,2")},
		{"connected8", 100, spec("gnp:8,0.5")},
		{"cubic10", 100, spec("regular:10,3")},
		{"cubic12", 85, spec("regular:12,3")},
		{"cubic14", 100, spec("regular:14,3")},
		{"cubic16", 100, spec("regular:16,3")},
		{"quartic10", 100, spec("regular:10,4")},
		{"quartic11", 100, spec("regular:11,4")},
		{"quintic10", 100, spec("regular:10,5")},
		{"circulant", 100, randomCirculant},
		{"petersen", 100, randomPetersen},
		{"srg", 100, randomStronglyRegular},
	} {
		name, groupSeed := fmt.Sprintf("%02d-%s", i+1, kind.name), PairSeed(seed, i)
		groups = append(groups, Group{name, kind.pairs, func(index int) (Pair, error) {
			g, err := connected(rand.New(rand.NewPCG(groupSeed, uint64(index))), kind.spec)
			return ShuffledPair(name, index, g, groupSeed), err
		}})
	}
	return groups, nil
}

// connected draws graphs until one is connected, and shuffles it: the methods
// try vertices in order, and a generator's own order would flatter them.
func connected(rng *rand.Rand, spec func(*rand.Rand) string) (*graph.Graph, error) {
	for {
		g, err := family.Parse(spec(rng), rng.Uint64())
		if err != nil {
			return nil, err
		}
		if _, components := csr.Of(g).Components(); components == 1 {
			g, _ = g.Shuffle(rng.Uint64())
			return g, nil
		}
	}
}

func randomCirculant(rng *rand.Rand) string {
	n := 10 + rng.IntN(11)
	jumps := rng.Perm((n - 1) / 2)
	return fmt.Sprintf("circulant:%d,%d,%d", n, jumps[0]+1, jumps[1]+1)
}

func randomPetersen(rng *rand.Rand) string {
	n := 5 + rng.IntN(8)
	return fmt.Sprintf("petersen:%d,%d", n, 1+rng.IntN((n-1)/2))
}

func randomStronglyRegular(rng *rand.Rand) string {
	specs := []string{
		"paley:13", "paley:17", "paley:25", "paley:29", "shrikhande", "rook:4", "rook:5", "johnson:6,2", "johnson:7,2", "random-latin:5",
	}
	return specs[rng.IntN(len(specs))]
}
