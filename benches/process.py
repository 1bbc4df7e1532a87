"""Runs and measures whole processes.

A child's peak memory starts from its parent's, so the runner must never load a model or a large library.
"""

import ctypes
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]
MIB = 1 << 20
PR_SET_THP_DISABLE = 41


class Failure(Exception):
    """A workload could not be measured."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int


def reap(child: subprocess.Popen[bytes]) -> int:
    """Waits for a child, and gives its peak memory in bytes."""
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def failure(command: Command, status: int, log: str) -> Failure:
    """With the first line of the log that names an error, or else its last."""
    lines = log.strip().splitlines() or ["no output"]
    reason = next((line for line in lines if "error" in line.partition(": ")[0].lower() and ": " in line), lines[-1])
    return Failure(f"{Path(command[0]).name} ended with status {status}: {reason.strip()}")


def measure_once(command: Command) -> Cost:
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        started = time.perf_counter()
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        peak = reap(child)
        seconds = time.perf_counter() - started
        if child.returncode:
            log.seek(0)
            raise failure(command, child.returncode, log.read())
    return Cost(seconds, peak)


def measure(command: Command, runs: int) -> Cost:
    """The median time and the greatest peak."""
    costs = [measure_once(command) for _ in range(runs)]
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.peak_bytes for cost in costs))


@contextmanager
def without_huge_pages() -> Iterator[None]:
    """Children inherit the setting. Only Linux gives huge pages to a program that has no special rights."""

    def disable(is_disabled: bool) -> None:
        if sys.platform == "linux" and ctypes.CDLL(None).prctl(PR_SET_THP_DISABLE, int(is_disabled), 0, 0, 0):
            raise Failure("huge pages could not be switched")

    disable(True)
    try:
        yield
    finally:
        disable(False)


def output_of(command: Command) -> str:
    """Runs a step that is not timed."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if done.returncode:
        raise failure(command, done.returncode, done.stderr)
    return done.stdout
