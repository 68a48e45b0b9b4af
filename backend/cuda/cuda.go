//go:build cuda

package cuda

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gorgonia.org/cu"

	"github.com/qwbench/qwbench/backend"
)

// callersPerDevice fills a batch even if every caller brings one matrix. It has
// not been tuned on a GPU.
const callersPerDevice = 64

// Options configure a Backend. The zero value is the default.
type Options struct {
	// Devices lists the GPUs to use, numbered from 0 among those that
	// CUDA_VISIBLE_DEVICES leaves. Empty means GPU 0.
	Devices []int
}

// Backend runs on one or more GPUs. It is safe for concurrent use, and must be
// closed.
type Backend struct {
	devices []*device
}

var (
	_ backend.Backend       = (*Backend)(nil)
	_ backend.SparseBackend = (*Backend)(nil)
)

// DeviceCount returns the number of GPUs that there are to choose from.
func DeviceCount() (int, error) {
	count, err := cu.NumDevices()
	if err != nil {
		return 0, fmt.Errorf("counting the GPUs: %w", err)
	}
	return count, nil
}

// New opens the GPUs.
func New(options Options) (*Backend, error) {
	ordinals := options.Devices
	if len(ordinals) == 0 {
		ordinals = []int{0}
	}
	if err := checkDevices(ordinals); err != nil {
		return nil, err
	}
	b := &Backend{}
	for _, ordinal := range ordinals {
		d, err := startDevice(ordinal)
		if err != nil {
			return nil, errors.Join(err, b.Close())
		}
		b.devices = append(b.devices, d)
	}
	return b, nil
}

func checkDevices(ordinals []int) error {
	if version := cu.Version(); version < 12000 {
		return fmt.Errorf("the NVIDIA driver supports CUDA %d.%d: install one that supports CUDA 12", version/1000, version%1000/10)
	}
	count, err := DeviceCount()
	if err != nil {
		return err
	}
	for i, ordinal := range ordinals {
		if ordinal < 0 || ordinal >= count {
			return fmt.Errorf("there is no GPU %d: the driver finds %d, numbered from 0", ordinal, count)
		}
		if slices.Contains(ordinals[:i], ordinal) {
			return fmt.Errorf("GPU %d is listed twice", ordinal)
		}
	}
	return nil
}

// Name returns "cuda".
func (b *Backend) Name() string { return "cuda" }

// String gives the number and the model of each GPU in use.
func (b *Backend) String() string {
	names := make([]string, len(b.devices))
	for i, d := range b.devices {
		names[i] = d.name
	}
	return strings.Join(names, ", ")
}

// Concurrency returns the number of concurrent callers that keeps the GPUs fed.
func (b *Backend) Concurrency() int { return callersPerDevice * len(b.devices) }

// Close waits for the work that the GPUs have accepted, and then frees all that
// the backend holds on them. Later calls fail, on spectra and operators too.
func (b *Backend) Close() error {
	var errs []error
	for _, d := range b.devices {
		errs = append(errs, d.stop())
	}
	return errors.Join(errs...)
}

// leastLoaded returns the device with the least work waiting. Devices take
// turns when they tie, so that what stays in their memory is spread too.
func (b *Backend) leastLoaded() *device {
	d := slices.MinFunc(b.devices, func(d, e *device) int {
		return cmp.Or(cmp.Compare(d.load.Load(), e.load.Load()), cmp.Compare(d.turns.Load(), e.turns.Load()))
	})
	d.turns.Add(1)
	return d
}
