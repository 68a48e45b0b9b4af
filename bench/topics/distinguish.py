"""Isomorphism classes of a catalogue, beside nauty and Traces, and the cost of each certificate."""

import json
import shutil
import subprocess
from functools import partial
from pathlib import Path

import harness

CATALOGUE = harness.DATA / "srg" / "srg-35-16-6-8.g6"

# labelg's options. The invariant is the best of those tried on this family, where a user must choose it.
PEERS = {"nauty": [], "Traces": ["-t"], "nauty, told to count 4-cliques": ["-i11", "-K4"]}

CERTIFICATES = [
    "colour-refinement",
    "wl2",
    "ctqw",
    "qiang1 --k 3",
    "fermions --particles 3",
    "bosons --particles 2 --interaction 1",
    "douglas-wang",
    "support-cube",
]


def write(name: str, lines: list[str]) -> Path:
    """Put graphs in a scratch file."""
    path = harness.SCRATCH / f"{name}.g6"
    path.write_text("".join(lines))
    return path


def distinguish(path: Path, certificate: str, threads: int) -> int:
    """Return the number of classes that qwbench finds."""
    command = [str(harness.build("cmd/qwbench")), "distinguish", str(path), "--json", f"--threads={threads}"]
    output = subprocess.run(
        [*command, "--certificate", *certificate.split()], check=True, capture_output=True
    )
    return int(json.loads(output.stdout)["classes"])


def label(program: str, options: list[str], parts: list[Path]) -> int:
    """Return the number of canonical forms. labelg has one thread, so each part gets a process."""
    outputs = [part.with_suffix(".labelled") for part in parts]
    jobs = [subprocess.Popen([program, "-q", *options, *files]) for files in zip(parts, outputs, strict=True)]
    statuses = [job.wait() for job in jobs]
    harness.require(not any(statuses), "labelg failed")
    return len({form for output in outputs for form in output.read_text().split()})


def main() -> None:
    """Time whole processes, reading included."""
    options = harness.parser(__doc__).parse_args()
    labelg = shutil.which("nauty-labelg") or shutil.which("labelg") or ""
    harness.require(bool(labelg), "labelg is missing: install nauty")
    harness.require(CATALOGUE.exists(), f"{CATALOGUE} is missing")
    harness.begin("Catalogues", options.threads, [])
    timed = partial(harness.best_time, repeats=1, at_least=0) if options.quick else harness.best_time

    lines = CATALOGUE.read_text().splitlines(keepends=True)[: 100 if options.quick else None]
    whole = write("whole", lines)
    parts = [write(f"part{i}", lines[i :: options.threads]) for i in range(options.threads)]
    sides = {"qwbench": partial(distinguish, whole, "complete", options.threads)}
    sides |= {name: partial(label, labelg, flags, parts) for name, flags in PEERS.items()}
    seconds = {}
    for name, side in sides.items():
        harness.require(side() == len(lines), f"{name} does not find {len(lines)} classes")
        seconds[name] = timed(side)
    print(f"The classes of {len(lines)} graphs of {CATALOGUE.stem}. The peers get a process a thread.\n")
    harness.table(
        ["Program", "Time", "Time over qwbench's"],
        (
            [name, harness.duration(time), f"{time / seconds['qwbench']:.1f}"]
            for name, time in seconds.items()
        ),
    )

    count = 10 if options.quick else 200
    sample = write("sample", lines[:count])
    print(f"The other certificates, on the first {count} graphs.\n")
    harness.table(
        ["Certificate", "Time a graph"],
        (
            [
                f"`{name}`",
                harness.duration(timed(partial(distinguish, sample, name, options.threads)) / count),
            ]
            for name in CERTIFICATES
        ),
    )


if __name__ == "__main__":
    main()
