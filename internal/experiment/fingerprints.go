package experiment

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/qwbench/qwbench/certificate"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/runfolder"
)

// fingerprintRecord is a line of the run folder of "qwbench distinguish".
type fingerprintRecord struct {
	Group       string                  `json:"group"`
	Graph       int                     `json:"graph"`
	Certificate string                  `json:"certificate"`
	Fingerprint certificate.Fingerprint `json:"fingerprint"`
}

func (r fingerprintRecord) key() runfolder.Key {
	return runfolder.Key{Group: r.Group, Index: r.Graph, Method: r.Certificate}
}

// A Census sorts the recorded fingerprints of a run into classes, in any order.
type Census struct {
	tally certificate.Tally
	first map[string]int // the number of each group's first graph
	items []int          // the number of each graph so far, if classes are listed
}

// NewCensus starts a census of a run. With list, it keeps each class's members.
func NewCensus(m *runfolder.Manifest, list bool) *Census {
	c := &Census{tally: certificate.Tally{List: list}, first: map[string]int{}}
	items := 0
	for _, in := range m.Inputs {
		c.first[in.Group] = items
		items += in.Items
	}
	return c
}

func (c *Census) add(r fingerprintRecord) error {
	if c.tally.Add(r.Fingerprint); c.tally.List {
		c.items = append(c.items, c.first[r.Group]+r.Graph)
	}
	return nil
}

// Decode is the runfolder.Decoder that counts each record.
func (c *Census) Decode(line []byte) (runfolder.Key, func() error, error) {
	r := fingerprintRecord{Graph: -1}
	err := json.Unmarshal(line, &r)
	return r.key(), func() error { return c.add(r) }, err
}

// Classes returns the classes so far, with the graphs numbered through all the inputs.
func (c *Census) Classes() *certificate.Classes {
	classes := c.tally.Classes()
	for _, class := range classes.Confused {
		for i, arrival := range class {
			class[i] = c.items[arrival]
		}
		slices.Sort(class)
	}
	slices.SortFunc(classes.Confused, func(a, b []int) int { return a[0] - b[0] })
	return classes
}

// Fingerprints is one shard of a catalogue, whose fingerprints go to a run folder.
type Fingerprints struct {
	Plan        *Plan // with one copy of each graph
	Shard       runfolder.Shard
	Certificate *certificate.Certificate
	Threads     int
	Folder      *runfolder.Folder
	Machine     runfolder.Machine

	// Observe is told of so many more finished graphs.
	Observe func(graphs int)
}

// Run completes the shard, and counts its old and its new records in the census.
func (f Fingerprints) Run(ctx context.Context, census *Census) error {
	writer, err := f.Folder.Resume(ctx, f.Shard.Index, census.Decode)
	if err != nil {
		return err
	}
	f.Observe(writer.Before.Have)

	// Graphs are read on one goroutine and come back, in order, on another.
	var mutex sync.Mutex
	var pending []fingerprintRecord
	id, finished := f.Certificate.ID(), 0
	graphs := func(yield func(*graph.Graph, error) bool) {
		for p, err := range f.Plan.Pairs(ctx, func(_ string, item int) bool { return f.Shard.Has(item) && !writer.Before.HoldsAll(item) }) {
			mutex.Lock()
			pending = append(pending, fingerprintRecord{Group: p.Group, Graph: p.Index, Certificate: id})
			mutex.Unlock()
			if !yield(p.G, err) {
				return
			}
		}
	}
	_, err = f.Certificate.Classify(ctx, graphs, certificate.ClassifyOptions{Threads: f.Threads, Visit: func(e certificate.Entry) error {
		mutex.Lock()
		r := pending[0]
		pending = pending[1:]
		mutex.Unlock()
		r.Fingerprint = e.Fingerprint
		finished++
		f.Observe(1)
		return cmp.Or(writer.Append(r.key(), r), census.add(r))
	}})
	if err == nil {
		return writer.Close(&runfolder.Status{Machine: f.Machine})
	}
	if failed, ok := errors.AsType[*certificate.GraphError](err); ok {
		mutex.Lock()
		r := pending[failed.Index-finished]
		mutex.Unlock()
		err = fmt.Errorf("%s, graph %d: %w", r.Group, r.Graph, failed.Err)
	}
	return cmp.Or(writer.Close(nil), err)
}
