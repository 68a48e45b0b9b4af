"""What every benchmark shares: options, building the Go side, timing, and tables."""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import threadpoolctl

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"

_scratch = tempfile.TemporaryDirectory(prefix="qwbench-")
SCRATCH = Path(_scratch.name)


def parser(description: str | None) -> argparse.ArgumentParser:
    """Return a parser with the options of every topic."""
    p = argparse.ArgumentParser(description=description)
    p.add_argument("--threads", type=int, default=os.cpu_count() or 1, help="threads for both sides")
    p.add_argument("--quick", action="store_true", help="small inputs: check agreement, not speed")
    return p


def begin(title: str, threads: int, packages: Iterable[str]) -> None:
    """Give both sides the same threads, and print a heading with the set-up. Import the peers first."""
    threadpoolctl.threadpool_limits(threads)
    os.environ["GOMAXPROCS"] = str(threads)
    go = subprocess.run(["go", "env", "GOVERSION"], check=True, capture_output=True, text=True).stdout.strip()
    versions = [go, *(f"{name} {metadata.version(name)}" for name in packages)]
    kernels = {
        f"OpenBLAS {pool['version']} ({pool['architecture']} kernel)"
        for pool in threadpoolctl.threadpool_info()
        if pool["internal_api"] == "openblas"
    }
    print(f"### {title}\n\n{processor()}, threads: {threads}; {', '.join([*versions, *sorted(kernels)])}.\n")


def processor() -> str:
    """Return the processor's name."""
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def build(package: str) -> Path:
    """Build a Go program, named by its path in the module, and return the binary."""
    binary = SCRATCH / Path(package).name
    if not binary.exists():
        subprocess.run(["go", "build", "-o", binary, f"./{package}"], cwd=ROOT, check=True)
    return binary


@dataclass(frozen=True)
class Finished:
    """What a program printed, and what it cost."""

    stdout: str
    seconds: float
    peak_bytes: int

    def json(self) -> Any:  # noqa: ANN401 - JSON has no narrower type
        """Parse the output."""
        return json.loads(self.stdout)


# A child's peak memory starts from that of the process that forked it, so a
# small interpreter starts the program and reports on it.
_MEASURE = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as report:
    print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss, file=report)
"""


def run(*command: object, statuses: Sequence[int] = (0,)) -> Finished:
    """Run a program to its end, and fail unless its exit status is one of those given."""
    words = [str(word) for word in command]
    report = SCRATCH / "usage"
    wrapper = [sys.executable, "-I", "-S", "-c", _MEASURE, str(report)]
    stdout = subprocess.run([*wrapper, *words], stdout=subprocess.PIPE, text=True, check=True).stdout
    status, seconds, peak = report.read_text().split()
    require(int(status) in statuses, f"{' '.join(words)} ended with status {status}")
    return Finished(stdout, float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024))


def best_time(work: Callable[[], object], *, repeats: int = 3, at_least: float = 0.5) -> float:
    """Return the shortest time of work, run at least that many times and for that many seconds."""
    times: list[float] = []
    while len(times) < repeats or sum(times) < at_least:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def require(holds: bool, message: str) -> None:
    """Stop unless something holds, such as that the two sides agree."""
    if not holds:
        sys.exit(f"bench: {message}")


def duration(seconds: float) -> str:
    """Write a time to three digits."""
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size * 0.9995 or unit == "µs":
            value = seconds / size
            return f"{value:.0f} {unit}" if value >= 999.5 else f"{value:.3g} {unit}"
    raise AssertionError


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is ready."""
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)
    print()
