"""The results as Markdown."""

import os
import platform
import re
import time
from collections.abc import Iterator
from pathlib import Path

from bench import Bench, Row, figure
from process import MIB, measure_once

COLUMNS = ["Workload", "Run", "Time", "Peak memory", "Output", "Error", "Judge", "Result", "Target", "Met"]


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / (1024 * MIB)
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"


def duration(seconds: float) -> str:
    return f"{figure(1000 * seconds)} ms" if seconds < 1 else f"{figure(seconds)} s"


def output(row: Row) -> str:
    size = f"{figure(row.output_bytes / 1e6)} MB" if row.output_bytes else ""
    return f"{size}, {row.keys:,} keys" if row.keys else size


def cells(row: Row) -> Iterator[list[str]]:
    """One line, and one more for each target after the first."""
    taken = duration(row.cost.seconds) if row.cost.seconds else ""
    peak = f"{row.cost.peak_bytes / MIB:,.0f} MiB" if row.cost.peak_bytes else ""
    measured = [row.workload, row.label, taken, peak, output(row), row.error, row.verdict]
    checks = [[check.result, check.target, "yes" if check.is_met else "**no**"] for check in row.checks]
    for place, check in enumerate(checks or [["", "", ""]]):
        yield (measured if place == 0 else [""] * len(measured)) + check


def markdown(bench: Bench) -> str:
    lines = [COLUMNS, ["---"] * len(COLUMNS), *(line for row in bench.rows for line in cells(row))]
    floor = measure_once(["true"]).peak_bytes / MIB
    return "\n".join(
        [
            *(f"| {' | '.join(line)} |" for line in lines),
            "",
            f"{hardware()}. The run took {time.perf_counter() - bench.started:.0f} s.",
            f"Rigbake's times are medians of {bench.runs}, and each peer ran once.",
            "An error is the worst distance, as a share of the scene's diagonal.",
            f"Peak memory cannot read below the runner's own, which is up to {floor:.0f} MiB.",
            *(f"\n**{row.workload}, {row.label}:** {row.failure}" for row in bench.rows if row.failure),
        ]
    )
