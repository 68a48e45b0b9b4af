package slurm

import "testing"

func TestParseArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 40001\nMaxJobCount = 9":                           40001,
		"MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=200": 200,
		"ClusterName = x":  DefaultArrayLimit,
		"MaxArraySize = 0": 0,
	} {
		if got, err := parseArrayLimit(config); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d (%v), want %d", config, got, err, want)
		}
	}
}
