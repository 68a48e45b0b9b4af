package format

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// A TU data set is a folder of files NAME_A.txt, NAME_graph_indicator.txt and
// so on. Vertices are numbered from 1 across all its graphs.
const (
	tuEdges     = "A"
	tuIndicator = "graph_indicator"
)

// isTU reports whether a path is a folder, or the edge file of a data set.
func isTU(path string) bool {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return true
	}
	prefix, ok := strings.CutSuffix(path, "_"+tuEdges+".txt")
	if !ok {
		return false
	}
	_, err := os.Stat(prefix + "_" + tuIndicator + ".txt")
	return err == nil
}

func openTU(in *input) decoder {
	set := &tuSet{in: in}
	err := set.load()
	return func(skip bool) (*csr.Data, error) {
		if err != nil {
			return nil, err
		}
		if len(set.graphs) == 0 {
			return nil, io.EOF
		}
		g := set.graphs[0]
		set.graphs[0], set.graphs = nil, set.graphs[1:]
		if skip {
			return nil, nil
		}
		g.names, g.first = numberedNames(g.names)
		return g.finish()
	}
}

// tuSet holds a whole data set, since nothing keeps a graph's edges together.
type tuSet struct {
	in       *input
	prefix   string
	graphs   []*draft
	vertices []tuPlace
	edges    []tuPlace
}

// A tuPlace is the graph of a vertex or an edge, and its index there.
type tuPlace struct{ graph, index int32 }

func (s *tuSet) load() error {
	if err := s.findPrefix(); err != nil {
		return err
	}
	if err := s.eachLine(tuIndicator, s.addVertex); err != nil {
		return err
	}
	if err := s.eachLine(tuEdges, s.addEdge); err != nil {
		return err
	}
	in := s.in
	return errors.Join(
		s.column("node_labels", s.vertices, func(_ *input, g *draft, v int, value []byte) error {
			g.setLabel(int32(v), string(value))
			return nil
		}),
		s.column("edge_labels", s.edges, func(_ *input, g *draft, e int, value []byte) error {
			if in.wantsLabels() {
				g.edgeLabels = put(g.edgeLabels, e, string(value), "")
			}
			return nil
		}),
		s.column("edge_attributes", s.edges, func(part *input, g *draft, e int, value []byte) error {
			if in.WeightAttribute != "edge_attributes" {
				in.report.ignore("edge_attributes")
				return nil
			}
			weight, err := part.weight(value)
			g.weights = put(g.weights, e, weight, 1)
			return err
		}))
}

func (s *tuSet) findPrefix() error {
	in, suffix := s.in, "_"+tuEdges+".txt"
	if !in.onDisk {
		return in.errorAt(0, "a TU data set is several files: give its folder")
	}
	var ok bool
	if s.prefix, ok = strings.CutSuffix(in.name, suffix); ok {
		return nil
	}
	files, err := os.ReadDir(in.name)
	if err != nil {
		return in.errorAt(0, "expected the folder of a TU data set: %w", err)
	}
	found := 0
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), suffix); ok && name[:min(len(name), 1)] != "." {
			s.prefix = filepath.Join(in.name, name)
			found++
		}
	}
	if found != 1 {
		return in.errorAt(0, "this is a directory: expected a TU data set, with one file NAME%s, found %d such files", suffix, found)
	}
	return nil
}

// eachLine visits the lines of one of the files.
func (s *tuSet) eachLine(name string, visit func(part *input, line []byte) error) error {
	path := s.prefix + "_" + name + ".txt"
	file, err := openFile(s.in.ctx, path)
	if err != nil {
		return err
	}
	part := newInput(s.in.ctx, file, path, s.in.Options)
	for err = part.decodeText(); err == nil; {
		line, ok := part.lines.content("#%")
		if !ok {
			break
		}
		err = visit(part, line)
	}
	if failure := part.lines.failure; failure != nil {
		err = part.errorAt(part.lines.number+1, "%w", failure)
	}
	return errors.Join(err, file.Close())
}

func (s *tuSet) addVertex(part *input, line []byte) error {
	number, ok := parseCount(line)
	if !ok || number < 1 || number > int64(len(s.graphs))+1 {
		return part.expected("a graph number from 1 to "+strconv.Itoa(len(s.graphs)+1), line)
	}
	if number > int64(len(s.graphs)) {
		s.graphs = append(s.graphs, &draft{in: s.in, style: listed})
	}
	g := s.graphs[number-1]
	s.vertices = append(s.vertices, tuPlace{int32(number - 1), int32(g.n)})
	g.names = append(g.names, strconv.Itoa(len(s.vertices)))
	g.n++
	return part.checkOrder(int64(len(s.vertices)))
}

func (s *tuSet) addEdge(part *input, line []byte) error {
	from, to, _ := bytes.Cut(line, []byte(","))
	var ends [2]tuPlace
	for i, word := range [][]byte{from, to} {
		number, ok := parseCount(bytes.TrimSpace(word))
		if !ok || number < 1 || number > int64(len(s.vertices)) {
			return part.expected("two vertices from 1 to "+strconv.Itoa(len(s.vertices))+" with a comma between", line)
		}
		ends[i] = s.vertices[number-1]
	}
	if ends[0].graph != ends[1].graph {
		return part.expected("two vertices of the same graph", line)
	}
	g := s.graphs[ends[0].graph]
	s.edges = append(s.edges, tuPlace{ends[0].graph, int32(g.size())})
	return g.add(link{from: ends[0].index, to: ends[1].index, weight: 1})
}

// column reads a file, if it exists, that has a value for each of the places.
func (s *tuSet) column(name string, places []tuPlace, set func(part *input, g *draft, index int, value []byte) error) error {
	count := 0
	err := s.eachLine(name, func(part *input, line []byte) error {
		if count++; count > len(places) {
			return part.expected("the end of the file after "+strconv.Itoa(len(places))+" values", line)
		}
		at := places[count-1]
		return set(part, s.graphs[at.graph], int(at.index), line)
	})
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err == nil && count < len(places):
		return s.in.errorAt(0, "%s_%s.txt: line %d: expected %d values, found the end of the file", filepath.Base(s.prefix), name, count, len(places))
	}
	return err
}
