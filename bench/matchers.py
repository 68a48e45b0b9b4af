"""Timers for the isomorphism programs: walkmatch, nauty, Traces and bliss."""

import functools
import os
import random
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import harness
import igraph
import numpy as np


@dataclass(frozen=True)
class Timing:
    """How long a program took, and the classes that it found: None if it reached the cap."""

    seconds: float
    classes: int | None
    setting: str = ""


@dataclass(frozen=True)
class Pair:
    """Two graphs, and a sparse6 file that holds them."""

    graphs: list[igraph.Graph]
    path: Path


def shuffled(graphs: list[igraph.Graph]) -> Pair:
    """Shuffle both graphs and write them to a new file."""
    copies = [g.permute_vertices(random.sample(range(g.vcount()), g.vcount())) for g in graphs]
    path = harness.SCRATCH / f"{random.getrandbits(64):x}.s6"
    path.write_bytes(b"".join(map(_sparse6, copies)))
    return Pair(copies, path)


def _sparse6(g: igraph.Graph) -> bytes:
    """Encode a graph of fewer than 258048 vertices. NetworkX takes a minute over the large cases."""
    n, numbers, current = g.vcount(), [], 0
    for v, u in sorted((max(edge), min(edge)) for edge in g.get_edgelist()):
        numbers += [u] if v == current else [v, u]  # a number above the current vertex moves there
        current = v
    if current < n - 1:
        numbers.append(n - 1)  # so that the padding cannot be read as an edge
    bits = (np.array(numbers)[:, None] >> np.arange((n - 1).bit_length(), -1, -1) & 1).ravel()
    groups = np.append(bits, np.ones(-len(bits) % 6, int)).reshape(-1, 6) @ (1 << np.arange(5, -1, -1))
    order = [n] if n < 63 else [63, n >> 12, n >> 6 & 63, n & 63]
    return b":" + bytes((np.append(order, groups) + 63).astype(np.uint8)) + b"\n"


# A timer takes a setting, a pair and a cap in seconds.
Timer = Callable[[str, Pair, float], Timing]


@dataclass
class Program:
    """A program and its settings, of which the best for each pair counts."""

    name: str
    timer: Timer
    settings: list[str]
    hopeless: set[str] = field(default_factory=set)  # reached the cap in this family

    def best(self, pair: Pair, cap: float) -> Timing:
        """Try last time's winner, then each hopeful setting for no longer than the best so far."""
        best = Timing(cap, None)
        for setting in self.settings[:1] + [s for s in self.settings[1:] if s not in self.hopeless]:
            limit = min(cap, 1.2 * best.seconds + 0.005)  # the slack is for a cold first round
            timing = self.timer(setting, pair, limit)
            if timing.classes is not None:
                harness.require(best.classes in (None, timing.classes), f"{self.name} contradicts itself")
                best = min(timing, best, key=lambda t: (t.classes is None, t.seconds))
            elif limit == cap:
                self.hopeless.add(setting)
        self.settings.sort(key=lambda setting: setting != best.setting)
        return best


def _parse(output: str, setting: str, cap: float) -> Timing:
    if not output:
        return Timing(cap, None)
    seconds, classes = output.split()
    return Timing(float(seconds), int(classes), setting)


def _command(words: Sequence[object], setting: str, cap: float) -> Timing:
    done = subprocess.run([str(word) for word in words], stdout=subprocess.PIPE, text=True, check=False)
    harness.require(done.returncode in (0, -signal.SIGPROF), f"{words} ended with status {done.returncode}")
    return _parse(done.stdout, setting, cap)


def time_walkmatch(setting: str, pair: Pair, cap: float) -> Timing:
    """Time walkmatch on a pair. The setting is a flag of bench/cmd/walkmatch, or empty."""
    return _command(
        [harness.build("bench/cmd/walkmatch"), *setting.split(), f"-cap={cap}", pair.path], setting, cap
    )


@functools.cache
def _nauty_driver() -> Path:
    binary = harness.SCRATCH / "nauty"
    script = """
        source scripts/tools.sh
        need_packages gcc pkgconf libnauty2-dev
        gcc -O2 -o "$1" bench/peers/nauty.c $(pkg-config --cflags --libs nauty)
    """
    subprocess.run(["bash", "-ec", script, "bash", binary], cwd=harness.ROOT, check=True)
    return binary


def time_nauty(setting: str, pair: Pair, cap: float) -> Timing:
    """Time the canonical forms of a pair. The settings are in peers/nauty.c."""
    return _command([_nauty_driver(), setting, cap, pair.path], setting, cap)


def time_bliss(heuristic: str, pair: Pair, cap: float) -> Timing:
    """Time bliss on a pair, in a child process that the cap can kill."""
    g, h = pair.graphs
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            times: list[float] = []
            while sum(times) < 0.01:
                signal.setitimer(signal.ITIMER_PROF, cap)
                start = time.perf_counter()
                isomorphic = g.isomorphic_bliss(h, sh1=heuristic, sh2=heuristic)
                times.append(time.perf_counter() - start)
            os.write(writer, f"{min(times)} {1 if isomorphic else 2}".encode())
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        output = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    harness.require(status in (0, -signal.SIGPROF), f"bliss ended with status {status} on {pair.path}")
    return _parse(output, heuristic, cap)


def programs() -> list[Program]:
    """Return walkmatch, walkmatch without its walk invariants, and the three peers."""
    invariants = ["distances", "cliques", "adjtriang", "cellquads", "cellfano2"]
    return [
        Program("walkmatch", time_walkmatch, [""]),
        Program("Without walks", time_walkmatch, ["-no-walks"]),
        Program("nauty", time_nauty, ["sparse", "dense", *invariants]),
        Program("Traces", time_nauty, ["traces"]),
        Program("bliss", time_bliss, ["fsm", "fl", "flm", "f", "fm", "fs"]),
    ]
