package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// cudaFlags is the value of --device. Every build has the flag, so that one
// without CUDA says how to get it, and not that the flag is unknown.
type cudaFlags struct {
	text    string
	devices []int
	all     bool
}

func (f *cudaFlags) register(flags *pflag.FlagSet) {
	flags.Var(f, "device", "GPUs for --backend cuda: a number, a list such as 0,1, or all (default 0)")
}

func (f *cudaFlags) String() string { return f.text }

func (f *cudaFlags) Type() string { return "list" }

func (f *cudaFlags) Set(text string) error {
	*f = cudaFlags{text: text, all: text == "all"}
	if f.all {
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		device, err := strconv.Atoi(strings.TrimSpace(item))
		if err != nil || device < 0 {
			return errors.New("give a GPU's number from 0, a list such as 0,1, or all")
		}
		f.devices = append(f.devices, device)
	}
	return nil
}

// check refuses to ignore --device, which would leave the work on the CPU in silence.
func (f *cudaFlags) check(backendName string) error {
	if f.text != "" && backendName != "cuda" {
		return fmt.Errorf("--device chooses GPUs, but the backend is %s: add --backend cuda", backendName)
	}
	return nil
}
