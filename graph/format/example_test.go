package format_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/qwbench/qwbench/graph/format"
)

func ExampleReader() {
	r := format.NewReader(context.Background(), strings.NewReader("Bw\nDQc\n"), "two.g6", format.Options{})
	for {
		g, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(g.Order(), "vertices,", g.Size(), "edges")
	}
	fmt.Println(r.Describe())
	// Output:
	// 3 vertices, 3 edges
	// 5 vertices, 4 edges
	// graph6, undirected, unweighted, unlabelled
}

func ExampleWriter() {
	ctx := context.Background()
	table := strings.NewReader("From;To;Weight\nAda;Bo;1,5\nBo;Cy;2\n")
	g, err := format.NewReader(ctx, table, "friends.csv", format.Options{}).Next()
	if err != nil {
		log.Fatal(err)
	}
	w, err := format.NewWriter(ctx, os.Stdout, format.MatrixMarket)
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(w.Write(g), w.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(w.Losses())
	// Output:
	// %%MatrixMarket matrix coordinate real symmetric
	// 3 3 2
	// 2 1 1.5
	// 3 2 2
	// [the output loses vertex names, which mtx cannot hold]
}
