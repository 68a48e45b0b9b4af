"""walkmatch beside nauty, Traces and bliss, family by family; its ablation; and large cases."""

import csv
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import harness
import igraph
import matchers
import networkx as nx

DIMACS = harness.DATA / "dimacs"
OURS, ABLATED, PEERS = "walkmatch", "Without walks", ["nauty", "Traces", "bliss"]
COPIES, DIFFERENT = "shuffled copies", "non-isomorphic"


@dataclass(frozen=True)
class Outcome:
    """The times of every program on one pair."""

    name: str
    timings: dict[str, matchers.Timing]

    def ratio(self, program: str) -> float:
        """Return a program's time over walkmatch's."""
        return self.timings[program].seconds / self.timings[OURS].seconds


def read_dimacs(path: Path) -> igraph.Graph:
    """Read a graph without its colours."""
    lines = [line.split() for line in path.read_text().splitlines()]
    order = next(int(words[2]) for words in lines if words[:1] == ["p"])
    return igraph.Graph(order, [(int(w[1]) - 1, int(w[2]) - 1) for w in lines if w[:1] == ["e"]])


def pairs_of(family: Path, largest: int) -> Iterator[tuple[str, str, list[igraph.Graph]]]:
    """Yield the kind, name and graphs of each pair of a family, from small to large."""
    graphs = {path.stem: read_dimacs(path) for path in sorted(family.glob("*.dimacs"))}
    pairs = [(COPIES, name, [g, g]) for name, g in graphs.items()]
    with (DIMACS / "pairs.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            a, b = Path(row["a"]), Path(row["b"])
            if a.parent.name == family.name and row["isomorphic"] == "no":
                pairs.append((DIFFERENT, f"{a.stem} and {b.stem}", [graphs[a.stem], graphs[b.stem]]))
    yield from sorted((p for p in pairs if p[2][0].vcount() <= largest), key=lambda p: p[2][0].vcount())


def race(family: Path, largest: int, cap: float) -> dict[str, list[Outcome]]:
    """Time every program on a family, and check each verdict."""
    programs = matchers.programs()
    outcomes: dict[str, list[Outcome]] = {}
    for kind, name, graphs in pairs_of(family, largest):
        pair = matchers.shuffled(graphs)
        timings = {program.name: program.best(pair, cap) for program in programs}
        for program, timing in timings.items():
            right = timing.classes in (None, 1 if kind == COPIES else 2)
            harness.require(right, f"{program} is wrong on {name}")
        outcomes.setdefault(kind, []).append(Outcome(name, timings))
    return outcomes


def mean_ratio(outcomes: list[Outcome], program: str) -> float:
    """Return the geometric mean of a program's time over walkmatch's."""
    return geometric_mean(outcome.ratio(program) for outcome in outcomes)


def capped(outcomes: list[Outcome], program: str) -> str:
    """Say on how many pairs a program reached the cap."""
    count = sum(outcome.timings[program].classes is None for outcome in outcomes)
    return f" ({count})" if count else ""


def families(largest: int, cap: float) -> None:
    """Print the comparison, the ablation and the losses."""
    print(
        "Each program has one thread and is timed without start-up or parsing, on the same two shuffled"
        " graphs, colours ignored. The peers compute two canonical forms, and count at their best setting"
        " for each pair: sparse, dense or one of five invariants for nauty, and six heuristics for bliss."
        f" A run is capped at {cap:g} s and then counts as that; brackets give the number of such pairs."
        " A setting that reaches the cap is dropped for the rest of its family, unless it was the last to"
        " win. walkmatch's time is the median of three seeds. The other columns are times over walkmatch's,"
        " so above 1 it is faster. All are geometric means.\n"
    )
    others = [*PEERS, ABLATED]
    groups: dict[tuple[str, str], list[Outcome]] = {}

    def rows() -> Iterator[list[object]]:
        for family in sorted(path for path in DIMACS.iterdir() if path.is_dir()):
            for kind, outcomes in sorted(race(family, largest, cap).items(), reverse=True):
                groups[family.name, kind] = outcomes
                ours = harness.duration(geometric_mean(o.timings[OURS].seconds for o in outcomes))
                ratios = [f"{mean_ratio(outcomes, p):.3g}{capped(outcomes, p)}" for p in others]
                yield [family.name, kind, len(outcomes), ours + capped(outcomes, OURS), *ratios]
        for title, kinds in (COPIES, [COPIES]), (DIFFERENT, [DIFFERENT]), ("both", [COPIES, DIFFERENT]):
            chosen = [outcomes for (_, kind), outcomes in groups.items() if kind in kinds]
            means = [geometric_mean(mean_ratio(outcomes, p) for outcomes in chosen) for p in others]
            yield ["**All families**", title, sum(map(len, chosen)), "", *(f"**{m:.3g}**" for m in means)]

    harness.table(["Family", "Pairs", "Count", OURS, *others], rows())
    losses([outcome for outcomes in groups.values() for outcome in outcomes])


def losses(outcomes: list[Outcome]) -> None:
    """Print the pairs on which a peer is furthest ahead."""
    winners = [(outcome, min(PEERS, key=outcome.ratio)) for outcome in outcomes]
    lost = sorted(((o, peer) for o, peer in winners if o.ratio(peer) < 1), key=lambda x: x[0].ratio(x[1]))
    print(f"Some peer is faster on {len(lost)} of the {len(outcomes)} pairs. The worst losses:\n")
    harness.table(
        ["Pair", OURS, "Fastest peer", "Its setting", "Its time"],
        (
            [
                outcome.name,
                harness.duration(outcome.timings[OURS].seconds) + capped([outcome], OURS),
                peer,
                outcome.timings[peer].setting,
                harness.duration(outcome.timings[peer].seconds),
            ]
            for outcome, peer in lost[:10]
        ),
    )


def large_cases(scale: int) -> Iterator[tuple[str, list[igraph.Graph]]]:
    """Yield one graph, to match with a shuffled copy, or two that are not isomorphic."""
    side, trees, parts, order = 200 // scale, 2000 // scale, 1000 // scale, 100_000 // scale
    yield f"{side}×{side} grid", [igraph.Graph.Lattice([side, side], circular=False)]
    yield f"{trees} equal trees", [igraph.disjoint_union([igraph.Graph.Tree_Game(50)] * trees)]
    lines = (harness.DATA / "srg" / "srg-35-16-6-8.g6").read_bytes().split()[: parts + 1]
    regular = [igraph.Graph(35, list(nx.from_graph6_bytes(line).edges())) for line in lines]
    unions = [igraph.disjoint_union(regular[:-1]), igraph.disjoint_union(regular[1:])]
    yield f"{parts} strongly regular graphs, all cospectral", unions[:1]
    yield "the same, with one exchanged", unions
    cubic = [igraph.Graph.K_Regular(order, 3) for _ in range(2)]
    yield "random cubic graph", cubic[:1]
    yield "two random cubic graphs", cubic


def large(scale: int) -> None:
    """Print the time and memory of the whole command on large graphs."""

    def rows() -> Iterator[list[object]]:
        for name, graphs in large_cases(scale):
            path = matchers.shuffled([graphs[0], graphs[-1]]).path
            command = [harness.build("cmd/qwbench"), "match", path, "--method=walkmatch", "--json"]
            done = harness.run(*command, statuses=[len(graphs) - 1])
            report, peak = done.json(), f"{done.peak_bytes / 1e6:.0f} MB"
            times = [harness.duration(report["seconds"]), harness.duration(done.seconds)]
            yield [name, graphs[0].vcount(), report["verdict"], *times, peak]

    print("Large graphs, shuffled, through `qwbench match`.\n")
    harness.table(["Graph", "Vertices", "Verdict", "Matching", "Whole command", "Peak memory"], rows())


def main() -> None:
    """Run both parts."""
    parser = harness.parser(__doc__)
    parser.add_argument("--cap", type=float, default=1, help="seconds that a program gets for a pair")
    parser.add_argument("--seed", type=int, default=0, help="seed of the shuffles")
    options = parser.parse_args()
    harness.require(DIMACS.exists(), f"{DIMACS} is missing")
    harness.begin("Graph isomorphism", 1, ["igraph"])
    random.seed(options.seed)  # igraph draws from this generator too
    families(100 if options.quick else 10**9, options.cap)
    large(20 if options.quick else 1)


if __name__ == "__main__":
    main()
