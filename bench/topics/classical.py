"""VF2++ beside NetworkX's and rustworkx's, the classes of MUTAG, and every method side by side."""

import itertools
import json
import multiprocessing
import operator
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import harness
import networkx as nx
import rustworkx as rx

Pair = tuple[nx.Graph, nx.Graph]

# Any VF2++ can take exponential time, so each side gets this many seconds for a row.
LIMIT = 3.0
# A row is repeated for this many seconds, and its fastest pass counts.
REPEAT = 0.2
# The limit in the side-by-side table.
PAIR_TIMEOUT = "250ms"


@dataclass(frozen=True)
class Timed:
    """One side's verdicts on a row, and its time."""

    isomorphic: list[bool]
    seconds: float


def shuffled(graph: nx.Graph, seed: int) -> nx.Graph:
    """Renumber at random, and store the vertices and edges in the new order, so that no hint is left."""
    order = random.Random(seed).sample(range(len(graph)), len(graph))
    number = dict(zip(graph, order, strict=True))
    copy = type(graph)()
    copy.add_nodes_from(sorted((number[v], data) for v, data in graph.nodes(data=True)))
    ends = [(number[u], number[v]) for u, v in graph.edges()]
    copy.add_edges_from(sorted(ends if graph.is_directed() else [sorted(edge) for edge in ends]))
    return copy


def copies(make: Callable[[int], nx.Graph], count: int) -> list[Pair]:
    """Pair seeded graphs with shuffled copies."""
    graphs = [nx.convert_node_labels_to_integers(make(seed)) for seed in range(count)]
    return [(graph, shuffled(graph, 1000 + seed)) for seed, graph in enumerate(graphs)]


def labelled(n: int, seed: int) -> nx.Graph:
    """Return a sparse random graph with five vertex labels."""
    graph, rng = nx.gnm_random_graph(n, 4 * n, seed), random.Random(seed)
    nx.set_node_attributes(graph, {v: rng.choice("abcde") for v in graph}, "label")
    return graph


def multigraph(n: int, seed: int) -> nx.Graph:
    """Return a sparse random graph in which a third of the edges are doubled."""
    graph = nx.MultiGraph(nx.gnm_random_graph(n, 3 * n, seed))
    graph.add_edges_from(random.Random(seed).sample(list(graph.edges()), n))
    return graph


def switched(graph: nx.Graph, seed: int) -> nx.Graph:
    """Return a copy with the same degrees, in which two edges have traded ends."""
    return nx.double_edge_swap(graph.copy(), seed=seed)


def rows(quick: bool) -> Iterator[tuple[str, list[Pair]]]:
    """Yield the name and the pairs of each row."""
    kinds: list[tuple[str, Callable[[int, int], nx.Graph], list[int]]] = [
        ("random, mean degree 8", lambda n, seed: nx.gnm_random_graph(n, 4 * n, seed), [20, 200, 2000]),
        ("random, density ½", lambda n, seed: nx.gnp_random_graph(n, 0.5, seed), [20, 300]),
        ("directed", lambda n, seed: nx.gnm_random_graph(n, 5 * n, seed, directed=True), [20, 1000]),
        ("five labels", labelled, [20, 1000]),
        ("multigraph", multigraph, [20, 1000]),
        ("scale-free", lambda n, seed: nx.barabasi_albert_graph(n, 3, seed), [50, 1000]),
        ("tree", lambda n, seed: nx.random_labeled_tree(n, seed=seed), [20, 100]),
        ("grid", lambda n, _: nx.grid_2d_graph(round(n**0.5), round(n**0.5)), [25, 900]),
        ("3-regular", lambda n, seed: nx.random_regular_graph(3, n, seed), [20, 100]),
        ("6-regular", lambda n, seed: nx.random_regular_graph(6, n, seed), [30]),
    ]
    for name, make, orders in kinds:
        for n in orders[:1] if quick else orders:
            yield name, copies(partial(make, n), 1 if quick else max(2, 600 // n))
    for n in [20] if quick else [20, 200]:
        pairs = copies(partial(nx.gnm_random_graph, n, 4 * n), 600 // n)
        yield "two edges switched", [(g, switched(h, seed)) for seed, (g, h) in enumerate(pairs)]
        yield "two unrelated graphs", [(g, h) for (g, _), (_, h) in itertools.pairwise(pairs)]


def ours(pairs: Sequence[Pair], *flags: str) -> Timed | None:
    """Run the Go side. None means that it left a pair undecided."""

    def describe(graph: nx.Graph) -> dict[str, object]:
        edges = list(graph.edges(data="label", default=""))
        return {
            "directed": graph.is_directed(),
            "labels": [graph.nodes[v].get("label", "") for v in range(len(graph))],
            "edges": [edge[:2] for edge in edges],
            "edgeLabels": [edge[2] for edge in edges],
        }

    path = harness.SCRATCH / "pairs.json"
    path.write_text(json.dumps([[describe(graph) for graph in pair] for pair in pairs]))
    report = harness.run(harness.build("bench/cmd/classical"), *flags, path).json()
    if "undecided" in report["verdicts"]:
        return None
    return Timed([verdict == "isomorphic" for verdict in report["verdicts"]], report["seconds"])


def peer(work: Callable[[], list[bool]]) -> Timed | None:
    """Time a peer in a process of its own, as it cannot be interrupted. None means that time ran out."""

    def measure(pipe: Connection) -> None:
        answers: list[list[bool]] = []
        seconds = harness.best_time(lambda: answers.append(work()), repeats=1, at_least=REPEAT)
        pipe.send(Timed(answers[0], seconds))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=measure, args=(sender,))
    child.start()
    sender.close()
    timed: Timed | None = receiver.recv() if receiver.poll(LIMIT + REPEAT) else None
    child.kill()
    child.join()
    return timed


def to_rustworkx(graph: nx.Graph) -> Any:  # noqa: ANN401 - the stubs cannot say that two graphs are of a kind
    """Convert a graph, with the labels as the vertices' data."""
    converted = rx.PyDiGraph() if graph.is_directed() else rx.PyGraph()
    converted.add_nodes_from([graph.nodes[v].get("label") for v in range(len(graph))])
    converted.add_edges_from_no_data(list(graph.edges()))
    return converted


def race(name: str, pairs: list[Pair]) -> list[object]:
    """Time the three on one row, and check that those that finish agree."""
    label = "label" if "label" in pairs[0][0].nodes[0] else None
    converted = [(to_rustworkx(g), to_rustworkx(h)) for g, h in pairs]

    def by_rustworkx(id_order: bool) -> list[bool]:
        matcher = operator.eq if label else None
        return [rx.is_isomorphic(g, h, matcher, id_order=id_order) for g, h in converted]

    mine = ours(pairs, f"-limit={LIMIT}s", f"-repeat={REPEAT}s")
    networkx = peer(lambda: [nx.vf2pp_is_isomorphic(g, h, node_label=label) for g, h in pairs])
    orders = [timed for id_order in (False, True) if (timed := peer(partial(by_rustworkx, id_order)))]
    answers = {tuple(timed.isomorphic) for timed in (mine, networkx, *orders) if timed}
    harness.require(len(answers) <= 1, f"the verdicts differ on {name}")

    sides = [mine, networkx, min(orders, key=lambda timed: timed.seconds, default=None)]
    bounds = [("", timed.seconds) if timed else ("> ", LIMIT) for timed in sides]
    times = [sign + harness.duration(seconds / len(pairs)) for sign, seconds in bounds]
    ratios = [f"{sign}{seconds / mine.seconds:.1f}" if mine else "-" for sign, seconds in bounds[1:]]
    return [name, len(pairs[0][0]), len(pairs), *times, *ratios]


def read_mutag() -> list[nx.Graph]:
    """Read the molecules without qwbench's reader."""

    def lines(part: str) -> list[str]:
        return (harness.DATA / "MUTAG" / f"MUTAG_{part}.txt").read_text().splitlines()

    atoms = nx.Graph()
    atoms.add_nodes_from((v, {"label": label}) for v, label in enumerate(lines("node_labels"), 1))
    for line, label in zip(lines("A"), lines("edge_labels"), strict=True):
        atoms.add_edge(*map(int, line.split(",")), label=label)
    molecules = itertools.groupby(enumerate(lines("graph_indicator"), 1), key=operator.itemgetter(1))
    return [nx.convert_node_labels_to_integers(atoms.subgraph(v for v, _ in run)) for _, run in molecules]


def mutag_classes() -> Iterator[list[object]]:
    """Check each method against NetworkX on every two molecules of the same order and size."""
    molecules = read_mutag()
    size = [(len(molecule), molecule.number_of_edges()) for molecule in molecules]
    indices = [(i, j) for i, j in itertools.combinations(range(len(molecules)), 2) if size[i] == size[j]]
    pairs = [(molecules[i], molecules[j]) for i, j in indices]
    for kept in ("atoms and bonds", "atoms"):
        truth = [nx.is_isomorphic(g, h, operator.eq, operator.eq) for g, h in pairs]
        for method in ("vf2pp", "pathcount", "star"):
            timed = ours(pairs, f"-method={method}")
            harness.require(timed is not None and timed.isomorphic == truth, f"{method} differs on MUTAG")
        repeats = {j for _, j in itertools.compress(indices, truth)}
        yield [kept, len(pairs), len(molecules) - len(repeats)]
        for molecule in molecules:
            nx.set_edge_attributes(molecule, "", "label")


def sweeps(quick: bool) -> dict[str, list[object]]:
    """Return the arguments of `qwbench sweep` for each column of the side-by-side table."""
    corpus = sorted((harness.DATA / "corpus").glob("*.g6"))
    ordinary, regular = (corpus[:1], corpus[6:7]) if quick else (corpus[:6], corpus[6:])
    columns: dict[str, list[object]] = {
        "Corpus, ordinary": [*ordinary, "--pairs", "--expect=isomorphic"],
        "Corpus, regular": [*regular, "--pairs", "--expect=isomorphic"],
        "MUTAG, labelled copies": [harness.DATA / "MUTAG" / "MUTAG_A.txt"],
    }
    if not quick:
        columns["`regular:200,3`, copies"] = ["regular:200,3", "--copies=20"]
        brec = harness.DATA / "brec" / "brec.g6"
        columns["BREC, none isomorphic"] = [brec, "--pairs", "--expect=not-isomorphic"]
    return columns


def side_by_side(threads: int, quick: bool) -> None:
    """Sweep every method over the same pairs, and check that no verdict is wrong."""
    harness.begin("Every method on the same graphs", threads, [])
    print(
        f"Each cell is decided / undecided / time for all pairs. A method has {PAIR_TIMEOUT} for a pair."
        " A pair that it refuses, as `emms-discrete` does those with labels, counts as undecided.\n"
    )
    command: list[object] = [
        harness.build("cmd/qwbench"),
        "sweep",
        "--methods=all",
        "--json",
        "--memory-time=0",
    ]
    command += [f"--pair-timeout={PAIR_TIMEOUT}", f"--threads={threads}"]
    columns = sweeps(quick)
    cells: dict[str, list[str]] = defaultdict(list)
    for column, arguments in columns.items():
        groups = harness.run(*command, *arguments).json()["rows"]
        for method in dict.fromkeys(row["method"] for row in groups):
            pairs, undecided, wrong, seconds = (
                sum(row[key] for row in groups if row["method"] == method)
                for key in ("pairs", "undecided", "wrong", "seconds")
            )
            harness.require(wrong == 0, f"{method} gives {wrong} wrong verdicts on {column}")
            cells[method].append(f"{pairs - undecided} / {undecided} / {harness.duration(seconds)}")
    harness.table(["Method", *columns], ([f"`{method}`", *row] for method, row in cells.items()))


def main() -> None:
    """Print the tables."""
    options = harness.parser(__doc__).parse_args()
    harness.begin("VF2++", 1, ["networkx", "rustworkx"])
    print(
        "The time is for one pair, already in memory: a graph and a shuffled copy, unless the row says"
        " otherwise. rustworkx has the better of its two vertex orders. qwbench's time includes"
        " checking the mapping.\n"
    )
    header = ["Graphs", "n", "Pairs", "qwbench", "NetworkX", "rustworkx", "× NetworkX", "× rustworkx"]
    harness.table(header, itertools.starmap(race, rows(options.quick)))
    if not harness.DATA.exists():
        print("The other tables need the data sets in ../shared/data.\n")
        return
    print("On MUTAG, `vf2pp`, `pathcount` and `star` give NetworkX's verdict for every pair compared.\n")
    harness.table(["Labels", "Pairs of the same order and size", "Classes"], mutag_classes())
    side_by_side(options.threads, options.quick)


if __name__ == "__main__":
    main()
