"""IsoMarking beside the literal algorithm in NumPy, and beside one numpy.linalg.eigh."""

import json
import math
import time
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import harness
import networkx as nx
import numpy as np
import threadpoolctl
from harness import duration
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
MARKING_TYPES = 4


def mark(adjacency: Matrix, vertices: Sequence[int]) -> Matrix:
    """Attach one leaf, two leaves, a triangle and a K4 to the vertices, in that order."""
    sizes = [1, 2, 2, 3][: len(vertices)]
    marked: Matrix = np.pad(adjacency, (0, sum(sizes)))
    first = len(adjacency)
    for position, (vertex, size) in enumerate(zip(vertices, sizes, strict=True)):
        new = range(first, first + size)
        edges = combinations([vertex, *new], 2) if position >= 2 else [(vertex, leaf) for leaf in new]
        for u, v in edges:
            marked[u, v] = marked[v, u] = 1
        first += size
    return marked


def signature(adjacency: Matrix, t: float) -> Matrix:
    """Walk with a loop on each vertex in turn: an eigendecomposition each, in one batched call."""
    n = len(adjacency)
    looped = np.repeat(adjacency[None], n, axis=0)
    looped[range(n), range(n), range(n)] += 1
    values, vectors = np.linalg.eigh(looped)
    amplitudes = np.einsum("wik,wk->wi", vectors, np.exp(-1j * t * values) * vectors.sum(axis=1))
    return np.sort(np.cos(1.3 * amplitudes.real + 0.7 * amplitudes.imag + 0.2).sum(axis=1))


def literal_isomarking(g: Matrix, h: Matrix) -> list[int] | None:
    """Return the mapping if it is an isomorphism. The signature of g is reused within a step."""
    n = len(g)
    t = max(1, n / 4) + 0.137

    def agree(a: Matrix, b: Matrix) -> bool:
        return bool(np.abs(a - b).max() < 1e-8)

    if not agree(signature(g, t), signature(h, t)):
        return None
    f: list[int] = []
    for u in range(n):
        earlier = list(range(u - 1, max(u - MARKING_TYPES, -1), -1))
        wanted = signature(mark(g, [u, *earlier]), t)
        for v in range(n):
            if v not in f and agree(wanted, signature(mark(h, [v, *(f[w] for w in earlier)]), t)):
                f.append(v)
                break
        else:
            return None
    return f if np.array_equal(g, h[np.ix_(f, f)]) else None


def corpus_rows(qwbench: Path, stride: int) -> Iterator[list[object]]:
    """Time the whole command on every pair, and NumPy on a sample, both on one thread."""
    files = sorted((harness.DATA / "corpus").glob("*.g6"))
    lines = [line for file in files for line in file.read_bytes().split()]
    pairs = list(zip(lines[::2], lines[1::2], strict=True))
    sample = range(0, len(pairs), stride)
    matrices = [[nx.to_numpy_array(nx.from_graph6_bytes(line)) for line in pairs[i]] for i in sample]
    with threadpoolctl.threadpool_limits(1):
        start = time.perf_counter()
        mappings = [literal_isomarking(g, h) for g, h in matrices]
        numpy_seconds = (time.perf_counter() - start) * len(pairs) / len(sample)
    yield [f"NumPy, from {len(sample)} pairs", duration(numpy_seconds), 1]

    sweep = ["env", "GOMAXPROCS=1", qwbench, "sweep", *files, "--pairs", "--expect=isomorphic", "--jsonl"]
    for probe, repeats in (("green", 5), ("exact", 5), ("time", 1))[: 3 if stride < 100 else 2]:
        runs = [harness.run(*sweep, "--methods=isomarking", f"--probe={probe}") for _ in range(repeats)]
        records = [json.loads(line) for line in runs[0].stdout.splitlines()]
        harness.require([records[i]["mapping"] for i in sample] == mappings, f"{probe} and NumPy disagree")
        seconds = min(run.seconds for run in runs)
        yield [f"qwbench, `{probe}` probe", duration(seconds), f"{numpy_seconds / seconds:.0f}"]


def cubic_rows(qwbench: Path, sizes: Sequence[int]) -> Iterator[list[object]]:
    """Match a random cubic graph with a shuffled copy. A trace forces every signature in full."""
    for label, flags in (("default", []), ("every signature in full", ["--trace"])):
        previous: tuple[int, float] | None = None
        for n in sizes:
            g = nx.to_numpy_array(nx.random_regular_graph(3, n, seed=1))
            order = np.random.default_rng(1).permutation(n)
            path = harness.SCRATCH / "cubic.s6"
            path.write_bytes(b"".join(nx.to_sparse6_bytes(nx.Graph(a)) for a in (g, g[np.ix_(order, order)])))
            eigh = harness.best_time(partial(np.linalg.eigh, g))
            command = [qwbench, "match", path, "--method=isomarking", *flags]
            runs = [harness.run(*command) for _ in range(3 if n <= 1000 else 1)]
            seconds, peak = min(run.seconds for run in runs), max(run.peak_bytes for run in runs)
            growth = f"{math.log(seconds / previous[1], n / previous[0]):.1f}" if previous else ""
            previous = n, seconds
            ratio, megabytes = f"{seconds / eigh:.1f}", f"{peak / 1e6:.0f} MB"
            yield [label, n, duration(seconds), duration(eigh), ratio, megabytes, growth]


def main() -> None:
    """Print both tables."""
    args = harness.parser(__doc__).parse_args()
    harness.begin("IsoMarking", args.threads, ["numpy"])
    qwbench = harness.build("cmd/qwbench")
    harness.table(
        ["The corpus, one thread", "Time", "Times as fast"], corpus_rows(qwbench, 200 if args.quick else 20)
    )
    harness.table(
        ["Random cubic pair", "n", "qwbench", "One `eigh`", "Ratio", "Peak memory", "Exponent of n"],
        cubic_rows(qwbench, [50, 100] if args.quick else [250, 500, 1000, 2000]),
    )


if __name__ == "__main__":
    main()
