"""Walks on large graphs against SciPy and Hiperwalk, their memory, and their kernels' bandwidth."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import harness
import hiperwalk
import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.linalg import expm_multiply

TIME = 20
TOLERANCE = 1e-10


@dataclass(frozen=True)
class Walked:
    """What qwbench computed, and on which graph."""

    seconds: float
    amplitudes: NDArray[np.complex128]
    adjacency: scipy.sparse.csr_array


def go(*flags: str) -> harness.Finished:
    """Run the Go side, on the threads that the harness has set."""
    return harness.run(harness.build("bench/cmd/sparse"), *flags)


def walk(graph: str | Path, *flags: str) -> Walked:
    """Time a walk from the graph in memory to the final state, set-up included."""
    result, matrix = harness.SCRATCH / "result", harness.SCRATCH / "matrix"
    report = go(f"-graph={graph}", f"-result={result}", f"-matrix={matrix}", *flags).json()
    n = report["vertices"]
    offsets, columns = np.split(np.fromfile(matrix, dtype="<i4"), [n + 1])
    adjacency = scipy.sparse.csr_array((np.ones(len(columns)), columns, offsets), shape=(n, n))
    return Walked(report["seconds"], np.fromfile(result, dtype="<c16"), adjacency)


def compare(
    name: str, ours: Walked, peer: str, seconds: float, expected: NDArray[np.complex128], target: int | None
) -> list[str]:
    """Check that both sides agree, and return their row."""
    difference = float(np.linalg.norm(ours.amplitudes - expected))
    harness.require(difference < TOLERANCE, f"{name}: the results differ by {difference:.1e}")
    times = [harness.duration(ours.seconds), peer, harness.duration(seconds)]
    return [name, *times, f"{seconds / ours.seconds:.1f}", str(target or "-"), f"{difference:.0e}"]


def scipy_walk(adjacency: scipy.sparse.csr_array) -> tuple[float, NDArray[np.complex128]]:
    """Time expm_multiply from vertex 0, with its matrix and trace made beforehand."""
    exponent = 1j * TIME * adjacency
    start = np.zeros(adjacency.shape[0], dtype=complex)
    start[0] = 1
    began = time.perf_counter()
    state = expm_multiply(exponent, start, traceA=0)
    return time.perf_counter() - began, state


def write_edges(adjacency: scipy.sparse.csr_array, names: NDArray[np.int64]) -> Path:
    """Write an edge list in a random order, with vertex v called names[v]."""
    upper = scipy.sparse.triu(adjacency).tocoo()
    edges = np.random.default_rng(1).permutation(names[np.column_stack([upper.row, upper.col])])
    path = harness.SCRATCH / "lattice.edges"
    path.write_text("".join(f"{u} {v}\n" for u, v in edges.tolist()))
    return path


def continuous_rows(side: int) -> Iterator[list[str]]:
    """Compare continuous walks on a torus, generated and from files, and on a random cubic graph."""
    torus, peer, n = f"{side}×{side} torus", "`expm_multiply`", side * side
    generated = walk(f"torus:{side}x{side}", f"-time={TIME}")
    seconds, expected = scipy_walk(generated.adjacency)
    yield compare(f"Continuous, {torus}", generated, peer, seconds, expected, 25)

    read = walk(write_edges(generated.adjacency, np.arange(n)), f"-time={TIME}")
    harness.require((read.adjacency != generated.adjacency).nnz == 0, "the file gave another graph")
    yield compare("The same, read from an edge list", read, peer, seconds, expected, 25)

    # The start keeps its number. SciPy keeps the better numbering, and so its better time.
    names = np.concatenate([[0], 1 + np.random.default_rng(2).permutation(n - 1)])
    shuffled = walk(write_edges(generated.adjacency, names), f"-time={TIME}")
    moved = expected[np.argsort(names)]
    yield compare("The same, with shuffled vertices", shuffled, f"{peer}, unshuffled", seconds, moved, None)

    cubic = walk(f"regular:{n},3", f"-time={TIME}")
    yield compare(f"Continuous, random cubic graph of {n:,}", cubic, peer, *scipy_walk(cubic.adjacency), 25)


def search_row(side: int, steps: int) -> list[str]:
    """Compare Grover search with Hiperwalk's stepping, which is in real arithmetic too."""
    ours = walk(f"torus:{side}x{side}", "-model=search", "-start=uniform", f"-time={steps}", "-repeats=7")
    theirs = hiperwalk.Coined(
        hiperwalk.Graph(ours.adjacency.astype(np.int8)), shift="flipflop", coin="grover", marked={"-I": [0]}
    )
    start, states = theirs.uniform_state(), []
    seconds = harness.best_time(lambda: states.append(theirs.simulate(range=(steps, steps + 1), state=start)))
    name = f"Grover search, {side}×{side} torus, {steps} steps"
    return compare(name, ours, "Hiperwalk, stepping only", seconds, states[0][0], 5)


def walk_rows(*, quick: bool) -> Iterator[list[str]]:
    """Yield the rows that have a peer."""
    yield from continuous_rows(130 if quick else 1000)
    yield search_row(20 if quick else 300, 500)


def memory_rows(side: int) -> Iterator[list[str]]:
    """Run the largest walks once each, from a complex state, and check their norm."""
    for name, model, length in (
        (f"Continuous, t = {TIME}", "ctqw", TIME),
        ("Grover search, 100 steps", "search", 100),
    ):
        finished = go(
            f"-graph=torus:{side}x{side}", f"-model={model}", "-start=chirp", f"-time={length}", "-repeats=1"
        )
        report = finished.json()
        harness.require(abs(report["norm"] - 1) < TOLERANCE, f"{name}: the norm is {report['norm']}")
        cost = [harness.duration(report["seconds"]), f"{finished.peak_bytes / 1e9:.2f} GB"]
        yield [name, f"{report['vertices']:,}", *cost]


def print_kernels(side: int) -> None:
    """Print each kernel beside the bandwidth of a large copy."""
    report = go(f"-kernels={side}").json()
    print(
        f"Tier: {report['tier']}. A large copy moves {report['bandwidth'] / 1e9:.1f} GB/s on the same"
        " threads. A kernel's rate counts the bytes of a plain pass that moves each array once, so it can"
        " exceed that where the kernel needs no indices or takes several steps in cache.\n"
    )
    rows = []
    for row in report["rows"]:
        rate = row["bytes"] / row["seconds"]
        rates = [f"{rate / 1e9:.1f}", f"{rate / report['bandwidth']:.0%}"]
        rows.append([row["kernel"], f"`{row['graph']}`", harness.duration(row["seconds"]), *rates])
    harness.table(["Kernel", "Graph", "One step", "GB/s", "Of the copy"], rows)


def main() -> None:
    """Print the three tables."""
    options = harness.parser(__doc__).parse_args()
    harness.begin("Walks on large graphs", options.threads, ["scipy", "hiperwalk"])
    print(
        f"Continuous walks go from one vertex to t = {TIME}. qwbench's times include all its set-up after"
        " the graph is in memory. The peers' sparse products use one thread whatever they are given. The"
        " difference is the 2-norm between the final states.\n"
    )
    harness.table(
        ["Walk", "qwbench", "Peer", "Its time", "Speed-up", "Target", "Difference"],
        walk_rows(quick=options.quick),
    )
    harness.table(
        ["Walk on a torus, from a complex state", "Vertices", "Time", "Peak memory, graph included"],
        memory_rows(100 if options.quick else 3163),
    )
    print_kernels(100 if options.quick else 1000)


if __name__ == "__main__":
    main()
