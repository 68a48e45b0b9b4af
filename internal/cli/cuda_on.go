//go:build cuda

package cli

import (
	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda"
)

// openCUDA opens the GPUs that --device names. Run closes the result.
func (a *app) openCUDA() (backend.Backend, error) {
	devices := a.backend.cuda.devices
	if a.backend.cuda.all {
		count, err := cuda.DeviceCount()
		if err != nil {
			return nil, err
		}
		for device := range count {
			devices = append(devices, device)
		}
	}
	b, err := cuda.New(cuda.Options{Devices: devices})
	if err != nil {
		return nil, err
	}
	return b, nil
}
