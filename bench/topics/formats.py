"""Reading graph files: agreement with other tools, and speed against NetworkX."""

import itertools
import json
import random
import subprocess
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import harness
import igraph
import networkx as nx
import numpy as np
import scipy.io
from harness import SCRATCH, require

# The vertices, the edges with their weights, and whether they are arcs.
Summary = tuple[set[str], Counter[tuple[str, str, float]], bool]
Exchange = tuple[str, Callable[[str], object], list[Callable[[str], Summary]]]

# igraph reads & in a GraphML identifier as &#38;, whoever wrote the file.
NAMES = ["Zoë", "节点", "a b", "<b>", "a,b", "it's", "x", "y", "z", "7", "node", "#1"]


def qwbench(*arguments: object, stdin: bytes = b"") -> bytes:
    """Run the program, and return what it prints."""
    command = [str(word) for word in (harness.build("cmd/qwbench"), *arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, check=False)
    require(done.returncode == 0, f"{' '.join(command)}: {done.stderr.decode()}")
    return done.stdout


def nauty(command: str, stdin: bytes = b"") -> bytes:
    """Run one of nauty's programs, and return what it prints."""
    return subprocess.run(f"nauty-{command}".split(), input=stdin, capture_output=True, check=True).stdout


def graphviz(style: str, dot: bytes) -> bytes:
    """Lay a graph out, and return it in one of Graphviz's output formats."""
    return subprocess.run(["dot", f"-T{style}"], input=dot, capture_output=True, check=True).stdout


def check_nauty() -> int:
    """Compare our bytes with nauty's, and return the number of graphs."""
    sizes = [1, 2, 4, 8, 16, 31, 32, 62, 63, 64, 300]
    simple = nauty("geng 7") + b"".join(nauty(f"genrang -g -S1 -P{p} {n} 20") for n in sizes for p in (2, 20))
    sparse = nauty("copyg -s", simple)
    multi = b"".join(nauty(f"genrang -s -S1 -r4 -l2 -m3 {n} 20") for n in sizes[2:])
    arcs = b"".join(nauty(f"genrang -z -S1 -P3 -l1 {n} 20") for n in sizes)
    for source, to, want in [
        (sparse, "graph6", simple),
        (simple, "sparse6", sparse),
        (nauty("copyg -i", simple), "graph6", simple),
        (arcs, "digraph6", arcs),
        (qwbench("convert", "-", "--to", "graphml", stdin=arcs), "digraph6", arcs),
    ]:
        require(qwbench("convert", "-", "--to", to, stdin=source) == want, f"our {to} differs from nauty's")
    ours = qwbench("convert", "-", "--to", "sparse6", stdin=multi)
    for line, original in zip(ours.split(), multi.split(), strict=True):
        require(
            of_networkx(nx.from_sparse6_bytes(line)) == of_networkx(nx.from_sparse6_bytes(original)),
            "a multigraph changed",
        )
    one = simple.split()[-1] + b"\n"
    dimacs = SCRATCH / "one.dimacs"  # dimacs2g cannot read a pipe
    qwbench("convert", "-", dimacs, stdin=one)
    require(nauty("copyg -g", nauty(f"dimacs2g {dimacs}")) == one, "nauty reads our DIMACS as another graph")
    return (simple + multi + arcs).count(b"\n")


def summary(names: Iterable[Any], edges: Iterable[tuple[Any, Any, float]], *, directed: bool) -> Summary:
    """Describe a graph in a way that does not depend on any order."""
    ends = ((str(u), str(v), float(weight)) for u, v, weight in edges)
    counted = Counter((u, v, w) if directed or u < v else (v, u, w) for u, v, w in ends)
    return {str(name) for name in names}, counted, directed


def of_networkx(g: Any) -> Summary:  # noqa: ANN401 - NetworkX has no types
    """Summarise a NetworkX graph."""
    return summary(g, g.edges(data="weight", default=1), directed=g.is_directed())


def of_igraph(g: Any, attribute: str | None) -> Summary:  # noqa: ANN401 - igraph has no types
    """Summarise an igraph graph whose names are in an attribute, or else are its indices."""
    names = g.vs[attribute] if attribute else range(g.vcount())
    edges = ((names[e.source], names[e.target], e.attributes().get("weight", 1)) for e in g.es)
    return summary(names, edges, directed=g.is_directed())


def exchanges(g: Any, *, named: bool) -> Iterator[Exchange]:  # noqa: ANN401 - NetworkX has no types
    """Yield an extension, how a peer writes g with it, and how peers read it."""
    kind = type(g)
    other = igraph.Graph.from_networkx(g, vertex_attr_hashable="name")
    other.vs["name"] = other.vs["id"] = [str(name) for name in g]

    def networkx_reads(read: Callable[[str], Any]) -> Callable[[str], Summary]:
        return lambda path: of_networkx(read(path))

    def igraph_reads(read: Callable[[str], Any], attribute: str | None) -> Callable[[str], Summary]:
        return lambda path: of_igraph(read(path), attribute)

    graphml = [networkx_reads(nx.read_graphml), igraph_reads(igraph.Graph.Read_GraphML, "id")]
    pajek = [networkx_reads(nx.read_pajek), igraph_reads(igraph.Graph.Read_Pajek, "name")]
    # igraph does not decode the character references that GML has for all but ASCII.
    gml = [networkx_reads(nx.read_gml)] + ([] if named else [igraph_reads(igraph.Graph.Read_GML, "label")])
    yield "graphml", partial(nx.write_graphml, g), graphml
    yield "graphml", other.write_graphml, []
    yield "gml", partial(nx.write_gml, g), gml
    yield "gml", other.write_gml, []
    yield "net", partial(nx.write_pajek, g), pajek
    yield "net", other.write_pajek, []
    if named:
        return
    matrix = nx.to_numpy_array(g)
    dense = partial(nx.from_numpy_array, create_using=kind)
    yield "npy", lambda path: np.save(path, matrix), [networkx_reads(lambda path: dense(np.load(path)))]
    yield "adj", lambda path: np.savetxt(path, matrix), [networkx_reads(lambda path: dense(np.loadtxt(path)))]
    market = [networkx_reads(lambda path: dense(scipy.io.mmread(path).toarray()))]
    yield "mtx", lambda path: scipy.io.mmwrite(path, matrix), market
    yield "mtx", lambda path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(g)), market
    lists = [
        networkx_reads(partial(nx.read_weighted_edgelist, create_using=kind)),
        igraph_reads(partial(igraph.Graph.Read_Ncol, directed=g.is_directed()), "name"),
    ]
    yield "edges", partial(nx.write_edgelist, g), lists
    yield "edges", other.write_ncol, []


def check_peers() -> int:
    """Pass graphs from the peers through us and back, and return the number of readings."""
    rng = random.Random(1)
    readings = 0
    for directed, weighted, named in itertools.product((False, True), repeat=3):
        g = nx.gnm_random_graph(len(NAMES), 20, seed=rng, directed=directed)
        g.add_edges_from((v, v) for v in [0, *nx.isolates(g)])
        for _, _, data in g.edges(data=True) if weighted else []:
            data["weight"] = rng.choice([1.0, -2.0, 0.1, 1e-6, 1234.5, 1e20])
        if named:
            g = nx.relabel_nodes(g, dict(enumerate(NAMES)))
            g.add_node("isolated")
        for extension, write, readers in exchanges(g, named=named):
            theirs, ours, check = (
                str(SCRATCH / name) for name in (f"in.{extension}", f"out.{extension}", "check.graphml")
            )
            write(theirs)
            flags = ["--directed"] if directed and extension == "edges" else []
            qwbench("convert", theirs, check, *flags)
            got = nx.read_graphml(check)
            if extension == "mtx":
                got = nx.relabel_nodes(got, lambda name: int(name) - 1)
            require(
                of_networkx(got) == of_networkx(g),
                f"we misread a peer's {extension}: {Path(theirs).read_bytes()!r}",
            )
            qwbench("convert", theirs, ours, *flags)
            for read in readers:
                require(
                    read(ours) == of_networkx(g),
                    f"a peer misreads our {extension}: {Path(ours).read_bytes()!r}",
                )
            readings += 1 + len(readers)
    return readings


def check_graphviz() -> int:
    """Have Graphviz lay out our DOT, read what it writes, and return the number of graphs."""
    rng = random.Random(1)
    names = [*NAMES, 'say "hi"', "a -- b", "=1+1", "-1.5", "{x}"]
    source, check = SCRATCH / "in.graphml", SCRATCH / "check.graphml"
    cases = list(itertools.product((False, True), repeat=2))
    for directed, weighted in cases:
        g = nx.gnm_random_graph(len(names), 20, seed=rng, directed=directed)
        g = nx.relabel_nodes(g, dict(enumerate(names)))
        for _, _, data in g.edges(data=True) if weighted else []:
            data["weight"] = rng.choice([1.0, 2.0, 0.1, 1e-6, 12.5])
        nx.write_graphml(g, source)
        ours = qwbench("convert", source, "--to", "dot")
        drawing = json.loads(graphviz("json0", ours))
        found = [node["name"] for node in drawing["objects"]]
        edges = ((found[e["tail"]], found[e["head"]], e.get("weight", 1)) for e in drawing["edges"])
        require(
            summary(found, edges, directed=drawing["directed"]) == of_networkx(g),
            f"Graphviz misreads our DOT: {ours!r}",
        )
        for style in ("dot", "canon"):
            theirs = graphviz(style, ours)
            qwbench("convert", "-", check, stdin=theirs)
            require(of_networkx(nx.read_graphml(check)) == of_networkx(g), f"we misread Graphviz: {theirs!r}")
    return len(cases)


def random_edge_list(edges: int, template: str) -> Path:
    """Write distinct random edges of mean degree 10, in random order."""
    rng = np.random.default_rng(1)
    n = edges // 5
    # Edges that go less than halfway round a circle are distinct either way round.
    codes = rng.choice(n * (n // 2 - 1), edges, replace=False)
    tails, heads = codes % n, (codes % n + codes // n + 1) % n
    weights = rng.integers(1, 10_000, edges) / 100
    path = SCRATCH / "random.edges"
    with path.open("w") as file:
        for start in range(0, edges, 100_000):
            columns = (column[start : start + 100_000].tolist() for column in (tails, heads, weights))
            file.write("".join(map(template.format, *columns)))
    return path


def load(path: Path, edges: int) -> harness.Finished:
    """Return the fastest of three runs of info."""
    runs = [harness.run(harness.build("cmd/qwbench"), "info", "--json", path) for _ in range(3)]
    require(runs[0].json()["edges"] == edges, f"{path} does not have {edges} edges")
    return min(runs, key=lambda run: run.seconds)


def against_networkx(edges: int) -> Iterator[list[object]]:
    """Time the whole of qwbench info against NetworkX's reader alone."""
    for title, template, read in [
        ("numbers", "{} {}\n", partial(nx.read_edgelist, data=False)),
        ("numbers and weights", "{} {} {}\n", nx.read_weighted_edgelist),
        ("names", "User{} User{}\n", partial(nx.read_edgelist, data=False)),
    ]:
        path = random_edge_list(edges, template)
        ours, theirs = load(path, edges), float("inf")
        for _ in range(2):
            start = time.perf_counter()
            g = read(path)
            theirs = min(theirs, time.perf_counter() - start)
            require((len(g), g.size()) == (ours.json()["vertices"], edges), "NetworkX counts differently")
            del g
        yield [
            title,
            harness.duration(ours.seconds),
            harness.duration(theirs),
            f"{theirs / ours.seconds:.1f}×",
        ]


def growth(edges: int) -> Iterator[list[object]]:
    """Measure time and memory at a size and at ten times that size."""
    rows: dict[str, list[harness.Finished]] = {}
    for size in (edges, 10 * edges):
        source = random_edge_list(size, "{} {}\n")
        for extension in ("edges", "dimacs", "mtx", "s6"):
            path = source.with_suffix(f".{extension}")
            if path != source:
                qwbench("convert", source, path)
            rows.setdefault(extension, []).append(load(path, size))
    for extension, (small, large) in rows.items():
        costs = [f"{harness.duration(run.seconds)}, {run.peak_bytes / 1e6:.0f} MB" for run in (small, large)]
        yield [
            f".{extension}",
            *costs,
            f"{large.seconds / small.seconds:.1f}×",
            f"{large.peak_bytes / small.peak_bytes:.1f}×",
        ]


def main() -> None:
    """Check agreement, and then measure."""
    options = harness.parser(__doc__).parse_args()
    # Both sides read on one thread; ours would only collect garbage on more.
    harness.begin("Reading graph files", 1, ["networkx", "igraph", "scipy"])
    with warnings.catch_warnings(action="ignore"):
        graphs, readings, drawings = check_nauty(), check_peers(), check_graphviz()
    print(f"{graphs} graphs agree with nauty, {drawings} with Graphviz,", end=" ")
    print(f"and {readings} readings with NetworkX, igraph and SciPy.\n")
    edges = 10_000 if options.quick else 1_000_000
    harness.table(
        [f"Edge list of {edges:,} edges", "qwbench info", "NetworkX", "Ratio"], against_networkx(edges)
    )
    harness.table(["Format", f"{edges:,} edges", f"{10 * edges:,} edges", "Time", "Memory"], growth(edges))


if __name__ == "__main__":
    main()
