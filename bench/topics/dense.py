"""Dense products, eigendecompositions and exp(-iHt), against OpenBLAS, NumPy and SciPy."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import harness
import numpy as np
import scipy.linalg
import threadpoolctl
from numpy.typing import NDArray

Array = NDArray[Any]
Row = list[object]
KINDS = ("real", "complex")
EPSILON = 2.0**-53

# Real operations per n³ in the textbook algorithm: reduction 4/3, divide and
# conquer 4/3, back-transformation 2, and two half products for exp(-iHt).
EIGH_OPERATIONS = {"real": 4 / 3 + 4 / 3 + 2, "complex": 16 / 3 + 4 / 3 + 8}
FUNCTION_OPERATIONS = {"real": 2, "complex": 8}


def normal(kind: str, count: int, n: int) -> Array:
    """Return matrices with seeded normal entries of variance 1/n."""
    rng = np.random.default_rng(n)
    a = rng.standard_normal((count, n, n))
    return np.asarray(
        a / math.sqrt(n) if kind == "real" else (a + 1j * rng.standard_normal(a.shape)) / math.sqrt(2 * n)
    )


def hermitian(kind: str, count: int, n: int) -> Array:
    """Return random Hermitian matrices, whose spectra fill about [-2, 2] and hardly deflate."""
    a = normal(kind, count, n)
    return np.asarray((a + a.conj().mT) / math.sqrt(2))


@dataclass
class Race:
    """Runs each side in turn on one input."""

    threads: int
    quick: bool
    peak: float = 0

    def ours(self, work: str, matrices: Array, *flags: object) -> tuple[float, Array]:
        """Return qwbench's best time and its result."""
        source, result = harness.SCRATCH / "in", harness.SCRATCH / "out"
        matrices.astype("<c16").tofile(source)
        repeats, at_least = self.effort(matrices.shape[-1])
        report = harness.run(
            harness.build("bench/cmd/dense"),
            *("-work", work, "-in", source, "-out", result, "-order", matrices.shape[-1]),
            *(
                f"-complex={np.iscomplexobj(matrices)}",
                "-repeats",
                repeats,
                "-at-least",
                f"{at_least}s",
                *flags,
            ),
        ).json()
        return report["seconds"], np.fromfile(result, "<c16")

    def peer(self, n: int, work: Callable[[], Any]) -> tuple[float, Any]:
        """Return the peer's best time and its result. On small input it tries one thread too."""
        latest: list[Any] = [None]

        def keep() -> None:
            latest[0] = work()

        repeats, at_least = self.effort(n)
        times = []
        for threads in {self.threads, 1 if n <= 256 else self.threads}:
            with threadpoolctl.threadpool_limits(threads):
                times.append(harness.best_time(keep, repeats=repeats, at_least=at_least))
        return min(times), latest[0]

    def effort(self, n: int) -> tuple[int, float]:
        """Return the fewest runs and seconds that each side gets."""
        return (1, 0.0) if self.quick else (3 if n < 1000 else 2, 0.25)

    def columns(self, ours: float, peer: float, operations: float, target: float) -> Row:
        """Return the cells that every table ends with."""
        rate = operations / ours
        share = f" ({rate / self.peak:.0%})" if self.peak else ""
        verdict = "" if self.quick else "met" if peer / ours >= target else "**missed**"
        return [
            harness.duration(ours),
            harness.duration(peer),
            f"{peer / ours:.2f}",
            verdict,
            f"{rate / 1e9:.1f}{share}",
        ]

    def products(self, orders: Sequence[int]) -> Iterator[Row]:
        """Multiply two matrices into a third that exists already."""
        for kind in KINDS:
            for n in orders:
                pair = normal(kind, 2, n)
                ours, got = self.ours("product", pair)
                peer, want = self.peer(n, partial(np.matmul, pair[0], pair[1], out=np.empty_like(pair[0])))
                agree(f"{kind} products of order {n}", got.reshape(n, n) - want, n)
                yield [kind, n, *self.columns(ours, peer, (2 if kind == "real" else 8) * n**3, 0.85)]

    def decompositions(self, orders: Sequence[int], entries: int, target: float) -> Iterator[Row]:
        """Find all eigenvalues and vectors, in batches of about so many entries. Times are per matrix."""
        for kind in KINDS:
            for n in orders:
                count = max(1, entries // n**2)
                batch = hermitian(kind, count, n)
                ours, got = self.ours("eigh", batch)
                peer, want = self.peer(n, partial(np.linalg.eigh, batch))
                rows = got.reshape(count, n + 1, n)
                rows = rows.real.copy() if kind == "real" else rows
                values, vectors = rows[:, :1], rows[:, 1:].mT
                what = f"{kind} decompositions of order {n}"
                agree(f"eigenvalues of {what}", values[:, 0] - want.eigenvalues, n)
                agree(f"residuals of {what}", batch @ vectors - vectors * values, n)
                agree(f"orthogonality of {what}", vectors.conj().mT @ vectors - np.eye(n), n)
                yield [
                    kind,
                    n,
                    count,
                    *self.columns(ours / count, peer / count, EIGH_OPERATIONS[kind] * n**3, target),
                ]

    def exponentials(self, cases: Sequence[tuple[int, int]]) -> Iterator[Row]:
        """Form exp(-iHt) for each order and time."""
        for kind in KINDS:
            for n, t in cases:
                h = hermitian(kind, 1, n)
                ours, got = self.ours("expm", h, "-t", t)
                peer, want = self.peer(n, partial(scipy.linalg.expm, -1j * t * h[0]))
                agree(f"{kind} exponentials of order {n}", got.reshape(n, n) - want, n)
                operations = (EIGH_OPERATIONS[kind] + FUNCTION_OPERATIONS[kind]) * n**3
                yield [kind, n, t, *self.columns(ours, peer, operations, 5)]


def agree(what: str, difference: Array, n: int) -> None:
    """Stop unless every entry is within 50·n·ε."""
    largest = np.abs(difference).max()
    harness.require(largest <= 50 * n * EPSILON, f"the {what} are off by {largest:.2g}")


def header(peer: str, target: float, *first: str) -> list[str]:
    """Return the names of a table's columns."""
    return ["Kind", "n", *first, "qwbench", peer, "Speed-up", f"Target {target}", "GFLOP/s (of peak)"]


def main() -> None:
    """Print the tables."""
    works = ["product", "batch", "eigh", "expm"]
    parser = harness.parser(__doc__)
    parser.add_argument("--only", choices=works, action="append", help="print this table alone")
    args = parser.parse_args()
    chosen, race = args.only or works, Race(args.threads, args.quick)
    harness.begin("Dense linear algebra", args.threads, ["numpy", "scipy"])

    report = harness.run(
        harness.build("bench/cmd/dense"), "-work", "peak", "-at-least", "0s" if args.quick else "1s"
    ).json()
    print(f"Tier: {report['tier']}.", end=" ")
    if report["seconds"]:
        race.peak = report["operations"] / report["seconds"]
        print(
            f"A loop of fused multiply-adds alone reaches {race.peak / 1e9:.1f} GFLOP/s, the peak below.",
            end=" ",
        )
    print("Rates count the operations of the textbook algorithm.\n")

    if "product" in chosen:
        orders = [61] if args.quick else [256, 500, 1000, 1024, 2048]
        harness.table(header("OpenBLAS", 0.85), race.products(orders))
    if "batch" in chosen:
        orders, entries = ([9], 1000) if args.quick else ([8, 16, 25, 32, 50, 64], 1 << 17)
        harness.table(header("`eigh`", 2, "Batch"), race.decompositions(orders, entries, 2))
    if "eigh" in chosen:
        orders = [130] if args.quick else [128, 256, 500, 1000, 1024, 2048]
        harness.table(header("`eigh`", 1, "Batch"), race.decompositions(orders, 0, 1))
    if "expm" in chosen:
        cases = [
            (64, 1),
            (64, 10),
            (100, 10),
            (256, 1),
            (256, 10),
            (500, 10),
            (1024, 1),
            (1024, 10),
            (2048, 10),
        ]
        harness.table(
            header("`expm`", 5, "t"), race.exponentials([(33, 1), (33, 10)] if args.quick else cases)
        )


if __name__ == "__main__":
    main()
