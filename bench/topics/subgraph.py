"""The 200 HPRD queries beside igraph and rustworkx, each technique on them, and the closed-walk filter."""

import multiprocessing
import operator
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import harness
import igraph as ig
import rustworkx as rx

HPRD = harness.DATA / "subgraph" / "hprd"
FILTERS = ["ldf", "nlf", "graphql", "cfl", "ceci", "dpiso"]
ORDERS = ["quicksi", "graphql", "cfl", "ceci", "dpiso", "ri", "vf2pp"]

# A peer gets this many seconds for all the queries, or thrice the time of the best so far.
LIMIT = 60.0


@dataclass(frozen=True)
class Labelled:
    """A t/v/e file, in the form of each peer."""

    labels: list[int]
    by_label: dict[int, list[int]]
    igraph: Any
    rustworkx: Any


@cache
def read(path: Path) -> Labelled:
    """Read a t/v/e file without qwbench's reader."""
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    labels = [int(row[2]) for row in rows if row[0] == "v"]
    edges = [(int(row[1]), int(row[2])) for row in rows if row[0] == "e"]
    by_label = defaultdict(list)
    for v, label in enumerate(labels):
        by_label[label].append(v)
    converted = rx.PyGraph()
    converted.add_nodes_from(labels)
    converted.add_edges_from_no_data(edges)
    return Labelled(labels, by_label, ig.Graph(len(labels), edges), converted)


def relevant(target: Labelled, pattern: Labelled) -> list[int]:
    """Return the target's vertices that have one of the pattern's labels."""
    return sorted(v for label in set(pattern.labels) for v in target.by_label[label])


def igraph_lad(target: Labelled, pattern: Labelled) -> int:
    """Count by LAD, with domains from labels and degrees."""
    kept = relevant(target, pattern)
    graph = target.igraph.induced_subgraph(kept)
    degrees, by_label = graph.degree(), defaultdict(list)
    for i, v in enumerate(kept):
        by_label[target.labels[v]].append(i)
    domains = [
        [i for i in by_label[label] if degrees[i] >= degree]
        for label, degree in zip(pattern.labels, pattern.igraph.degree(), strict=True)
    ]
    return len(graph.get_subisomorphisms_lad(pattern.igraph, domains=domains, induced=False))


def igraph_vf2(target: Labelled, pattern: Labelled) -> int:
    """Count by VF2, with the labels as colours."""
    kept = relevant(target, pattern)
    graph, colours = target.igraph.induced_subgraph(kept), [target.labels[v] for v in kept]
    return int(graph.count_subisomorphisms_vf2(pattern.igraph, color1=colours, color2=pattern.labels))


def rustworkx_vf2(target: Labelled, pattern: Labelled, id_order: bool = True) -> int:
    """Count by VF2, in the order of the files."""
    graph = target.rustworkx.subgraph(relevant(target, pattern))
    found = rx.vf2_mapping(
        graph, pattern.rustworkx, node_matcher=operator.eq, subgraph=True, induced=False, id_order=id_order
    )
    return sum(1 for _ in found)


def rustworkx_vf2pp(target: Labelled, pattern: Labelled) -> int:
    """Count by VF2, in the order of VF2++."""
    return rustworkx_vf2(target, pattern, id_order=False)


Counter = Callable[[Labelled, Labelled], int]
PEERS: dict[str, Counter] = {
    "igraph, VF2": igraph_vf2,
    "igraph, LAD": igraph_lad,
    "rustworkx, VF2": rustworkx_vf2,
    "rustworkx, VF2++ order": rustworkx_vf2pp,
}


def answer(counter: Counter, query: Path) -> int:
    """Answer one query in a worker, which inherits the graphs."""
    return counter(read(HPRD / "HPRD.graph"), read(query))


def peer(counter: Counter, expected: dict[Path, int], threads: int, limit: float) -> float | None:
    """Time a peer with a process for each thread. None means that time ran out."""
    with multiprocessing.get_context("fork").Pool(threads) as pool:
        start = time.perf_counter()
        try:
            counts = pool.starmap_async(answer, [(counter, query) for query in expected], 2).get(limit)
        except multiprocessing.TimeoutError:
            return None
        seconds = time.perf_counter() - start
    harness.require(counts == list(expected.values()), f"{counter.__name__} gives other counts")
    return seconds


def ours(threads: int, repeats: int, *arguments: object) -> harness.Finished:
    """Return the fastest of some runs of the whole command."""
    command = [harness.build("cmd/qwbench"), "subgraph", "--json", f"--threads={threads}", *arguments]
    return min((harness.run(*command) for _ in range(repeats)), key=lambda run: run.seconds)


def total(run: harness.Finished, key: str) -> float:
    """Add a figure over the patterns."""
    return float(sum(row[key] for row in run.json()))


def on_hprd(expected: dict[Path, int], threads: int, repeats: int, *flags: str) -> harness.Finished:
    """Run the queries and check the counts."""
    run = ours(threads, repeats, HPRD / "HPRD.graph", *expected, *flags)
    counts = [row["count"] for row in run.json()]
    harness.require(counts == list(expected.values()), f"qwbench gives other counts with {flags}")
    return run


def race(expected: dict[Path, int], threads: int) -> Iterator[list[object]]:
    """Yield two rows for qwbench and one for each peer."""
    program = harness.build("bench/cmd/subgraph")
    reports = [harness.run(program, HPRD / "HPRD.graph", *expected).json() for _ in range(5)]
    harness.require(all(r["counts"] == list(expected.values()) for r in reports), "our counts differ")
    search, command = min(r["seconds"] for r in reports), on_hprd(expected, threads, 5)
    yield ["qwbench, indexing and search", harness.duration(search), "", "", ""]
    memory = f"{command.peak_bytes / 1e6:.0f} MB"
    yield ["qwbench, the whole command", harness.duration(command.seconds), "", "", memory]
    for path in (HPRD / "HPRD.graph", *expected):
        read(path)
    limit = LIMIT
    for name, counter in PEERS.items():
        seconds = peer(counter, expected, threads, limit)
        sign, seconds = ("> ", limit) if seconds is None else ("", seconds)
        ratios = [f"{sign}{seconds / mine:.1f}" for mine in (search, command.seconds)]
        yield [name, sign + harness.duration(seconds), *ratios, ""]
        limit = min(limit, 3 * seconds)


def techniques(expected: dict[Path, int], repeats: int) -> Iterator[list[object]]:
    """Change one choice at a time from the defaults."""
    flags = [*(f"--filter={name}" for name in FILTERS), *(f"--order={name}" for name in ORDERS)]
    for flag in [*flags, "--failing-sets=false", "--propagate"]:
        run = on_hprd(expected, 1, repeats, flag)
        yield [f"`{flag}`", f"{total(run, 'candidates'):.0f}", harness.duration(total(run, "seconds"))]


def clustered(n: int) -> Path:
    """Write a sparse random graph in which a few vertices lie in cliques of five."""
    rng = random.Random(1)
    edges = {(rng.randrange(n), rng.randrange(n)) for _ in range(5 * n)}
    for _ in range(n // 200):
        clique = rng.sample(range(n), 5)
        edges |= {(u, v) for u in clique for v in clique}
    path = harness.SCRATCH / "clustered.edges"
    simple = sorted({(min(u, v), max(u, v)) for u, v in edges if u != v})
    path.write_text("".join(f"{u} {v}\n" for u, v in simple))
    return path


def closed_walks(queries: Sequence[Path], quick: bool) -> Iterator[list[object]]:
    """Run each case without the filter and with it. Its time includes counting the target's walks."""
    n = 1000 if quick else 20000
    cases: list[tuple[str, int, Sequence[object]]] = [
        ("HPRD queries", 4, [HPRD / "HPRD.graph", *queries]),
        ("`complete:4` in a sparse graph with a few cliques", 3, [clustered(n), "complete:4"]),
        (f"`cycle:4` in `regular:{n},10`", 4, [f"regular:{n},10", "cycle:4"]),
        ("`cycle:7` in `hypercube:8`", 7, ["hypercube:8", "cycle:7"]),
    ]
    for name, length, arguments in cases if queries else cases[1:]:
        runs = [ours(1, 1 if quick else 3, *arguments, f"--closed-walks={k}") for k in (0, length)]
        harness.require(total(runs[0], "count") == total(runs[1], "count"), f"the filter changes {name}")
        candidates = " → ".join(f"{total(run, 'candidates'):.0f}" for run in runs)
        yield [name, length, candidates, " → ".join(harness.duration(total(run, "seconds")) for run in runs)]


def main() -> None:
    """Print the tables."""
    options = harness.parser(__doc__).parse_args()
    harness.begin("Subgraph matching", options.threads, ["igraph", "rustworkx"])
    expected: dict[Path, int] = {}
    if HPRD.exists():
        for line in (HPRD / "expected_output.res").read_text().split()[: 3 if options.quick else None]:
            name, count = line.split(":")
            expected[HPRD / "query_graph" / f"{name}.graph"] = int(count)
        print(
            f"{len(expected)} queries of 16 vertices on the HPRD protein network. Only the whole command"
            " includes reading the files. The peers have a process for each thread, and cut the target down"
            " to each query's labels first.\n"
        )
        header = ["Tool", "Time", "× indexing and search", "× the whole command", "Peak memory"]
        harness.table(header, race(expected, options.threads))
        print("The same queries on one thread, less reading, with one choice changed from the defaults.\n")
        harness.table(["Flag", "Candidates", "Time"], techniques(expected, 1 if options.quick else 3))
    else:
        print("The HPRD queries need the data sets in ../shared/data.\n")
    print("The closed-walk filter on one thread: without → with.\n")
    harness.table(["Search", "Length", "Candidates", "Time"], closed_walks(list(expected), options.quick))


if __name__ == "__main__":
    main()
