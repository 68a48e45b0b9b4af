package experiment

import (
	"fmt"

	"github.com/qwbench/qwbench/internal/runfolder"
)

// NameApart gives each input a group name that no other has, and that reads
// back from JSON as it was written. Records are found by that name.
func NameApart(inputs []Input) {
	taken := map[string]bool{}
	for i := range inputs {
		name := runfolder.Text(inputs[i].Group)
		group := name
		for repeat := 2; taken[group]; repeat++ {
			group = fmt.Sprintf("%s#%d", name, repeat)
		}
		inputs[i].Group, taken[group] = group, true
	}
}
