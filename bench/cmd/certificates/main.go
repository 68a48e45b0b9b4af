// Command certificates prints the tables of docs/certificates.md.
//
//	go run ./bench/cmd/certificates [-rows REGEXP] [-columns REGEXP] srg|brec
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qwbench/qwbench/certificate"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
)

var rows = []struct {
	name    string
	options certificate.Options
}{
	{"colour-refinement", certificate.Options{}},
	{"wl2", certificate.Options{}},
	{"ctqw", certificate.Options{}},
	{"qiang1", certificate.Options{K: 1}},
	{"qiang1", certificate.Options{K: 2}},
	{"qiang1", certificate.Options{K: 3}},
	{"bosons", certificate.Options{Particles: 2}},
	{"bosons", certificate.Options{Particles: 2, Interaction: 1}},
	{"fermions", certificate.Options{Particles: 2}},
	{"fermions", certificate.Options{Particles: 3}},
	{"douglas-wang", certificate.Options{}},
	{"support-cube", certificate.Options{}},
	{"complete", certificate.Options{}},
}

// column is a named set of graphs.
type column struct {
	name   string
	graphs []*graph.Graph
}

func main() {
	data := flag.String("data", filepath.Join("..", "shared", "data"), "the folder that holds srg and brec")
	onlyRows := flag.String("rows", "", "only the certificates that match")
	onlyColumns := flag.String("columns", "", "only the columns that match")
	maxWork := flag.Float64("max-work", 0, "brec: leave out pairs that need more operations for a graph")
	flag.Parse()

	read, cell := families, confusedPairs
	if flag.Arg(0) == "brec" {
		read, cell = categories, separatedPairs
	} else if flag.Arg(0) != "srg" {
		log.Fatal("name a table: srg or brec")
	}
	rowPattern, columnPattern := must(regexp.Compile(*onlyRows)), must(regexp.Compile(*onlyColumns))
	columns := slices.DeleteFunc(read(*data), func(c column) bool { return !columnPattern.MatchString(c.name) })

	fmt.Print("| Certificate |")
	for _, c := range columns {
		fmt.Printf(" %s |", c.name)
	}
	fmt.Printf("\n|---|%s\n", strings.Repeat("---:|", len(columns)))
	for _, row := range rows {
		row.options.MaxWork = *maxWork
		if c := must(certificate.New(row.name, row.options)); rowPattern.MatchString(c.String()) {
			fmt.Printf("| `%v` |", c)
			for _, column := range columns {
				fmt.Printf(" %s |", cell(c, column.graphs))
			}
			fmt.Println()
		}
	}
}

func families(data string) (columns []column) {
	paths := must(filepath.Glob(filepath.Join(data, "srg", "*.g6")))
	if len(paths) == 0 {
		log.Fatalf("%s has no srg/*.g6: give -data", data)
	}
	for _, path := range paths {
		graphs := must(format.ReadFile(path, format.Options{}))
		columns = append(columns, column{fmt.Sprintf("%d (%d)", graphs[0].Order(), len(graphs)), graphs})
	}
	return columns
}

func categories(data string) (columns []column) {
	graphs := must(format.ReadFile(filepath.Join(data, "brec", "brec.g6"), format.Options{}))
	table := must(os.ReadFile(filepath.Join(data, "brec", "categories.tsv")))
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Fields(line)
		first, end := must(strconv.Atoi(fields[0])), must(strconv.Atoi(fields[1]))+1
		columns = append(columns, column{fmt.Sprintf("%s (%d)", fields[2], end-first), graphs[2*first : 2*end]})
	}
	return columns
}

func classify(c *certificate.Certificate, graphs []*graph.Graph) (*certificate.Classes, error) {
	return c.Classify(context.Background(), certificate.All(graphs), certificate.ClassifyOptions{})
}

func confusedPairs(c *certificate.Certificate, graphs []*graph.Graph) string {
	return fmt.Sprint(must(classify(c, graphs)).ConfusedPairs)
}

// separatedPairs counts the consecutive pairs that are told apart.
func separatedPairs(c *certificate.Certificate, graphs []*graph.Graph) string {
	separated, tried := 0, 0
	for pair := range slices.Chunk(graphs, 2) {
		if classes, err := classify(c, pair); !errors.Is(err, certificate.ErrTooMuchWork) {
			separated += must(classes, err).Classes - 1
			tried++
		}
	}
	if tried < len(graphs)/2 {
		return fmt.Sprintf("%d of %d", separated, tried)
	}
	return fmt.Sprint(separated)
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
