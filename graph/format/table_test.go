package format

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qwbench/qwbench/internal/testkit"
)

var edgeListFiles = []sampleFile{
	{text: "0 1\n1 2\n", want: "0-1 1-2"},
	{text: "  1\t2  \n\n# note\n% note\n// note\n2   3 # note\n3 4", want: "1-2 2-3 3-4"},
	{text: "10 30\n30 9000000000\n", want: "10-30 30-9000000000"},
	{text: "007 7\n7 07\n", want: "007-7 07-7", name: "g.edges"},
	{text: "0.000e+00 1.000e+00\n1.0 2\n", want: "0-1 1-2"},
	{text: "1.1 1.10\n1.10 2\n", want: "1.1-1.10 1.10-2"},
	{text: "1 2\n2 1\n2 3\n3 2\n", want: "1-2 2-3"},
	{text: "1 2\n2 1\n2 3\n", want: "1-2 2-3", warns: "--directed"},
	{text: "1 2\n2 1\n2 3\n", want: "1>2 2>1 2>3", options: Options{Directed: Yes}},
	{text: "1 2\n2 1\n2 3\n", want: "1-2 1-2 2-3", options: Options{MergeRepeats: No}},
	{text: "a b 1\na b 2\n", want: "a-b a-b:2", warns: "parallel"},
	{text: "a b 1\nb a 2\n", want: "a-b a-b:2", options: Options{Directed: No}, warns: "parallel"},
	{text: "a b 1\nb a 2\n", want: "a-b", options: Options{IgnoreWeights: true}},
	{text: "a b 2.5\nb c\n", want: "a-b:2.5 b-c", warns: "line 2"},
	{text: "a b\nb c\nd\n", want: "a-b b-c d", warns: "line 3"},
	{text: "a\nb\nc\na b\n", want: "a-b c"},
	{text: "1 -> 2\n2 -> 3\n", want: "1>2 2>3"},
	{text: "a -- b 2\nb -- c 3\n", want: "a-b:2 b-c:3"},
	{text: "a | b\nb | c\n", want: "a-b b-c"},
	{text: "sp|P1|X sp|P2|Y\nsp|P2|Y sp|P3|Z\n", want: "sp|P1|X-sp|P2|Y sp|P2|Y-sp|P3|Z"},
	{text: "0,0 0,1\n0,1 1,1\n", want: "0,0-0,1 0,1-1,1", name: "g.edges"},
	{text: "\"New York\" Boston 2\nBoston \"a \"\"b\"\"\" 3\n", want: `Boston-New York:2 Boston-a "b":3`},
	{text: "New York\tBoston\nBoston\tSão Paulo\n", want: "Boston-New York Boston-São Paulo"},
	{text: "a\t\tb\nb\t\tc\n", want: "a-b b-c"},
	{text: "1 2\n2\t3\n3\t4\n", want: "1-2 2-3 3-4"},
	{text: "0 1 {}\n1 2 {'color': 'a, b', 'weight': np.float64(2.5)}\n", want: "0-1 1-2:2.5"},
	{text: "(0, 0) (0, 1) {'k': 'x'}\n", want: "(0, 0)-(0, 1)/x", options: Options{EdgeLabelAttribute: "k"}},
	{text: "a pp b\nb pd c\n", want: "a-b/pp b-c/pd", options: Options{Columns: []string{"source", "label", "target"}}},
	{text: "1 2 5 1999\n", want: "1-2:5", options: Options{Columns: []string{"source", "target", "weight"}}},
	{text: "4 2\n1 2\n2 3\n", want: "1-2 2-3 4", options: Options{Header: Yes}},
	{text: "4 2\n1 2\n2 3\n", want: "1-2 2-3 2-4", warns: "--header yes"},
	{text: "1 2\n2 3\n3 4\nTotal 3\n", want: "1-2 2-3 3-4 3-Total", warns: "Total"},

	{text: "Zo\u00eb,a\nZoe\u0308,b\na,b\n", want: "Zoë-a Zoë-b a-b", warns: "look the same"},
	{text: "x\u00a0y,a\nx y,b\na,b\n", want: "a-b a-x\u00a0y b-x\u00a0y", warns: "look the same"},
	{text: "Bo a\nBO a\n", want: "BO-a Bo-a", warns: "two vertices"},

	// Headers and titles.
	{text: "p,q,Weight\na,b,2\n", want: "a-b:2"},
	{text: "SOURCE,TARGET,WEIGHT\na,b,2\n", want: "a-b:2"},
	{text: "Id,Target,Source,Type,Label,Weight\n0,a,b,Directed,x,2\n", want: "b>a:2"},
	{text: "Source,Target,Type\na,b,Directed\nb,c,Undirected\n", want: "a>b b>c c>b"},
	{text: "My network,,\n,,\nfrom,to,kind\na,b,x\n", want: "a-b/x", options: Options{EdgeLabelAttribute: "Kind"}},
	{text: "My network\nsource target\na b\n", want: "a-b"},
	{text: "Edges of my network\n1 2\n2 3\n", want: "1-2 2-3", warns: "--header no"},
	{text: "Edge\n1 2\n2 3\n", want: "1-2 2-3", warns: "--header no"},
	{text: "Table 1: my edges\nu v\n1 2\n2 3\n", want: "1-2 2-3", warns: "--header no"},
	{text: "Friends\na,b\nb,c\n", want: "a-b b-c", warns: "--header no"},
	{text: "Von;Nach;Gewicht\na;b;1,5\nb;c;2\n", want: "a-b:1.5 b-c:2", warns: "--header no"},
	{text: "u,v\na,b\n", want: "a-b", warns: "--header no"},
	{text: "u v\nv w\n", want: "u-v v-w"},
	{text: "Gene A,Gene B\nx,y\n", want: "x-y"},
	{text: "node1,node2\nnode3,node4\n", want: "node1-node2 node3-node4"},
	{text: "from to\nto fro\n", want: "fro-to from-to"},
	{text: "Person,Friend\na,b\nb,c\n", want: "Friend-Person a-b b-c", warns: "--header yes"},
	{text: "Person,Friend\na,b\nb,c\n", want: "a-b b-c", options: Options{Header: Yes}},
	{text: "source,target\na,b\n", want: "a-b source-target", options: Options{Header: No}},
	{text: ",source,target\n0,1,2\n1,2,3\n", want: "1-2 2-3"},
	{text: "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", want: "a-b b-c"},
	{text: ",,source,target,\n,,a,b,\n", want: "a-b"},
	{text: "source,target\na,b\nsource,target\nb,c\n", want: "a-b b-c"},
	{text: "source,target,year\na,b,1999\n", want: "a-b", warns: "--weight-attr"},
	{text: "source,target,year\na,b,1999\n", want: "a-b:1999", options: Options{WeightAttribute: "year"}},
	{text: "source,target\na,b\nc,\n", want: "a-b c", warns: "line 3"},
	{text: "source,target\n#a,b\nb,c\n", want: "b-c", warns: "comment"},
	{text: "source,target\n\"#a\",'=1+1\n", want: "#a-=1+1"},
	{text: "source, target\n \"a,\nb\" , c\u00a0\n", want: "a,\nb-c"},

	// Numbers.
	{text: "sep=;\na;b;1.234,5\nb;c;1.000\n", want: "a-b:1234.5 b-c:1000"},
	{text: "a;b;1,234\n", want: "a-b:1.234"},
	{text: "a;b;1.234\n", want: "a-b:1.234"},
	{text: "a b 1,5\nb c 2\n", want: "a-b:1.5 b-c:2"},
	{text: "a,b,\"1,234.5\"\nb,c,−2\n", want: "a-b:1234.5 b-c:-2"},
	{text: "a\tb\t1,234\n", want: "a-b:1234", options: Options{DecimalComma: No}},

	// The Glasgow Subgraph Solver.
	{text: "a>b\nb>c\n", want: "a>b b>c"},
	{text: "a,b,red\nb>c,blue\na,,big\n", want: "a/big a>b/red b>a/red b>c/blue"},
}

var matrixFiles = []sampleFile{
	{text: "0 1 0 0\n1 0 2 0\n0 2 0 0\n0 0 0 0\n", want: "0-1 1-2:2 3"},
	{text: "My matrix\n4\n0,1,0,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n", want: "0>1 1>2 2>3"},
	{text: "0 1 0\n1 0 1\n0 1 0\n", want: "0-1 1-2", options: Options{Format: Matrix}},
	{text: "0 1 5\n1 2 6\n0 2 7\n", want: "0-1:5 0-2:7 1-2:6", name: "g.edgelist"},
	{text: "0 2\n2 0\n", want: "0>1 1>0", options: Options{Format: Matrix, Directed: Yes, IgnoreWeights: true}},
	{text: "0 .5 0\n.5 0 1\n0 1 0\n", want: "0-1:0.5 1-2"},
	{text: ",a,b\na,0,1\nb,1,0\n", want: "a-b"},
	{text: "Title;;;\nname;c;a;b\na;;;0,5\nb;2;;\nc;;;\n", want: "a>b:0.5 b>c:2"},
	{text: ",A,B,C\na,0,1,0\nb,1,0,0\nc,0,0,0\n", want: "a-b c"},
	{text: "a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", want: "a-b b-c"},
	{text: "  a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", want: "a-b b-c"},
	{text: "a,b,c\n0,1,0\n1,0,1\n0,1,0\n", want: "a-b b-c"},
	{text: "a,0,1,0\nb,1,0,1\nc,0,1,0\n", want: "a-b b-c"},
	{text: ",1,2\n1,0,1\n2,1,0\n", want: "1-2"},
	{text: "0,1,2,3\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", want: "0-1 2-3"},
	{text: "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",FALSE,TRUE,FALSE\n\"2\",TRUE,FALSE,FALSE\n\"3\",FALSE,FALSE,FALSE\n", want: "1-2 3"},
	{text: ",from,to\nfrom,0,1\nto,1,0\n", want: "from-to"},
	{text: "0100\n1010\n0101\n0010\n\n011\n100\n100\n", want: "0-1 1-2 2-3 | 0-1 0-2"},
}

func TestEdgeLists(t *testing.T) { checkFiles(t, edgeListFiles) }
func TestMatrices(t *testing.T)  { checkFiles(t, matrixFiles) }

func TestPlainSplitAgreesWithSplit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const alphabet = "aab1,,  \t;#\"(%=/"
	taken := 0
	for range 20000 {
		line := make([]byte, rng.IntN(7))
		for i := range line {
			line[i] = alphabet[rng.IntN(len(alphabet))]
		}
		fast := table{lines: linesOf(nil), delimiter: " ,\t"[rng.IntN(3)]}
		slow := fast
		if !fast.splitPlain(line) {
			continue
		}
		taken++
		if slow.isComment(line) || slow.split(line) != nil || !slices.Equal(strs(fast.cells), strs(slow.cells)) {
			t.Fatalf("%q at %q: %q, but %q the plain way", line, fast.delimiter, slow.cells, fast.cells)
		}
	}
	if taken < 500 {
		t.Errorf("only %d lines took the plain way", taken)
	}
}

func TestShortDecimalsAgreeWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		digits := strconv.FormatInt(rng.Int64N(1e14)>>rng.IntN(40), 10)
		point := rng.IntN(len(digits))
		text := digits[:point] + "." + digits[point:]
		want, err := strconv.ParseFloat(text, 64)
		if got, ok := parseShortDecimal([]byte(text)); !ok || err != nil || got != want {
			t.Fatalf("%s: got %v, %v", text, got, ok)
		}
	}
}

func TestDenseNumbersAgreeWithAny(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 500 {
		var ids vertexIDs
		dense := make([]int32, 1+rng.IntN(20))
		first := rng.IntN(3)
		for i := range dense {
			dense[i] = ids.of([]byte(strconv.Itoa(first + rng.IntN(6))))
		}
		plain := slices.Clone(dense)
		n, names, from := ids.resolveDense([][]int32{dense})
		wantN, wantNames, wantFrom := ids.resolveAny([][]int32{plain}, rng.IntN(2) == 0)
		if n != wantN || from != wantFrom || !slices.Equal(names, wantNames) || !slices.Equal(dense, plain) {
			t.Fatalf("got %v named %q from %d, want %v named %q from %d", dense, names, from, plain, wantNames, wantFrom)
		}
	}
}

func TestManyNames(t *testing.T) {
	g := testkit.RandomGraph(rand.New(rand.NewPCG(1, 6)), 60, testkit.Directed|testkit.Weighted)
	var text strings.Builder
	var want []string
	for e := range g.Edges() {
		from, to := fmt.Sprint("v", e.From), fmt.Sprint(strings.Repeat("long", e.To%5), e.To)
		fmt.Fprintln(&text, from, to, e.Weight+1)
		want = append(want, fmt.Sprint(from, ">", to, ":", e.Weight+1))
	}
	slices.Sort(want)
	if got := read(text.String(), "", Options{Directed: Yes}); len(want) < internBatch || got.sketch() != strings.Join(want, " ") {
		t.Errorf("%d edges came back otherwise: %v", len(want), got.err)
	}
}

func TestInternerAgreesWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	var table interner
	plain := map[string]int32{}
	for range 20000 {
		text := strings.Repeat("x", rng.IntN(14)) + strconv.Itoa(rng.IntN(300))
		if _, ok := plain[text]; !ok {
			plain[text] = int32(len(plain))
		}
		if got := table.intern([]byte(text)); got != plain[text] || table.texts[got] != text {
			t.Fatalf("%q has the number %d, not %d", text, got, plain[text])
		}
	}
}
