package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/classical/pathcount"
	"github.com/qwbench/qwbench/classical/star"
	"github.com/qwbench/qwbench/classical/vf2pp"
	"github.com/qwbench/qwbench/emms"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/intuitive"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/qiang"
	"github.com/qwbench/qwbench/walkmatch"
)

// settings are all that a method can be given. Each takes what applies to it.
type settings struct {
	backend backend.Backend
	seed    uint64
	probe   iso.Probe
	marks   int
	k       int
	trace   func(iso.Trial)
}

// A methodKind is a method that the command line knows.
type methodKind struct {
	name  string
	flags []string // those of methodFlagNames that apply to it
	build func(settings) iso.Method
}

// methodFlagNames are the flags that only some methods have.
func methodFlagNames() []string { return []string{"probe", "marks", "k", "trace", "distance"} }

func methodKinds() []methodKind {
	return []methodKind{
		{"walkmatch", nil, func(s settings) iso.Method { return walkmatch.Method{Seed: s.seed} }},
		{"isomarking", []string{"probe", "marks", "trace"}, func(s settings) iso.Method {
			return isomarking.Method{Probe: s.probe, Marks: s.marks, Trace: s.trace}
		}},
		{"intuitive", []string{"probe", "trace"}, func(s settings) iso.Method { return intuitive.Method{Probe: s.probe, Trace: s.trace} }},
		{"qiang1", []string{"probe", "k"}, func(s settings) iso.Method { return qiang.Qiang1{Probe: s.probe, K: s.k} }},
		{"qiang3", []string{"probe", "trace"}, func(s settings) iso.Method { return qiang.Qiang3{Probe: s.probe, Trace: s.trace} }},
		{"emms", []string{"distance"}, func(s settings) iso.Method { return emms.Continuous{Backend: s.backend} }},
		{"emms-discrete", []string{"distance"}, func(settings) iso.Method { return emms.Discrete{} }},
		{"vf2pp", nil, func(settings) iso.Method { return vf2pp.Method{} }},
		{"pathcount", nil, func(settings) iso.Method { return pathcount.Method{} }},
		{"star", nil, func(settings) iso.Method { return star.Method{} }},
	}
}

func (k methodKind) has(flag string) bool { return slices.Contains(k.flags, flag) }

// bytes is about the most memory that the method takes on a pair like g, if that
// grows as the square of the order, and otherwise 0.
func (k methodKind) bytes(g *graph.Graph) float64 {
	perEntry := 0.0
	switch {
	case k.name == "emms" && (g.Directed() || g.Weighted()):
		perEntry = 1300
	case k.has("probe") && g.Directed():
		perEntry = 200
	case k.has("probe") || k.has("distance"):
		perEntry = 100
	}
	return perEntry * float64(g.Order()) * float64(g.Order())
}

// methodNames lists the methods that have a flag, or with "" all of them.
func methodNames(flag string) string {
	var names []string
	for _, kind := range methodKinds() {
		if flag == "" || kind.has(flag) {
			names = append(names, kind.name)
		}
	}
	return strings.Join(names, ", ")
}

func findMethod(name string) (methodKind, error) {
	for _, kind := range methodKinds() {
		if strings.EqualFold(strings.TrimSpace(name), kind.name) {
			return kind, nil
		}
	}
	return methodKind{}, fmt.Errorf("unknown method %q: choose from %s", name, methodNames(""))
}

// noteUnused tells of each flag that was given and that none of the methods has.
func (a *app) noteUnused(given func(flag string) bool, kinds ...methodKind) {
	for _, flag := range methodFlagNames() {
		if given(flag) && !slices.ContainsFunc(kinds, func(k methodKind) bool { return k.has(flag) }) {
			a.notef("--%s has no effect here: it applies to %s", flag, methodNames(flag))
		}
	}
}

// noteBackendUse tells of the methods that will not run on a backend that the
// user chose, and reports whether any method will.
func (a *app) noteBackendUse(probes []string, kinds ...methodKind) (used bool) {
	floating := slices.ContainsFunc(probes, func(probe string) bool { return !strings.EqualFold(probe, "exact") })
	var others []string
	for _, kind := range kinds {
		if kind.name == "emms" || kind.has("probe") && floating {
			used = true
		} else {
			others = append(others, kind.name)
		}
	}
	if a.backend.name != "cpu" && len(others) > 0 {
		a.notef("--backend %s is not used by %s: only emms and the green and time probes run on the backend", a.backend.name, strings.Join(others, ", "))
	}
	return used
}

func (s settings) findProbe(name string) (iso.Probe, error) {
	for _, probe := range []iso.Probe{
		iso.GreenProbe{Backend: s.backend}, iso.ExactProbe{Backend: s.backend, Seed: s.seed}, iso.TimeProbe{Backend: s.backend},
	} {
		if strings.EqualFold(strings.TrimSpace(name), probe.Name()) {
			return probe, nil
		}
	}
	return nil, fmt.Errorf("unknown probe %q: choose from green, exact, time", name)
}
