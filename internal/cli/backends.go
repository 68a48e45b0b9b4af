package cli

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/backendtest"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/internal/backendbench"
	"github.com/qwbench/qwbench/internal/simd"
)

// backendsReport is what the backends command prints.
type backendsReport struct {
	Selected string                `json:"selected"`
	Tier     string                `json:"tier"`
	Tiers    []string              `json:"tiers"`
	Threads  int                   `json:"threads"`
	Backends []backendStatus       `json:"backends"`
	Checks   []checkOutcome        `json:"checks,omitempty"`
	Timings  []backendbench.Timing `json:"timings,omitempty"`
}

type backendStatus struct {
	Name      string `json:"name"`
	Available bool   `json:"available"`
	Detail    string `json:"detail"`
}

type checkOutcome struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
	Error  string `json:"error,omitempty"`
}

func (a *app) backendsCommands() []*cobra.Command {
	var check bool
	cmd := &cobra.Command{
		Use:   "backends",
		Short: "List the backends, or check one",
		Long: `List the backends, the tier of CPU kernels in use and the thread count.

--tier or the environment variable ` + simd.Variable + ` forces a lower tier.
--check runs the conformance suite on the backend that --backend names and, if
it passes, times it against the cpu backend. A failed check gives status 2.`,
		Example: "  qwbench backends\n  qwbench backends --check --backend cuda",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.runBackends(cmd.Context(), check) },
	}
	cmd.Flags().BoolVar(&check, "check", false, "run the conformance suite, and time the backend against the CPU")
	return []*cobra.Command{cmd}
}

func (a *app) runBackends(ctx context.Context, check bool) error {
	chosen, err := a.openBackend(a.threads)
	if err != nil {
		return err
	}
	host, err := cpu.New(cpu.Options{Threads: a.threads, Tier: a.backend.tier})
	if err != nil {
		return err
	}
	report := &backendsReport{Selected: a.backend.name, Tier: host.Tier(), Threads: host.Threads(), Backends: []backendStatus{
		{"cpu", true, "pure Go, with " + host.Tier() + " kernels"},
		{"gonum", true, "the slow reference for dense work"},
		a.cudaStatus(),
	}}
	for _, tier := range simd.Available() {
		report.Tiers = append(report.Tiers, tier.String())
	}
	var failure error
	if check {
		if failure = report.check(ctx, chosen); failure == nil {
			report.Timings, failure = backendbench.Compare(ctx, chosen, host)
		}
	}
	if a.json {
		err = a.printJSON(report)
	} else {
		err = a.printBackends(report)
	}
	if failure != nil {
		return failure
	}
	return err
}

func (a *app) cudaStatus() backendStatus {
	device, err := a.openDevice()
	if err != nil {
		return backendStatus{"cuda", false, err.Error()}
	}
	if described, ok := device.(fmt.Stringer); ok {
		return backendStatus{"cuda", true, described.String()}
	}
	return backendStatus{"cuda", true, "a GPU"}
}

// check records the outcome of each conformance check, and fails if any did.
func (r *backendsReport) check(ctx context.Context, b backend.Backend) error {
	failed := 0
	for _, check := range backendtest.Checks(b) {
		err := check.Run(ctx, b)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		outcome := checkOutcome{Name: check.Name, Passed: err == nil}
		if err != nil {
			outcome.Error = err.Error()
			failed++
		}
		r.Checks = append(r.Checks, outcome)
	}
	if failed > 0 {
		return fmt.Errorf("the %s backend failed %d of %d checks: do not trust its results", r.Selected, failed, len(r.Checks))
	}
	return nil
}

func (a *app) printBackends(r *backendsReport) error {
	var text strings.Builder
	text.WriteString("BACKEND\tSTATUS\tDETAIL\n")
	for _, b := range r.Backends {
		status := "available"
		if b.Name == r.Selected {
			status = "selected"
		} else if !b.Available {
			status = "unavailable"
		}
		fmt.Fprintf(&text, "%s\t%s\t%s\n", b.Name, status, b.Detail)
	}
	fmt.Fprintf(&text, "\ntier:\t%s (this processor runs %s)\nthreads:\t%d\n", r.Tier, strings.Join(r.Tiers, ", "), r.Threads)
	if len(r.Checks) > 0 {
		text.WriteString("\nCHECK\tRESULT\n")
	}
	for _, c := range r.Checks {
		result := "ok"
		if !c.Passed {
			result = "FAILED: " + strings.ReplaceAll(c.Error, "\n", "; ")
		}
		fmt.Fprintf(&text, "%s\t%s\n", c.Name, result)
	}
	if len(r.Timings) > 0 {
		text.WriteString("\nWORK\tSELECTED\tCPU\tSPEED-UP\n")
	}
	for _, t := range r.Timings {
		fmt.Fprintf(&text, "%s\t%.2f ms\t%.2f ms\t%.3g×\n", t.Work, 1e3*t.Seconds, 1e3*t.CPUSeconds, t.CPUSeconds/t.Seconds)
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	if _, err := table.Write([]byte(text.String())); err != nil {
		return err
	}
	return table.Flush()
}
