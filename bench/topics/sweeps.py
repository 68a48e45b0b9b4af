"""What a large sweep costs: memory, a second core, recording, and passing over other shards' graphs."""

import shutil
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

import harness
from harness import duration

FOLDER = harness.SCRATCH / "run"


def catalogue(qwbench: Path, count: int) -> Path:
    """Write that many random cubic graphs on 12 vertices."""
    path = harness.SCRATCH / f"cubic-{count}.g6"
    if not path.exists():
        path.write_text(harness.run(qwbench, "gen", "regular:12,3", "--count", count).stdout)
    return path


def memory_rows(qwbench: Path, counts: Sequence[int]) -> Iterator[list[object]]:
    """Sweep, lose the last hundredth of the records, resume, and report."""
    for count in counts:
        shutil.rmtree(FOLDER, ignore_errors=True)
        sweep = [qwbench, "sweep", catalogue(qwbench, count), "--methods=isomarking", "--out", FOLDER]
        runs = [harness.run(*sweep)]
        (records,) = FOLDER.glob("*.jsonl")
        size = records.stat().st_size
        with records.open("r+b") as file:
            file.truncate(size * 99 // 100)
        runs += [harness.run(*sweep), harness.run(qwbench, "report", FOLDER, "--json")]
        harness.require(runs[2].json()["rows"][0]["pairs"] == count, "records were lost")
        cells = [f"{duration(run.seconds)}, {run.peak_bytes / 1e6:.0f} MB" for run in runs]
        yield [f"{count:,}", *cells, f"{size / count:.0f} B"]


def cost_rows(qwbench: Path, count: int, repeats: int) -> Iterator[list[object]]:
    """Compare the median times of whole commands, taking turns so that a slow spell falls on both."""

    def typical(*commands: Sequence[object], repeats: int = repeats) -> list[float]:
        times: list[list[float]] = [[] for _ in commands]
        for _ in range(repeats):
            for command, taken in zip(commands, times, strict=True):
                shutil.rmtree(FOLDER, ignore_errors=True)
                taken.append(harness.run(*command).seconds)
        return [statistics.median(taken) for taken in times]

    sweep = [qwbench, "sweep", catalogue(qwbench, count), "--out", FOLDER]
    one, two = typical(["env", "GOMAXPROCS=1", *sweep], ["env", "GOMAXPROCS=2", *sweep])
    yield [
        f"{count:,} pairs, four methods, recorded, one core",
        duration(one),
        f"{duration(one / count)} a pair",
    ]
    yield ["The same, two cores", duration(two), f"{one / two:.2f} times as fast"]

    corpus = [qwbench, "sweep", *sorted((harness.DATA / "corpus").glob("*.g6")), "--pairs", "--expect=yes"]
    plain, recorded = typical(corpus, [*corpus, "--out", FOLDER], repeats=10 * repeats)
    yield ["The corpus, four methods", duration(plain), ""]
    yield ["The same, with `--out`", duration(recorded), f"{100 * (recorded / plain - 1):+.1f}%"]

    graphs = 50 * count
    (passing,) = typical(
        [qwbench, "sweep", catalogue(qwbench, graphs), f"--shard=0/{graphs}", "--out", FOLDER]
    )
    each = f"{passing / graphs * 1e9:.0f} ns a graph"
    yield [f"Hashing, counting and passing over {graphs:,} graphs", duration(passing), each]


def main() -> None:
    """Print both tables."""
    args = harness.parser(__doc__).parse_args()
    harness.begin("Large sweeps", args.threads, [])
    qwbench = harness.build("cmd/qwbench")
    harness.table(
        ["Cubic pairs of 12 vertices, IsoMarking", "Sweep", "Resume of the last 1%", "Report", "A record"],
        memory_rows(qwbench, [1000, 10_000] if args.quick else [100_000, 1_000_000]),
    )
    harness.table(["Work", "Median time", ""], cost_rows(qwbench, *((200, 1) if args.quick else (20_000, 5))))


if __name__ == "__main__":
    main()
