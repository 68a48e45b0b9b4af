"""Checks every walk model against its operator in SciPy and against Hiperwalk, and measures large walks."""

import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import harness
import hiperwalk as hpw
import numpy as np
from numpy.typing import NDArray
from scipy import linalg

Array = NDArray[Any]
# A description, our result and the peer's.
Case = tuple[str, Array, Array]

TOLERANCE = 1e-10
MEMORY_LIMIT = 3e9
TIMES, TIME_GRID = np.arange(2.5, -2, -0.75), "2.5:-1.25:-0.75"
STEPS, STEP_GRID = range(-4, 21, 3), "-4:20:3"

rng = np.random.default_rng(1)
file_numbers = itertools.count()


def run(graph: object, flags: str, *more: object) -> harness.Finished:
    return harness.run(harness.build("cmd/qwbench"), "walk", graph, *flags.split(), *more)


def walk(graph: object, flags: str, *more: object) -> Array:
    """Return what qwbench walk saves."""
    out = harness.SCRATCH / "walk.npy"
    run(graph, flags, *more, "--out", out)
    return np.asarray(np.load(out))


def saved(array: Array) -> Path:
    path = harness.SCRATCH / f"array{next(file_numbers)}.npy"
    np.save(path, array)
    return path


def text_file(lines: Sequence[str], extension: str) -> Path:
    path = harness.SCRATCH / f"text{next(file_numbers)}.{extension}"
    path.write_text("\n".join(lines) + "\n")
    return path


def graph_file(weights: Array) -> Path:
    """Write a Matrix Market file, whose vertices are numbered from 1."""
    symmetric = np.array_equal(weights, weights.T)
    entries = np.argwhere(np.tril(weights) if symmetric else weights)
    header = f"%%MatrixMarket matrix coordinate real {'symmetric' if symmetric else 'general'}"
    lines = [f"{u + 1} {v + 1} {weights[u, v]:.17g}" for u, v in entries]
    return text_file([header, f"{len(weights)} {len(weights)} {len(lines)}", *lines], "mtx")


def random_weights(n: int) -> Array:
    """Return a directed graph with loops, in which every vertex has a way out."""
    return rng.random((n, n)) * (rng.random((n, n)) < 3 / n) + np.roll(np.eye(n), 1, axis=1)


def random_simple(n: int) -> Array:
    weights = random_weights(n)
    return np.asarray((weights + weights.T > 0) * (1 - np.eye(n)))


def random_state(size: int) -> Array:
    psi = rng.normal(size=size) + 1j * rng.normal(size=size)
    return np.asarray(psi / linalg.norm(psi))


def hermitian(weights: Array) -> Array:
    return np.asarray((weights + weights.T) / 2 + 1j * (weights - weights.T) / 2)


def evolved(generator: Array, start: Array, times: Array) -> Array:
    return np.array([linalg.expm(t * generator) @ start for t in times])


def against_hamiltonian(name: str, h: Array, graph: object, flags: str, *more: object) -> Iterator[Case]:
    psi = random_state(len(h))
    for solver in ("eigen", "chebyshev"):
        common = f"--time {TIME_GRID} --observe amplitude --solver {solver}"
        ours = walk(graph, f"{common} {flags}", *more, "--start-file", saved(psi))
        yield f"{name}, {solver}", ours, evolved(-1j * h, psi, TIMES)


def against_step(name: str, step: Array, graph: object, flags: str, *more: object) -> Iterator[Case]:
    psi = random_state(len(step))
    more = (*more, "--start-file", saved(psi))
    ours = walk(graph, f"--steps {STEP_GRID} --observe amplitude {flags}", *more)
    yield name, ours, np.array([np.linalg.matrix_power(step, k) @ psi for k in STEPS])


def continuous(n: int) -> Iterator[Case]:
    weights, potential = random_weights(n), rng.normal(size=n)
    a, graph = hermitian(weights), graph_file(weights)
    degrees = a.real.sum(axis=1)
    laplacian = np.diag(degrees) - a
    onsite = np.diag(potential - np.eye(n)[2])
    forms = {
        "adjacency": -a,
        "laplacian": laplacian,
        "normalized": laplacian / np.sqrt(np.outer(degrees, degrees)),
    }
    for form, h in forms.items():
        flags = f"--hamiltonian {form} --gamma 0.7 --marked 3"
        name = f"ctqw, directed, {form}"
        yield from against_hamiltonian(name, 0.7 * h + onsite, graph, flags, "--potential", saved(potential))
    yield from against_hamiltonian("ctqw, any matrix", a, f"empty:{n}", "", "--hamiltonian", saved(a))

    simple = random_simple(n)
    t = 10_000 / linalg.norm(simple, 2)
    for solver in ("eigen", "chebyshev"):
        ours = walk(graph_file(simple), f"--time {t} --observe amplitude --solver {solver}")
        yield f"ctqw, t‖H‖ = 10,000, {solver}", ours, evolved(1j * simple, np.eye(n)[0], np.array([t]))


def discrete(n: int) -> Iterator[Case]:
    simple = random_simple(n)
    graph, arcs = graph_file(simple), np.argwhere(simple)
    swap = (arcs[:, None, :] == arcs[None, :, ::-1]).all(axis=2)
    degrees = np.bincount(arcs[:, 0])
    for name, coin in (
        ("grover", lambda d: 2 / d - np.eye(d)),
        ("fourier", lambda d: linalg.dft(d, "sqrtn")),
    ):
        own, _ = linalg.qr(random_state(degrees[1] ** 2).reshape(degrees[1], -1))
        step = swap @ linalg.block_diag(-np.eye(degrees[0]), own, *map(coin, degrees[2:]))
        flags = f"--model coined --coin {name} --marked 1 --vertex-coin"
        yield from against_step(f"coined, {name}, own coins", step, graph, flags, f"2={saved(own)}")

    weights = random_weights(n)
    tails, heads = np.nonzero(weights + weights.T)
    roots = np.sqrt(weights / weights.sum(axis=1, keepdims=True))
    roots[0] = 0  # the marked vertex
    vertices = np.arange(n)[:, None]
    a, b = (tails == vertices) * roots[tails, heads], (heads == vertices) * roots[heads, tails]
    step = (2 * b.T @ b - np.eye(len(tails))) @ (2 * a.T @ a - np.eye(len(tails)))
    yield from against_step("szegedy, directed", step, graph_file(weights), "--model szegedy --marked 1")

    labels = rng.integers(n // 3, size=(3, n))
    together = labels[:, :, None] == labels[:, None, :]
    lines = [" | ".join(" ".join(map(str, np.flatnonzero(row == p) + 1)) for p in set(row)) for row in labels]
    graph, tessellations = graph_file(together.any(axis=0) - np.eye(n)), text_file(lines, "txt")
    for angle in (0, 0.6):
        step = np.eye(n)
        for same in together:
            h = 2 * same / same.sum(axis=1) - np.eye(n)
            step = (linalg.expm(1j * angle * h) if angle else h) @ step
        flags = "--model staggered" + (f" --angle {angle}" if angle else "") + " --tessellations"
        yield from against_step(f"staggered, angle {angle}", step, graph, flags, tessellations)


def basis(model: str, n: int, k: int) -> Array:
    """Return each basis state as a row, in the space of k numbered particles."""
    if model == "distinguishable":
        return np.eye(n**k)
    rows = []
    choose = itertools.combinations if model == "fermions" else itertools.combinations_with_replacement
    for vertices in choose(range(n), k):
        state = np.zeros((n,) * k)
        for order in itertools.permutations(range(k)):
            sign = linalg.det(np.eye(k)[list(order)]) if model == "fermions" else 1
            state[tuple(vertices[i] for i in order)] += sign
        rows.append(state.ravel() / linalg.norm(state))
    return np.array(rows)


def particles(n: int) -> Iterator[Case]:
    weights = random_weights(n)
    for k, model in itertools.product((2, 3), ("bosons", "fermions", "distinguishable")):
        places = np.indices((n,) * k).reshape(k, -1)
        h = np.diag(1.3 * sum(p == q for p, q in itertools.combinations(places, 2)))
        for i in range(k):
            h = h - np.kron(np.kron(np.eye(n**i), hermitian(weights)), np.eye(n ** (k - 1 - i)))
        rows, flags = basis(model, n, k), f"--model {model} --particles {k} --interaction 1.3"
        yield from against_hamiltonian(f"{k} {model}", rows @ h @ rows.T, graph_file(weights), flags)


def stochastic(n: int) -> Iterator[Case]:
    weights, psi, one = random_weights(n), random_state(n), np.eye(n)
    graph, start, h = graph_file(weights), saved(psi), -hermitian(weights)
    times = np.arange(6, -1, -2)
    coherent = -1j * (np.kron(h, one) - np.kron(one, h.T))
    jumps = np.zeros((n * n, n * n))
    for u, v in np.argwhere(weights):
        jump = math.sqrt(weights[u, v]) * np.outer(one[v], one[u])
        jumps += np.kron(jump, jump) - (np.kron(jump.T @ jump, one) + np.kron(one, jump.T @ jump)) / 2
    for omega in (0, 0.3, 1):
        ours = walk(
            graph, f"--model lindblad --omega {omega} --time 6:0:-2 --observe density --start-file", start
        )
        rho = np.outer(psi, psi.conj()).ravel()
        yield f"lindblad, ω = {omega}", ours, evolved((1 - omega) * coherent + omega * jumps, rho, times)

    p, leaving = abs(psi) ** 2, weights.sum(axis=1)
    ours = walk(graph, "--model classical --time 6:0:-2 --start-file", start)
    yield "classical, continuous", ours, evolved(weights.T - np.diag(leaving), p, times)
    ours = walk(graph, "--model classical --steps 6:0:-2 --start-file", start)
    yield (
        "classical, discrete",
        ours,
        np.array([np.linalg.matrix_power(weights.T / leaving, k) @ p for k in times]),
    )


def limits() -> Iterator[Case]:
    """Use a torus, whose eigenvalues repeat."""
    a = hpw.Grid((4, 5)).adjacency_matrix().toarray().astype(float)
    values, vectors = linalg.eigh(a)
    projectors = [
        vectors[:, same] @ vectors[:, same].T
        for same in np.unique(abs(values[:, None] - values) < 1e-9, axis=0)
    ]
    yield (
        "average mixing matrix",
        walk("torus:4x5", "--observe mixing"),
        np.sum(np.square(projectors), axis=0),
    )

    arcs = np.argwhere(a)
    swap = (arcs[:, None, :] == arcs[None, :, ::-1]).all(axis=2)
    triangle, vectors = linalg.schur(swap @ np.kron(np.eye(20), 0.5 - np.eye(4)), output="complex")
    values, psi = np.diag(triangle), random_state(len(arcs))
    spaces = np.unique(abs(values[:, None] - values) < 1e-9, axis=0)
    squares = np.sum(
        [abs(vectors[:, same] @ vectors[:, same].conj().T @ psi) ** 2 for same in spaces], axis=0
    )
    ours = walk("torus:4x5", "--model coined --observe limiting --start-file", saved(psi))
    yield "limiting distribution, coined", ours, squares.reshape(1, 20, 4).sum(axis=2)


def hiperwalk(n: int) -> Iterator[Case]:
    # Hiperwalk sums an unscaled Taylor series, so it gets short steps. Its
    # Laplacian form has the opposite sign.
    for form, gamma in (("adjacency", 0.35), ("laplacian", -0.35)):
        peer = hpw.ContinuousTime(hpw.Cycle(n), gamma=0.35, type=form, marked=[1], time=0.125)
        flags = f"--hamiltonian {form} --gamma {gamma} --marked 1 --start 0 --time 0:20:1 --observe amplitude"
        yield f"ctqw, {form}", walk(f"cycle:{n}", flags), peer.simulate(range=(0, 161, 8), state=peer.ket(0))

    for spec, graph, coin, shift in (
        (f"cycle:{n}", hpw.Cycle(n), "hadamard", "persistent"),
        (f"path:{n}", hpw.Line(n), "hadamard", "persistent"),
        ("torus:5x6", hpw.Grid((5, 6)), "hadamard", "persistent"),
        ("torus:5x6", hpw.Grid((5, 6)), "grover", "flipflop"),
        ("grid:5x6", hpw.Grid((5, 6), periodic=False), "fourier", "persistent"),
        ("hypercube:4", hpw.Hypercube(4), "hadamard", "flipflop"),
        ("complete:9", hpw.Complete(9), "fourier", "flipflop"),
    ):
        peer = hpw.Coined(graph, coin=coin, shift=shift, marked={"-G": [2]})
        arcs = [(u, v) for u in range(graph.number_of_vertices()) for v in sorted(graph.neighbors(u))]
        order = [np.flatnonzero(peer.ket(arc))[0] for arc in arcs]
        psi = random_state(len(arcs))
        flags = f"--model coined --coin {coin} --shift {shift} --marked 2 --marked-coin -grover --steps 0:40"
        ours = walk(spec, flags, "--observe", "amplitude", "--start-file", saved(psi[order]))
        yield f"coined, {spec}, {coin}, {shift}", ours, peer.simulate(range=(0, 41), state=psi)[:, order]


def agreement(peer: str, cases: Iterator[Case]) -> Iterator[Sequence[str]]:
    for name, ours, theirs in cases:
        harness.require(
            ours.shape == theirs.shape, f"{name}: shape {ours.shape}, but {peer} has {theirs.shape}"
        )
        error = abs(ours - theirs).max()
        harness.require(error <= TOLERANCE, f"{name} differs from {peer} by {error:.1e}")
        yield name, peer, f"{error:.0e}"


def large(side: int, threads: int) -> Iterator[Sequence[str]]:
    """Write to the null device, so that the figures do not depend on a disk."""
    sink = harness.SCRATCH / "discard.npy"
    sink.symlink_to("/dev/null")
    huge, big = f"torus:{side}x{side}", f"torus:{side // 10}x{side // 10}"
    for graph, flags in (
        (huge, "--time 20 --observe amplitude"),
        (huge, "--hamiltonian laplacian --marked 0 --time 0:2:0.5"),
        (huge, "--model coined --marked 0 --steps 20 --observe amplitude"),
        (huge, "--model coined --coin fourier --shift persistent --start uniform --steps 20:0:-10"),
        (huge, "--model szegedy --marked 0 --steps 10"),
        (big, "--time 200"),
        (big, "--time 0:200:2"),
        (big, "--time 0:200:0.2"),
        (big, "--time 0:200:0.2 --observe survival"),
    ):
        done = run(graph, flags, "--threads", threads, "--out", sink)
        harness.require(done.peak_bytes < MEMORY_LIMIT, f"{graph} {flags} took {done.peak_bytes:,} bytes")
        yield f"`{graph} {flags}`", harness.duration(done.seconds), f"{done.peak_bytes / 1e6:.0f} MB"


def main() -> None:
    options = harness.parser(__doc__).parse_args()
    harness.begin("Walks", options.threads, ["numpy", "scipy", "hiperwalk"])
    n = 12 if options.quick else 90
    small = 4 if options.quick else 6
    literal = itertools.chain(continuous(n), discrete(n), particles(small), stochastic(2 * small), limits())
    warnings.simplefilter("ignore", FutureWarning)  # SciPy's, about Hiperwalk's calls
    rows = itertools.chain(agreement("SciPy", literal), agreement("Hiperwalk", hiperwalk(n)))
    harness.table(["Walk", "Checked against", "Largest difference"], rows)
    harness.table(
        ["`qwbench walk`", "Time", "Peak memory"], large(200 if options.quick else 3163, options.threads)
    )


if __name__ == "__main__":
    main()
