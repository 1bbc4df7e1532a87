"""The results as Markdown."""

import os
import platform
import re
import time
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from bench import PEER_RUNS, Bench, Check, Row, figure
from process import MIB, measure_once

COLUMNS = ["Run", "Time", "Peak memory", "Output", "Error", "Judge", "Result (target)"]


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


def result(check: Check) -> str:
    return f"{check.result} ({check.target}{'' if check.is_met else ', **missed**'})" if check.target else check.result


def cells(row: Row) -> list[str]:
    taken = duration(row.cost.seconds) if row.cost.seconds else ""
    peak = f"{row.cost.peak_bytes / MIB:,.0f} MiB" if row.cost.peak_bytes else ""
    return [row.label, taken, peak, output(row), row.error, row.verdict, "; ".join(map(result, row.checks))]


def table(workload: str, rows: list[Row]) -> Iterator[str]:
    """Without the columns that are empty."""
    body = [cells(row) for row in rows]
    used = [column for column in range(len(COLUMNS)) if any(line[column] for line in body)]
    yield f"### {workload}\n"
    for line in [COLUMNS, ["---"] * len(COLUMNS), *body]:
        yield f"| {' | '.join(line[column] for column in used)} |"
    yield ""


def markdown(bench: Bench) -> str:
    workloads = groupby(bench.rows, lambda row: row.workload)
    floor = measure_once(["true"]).peak_bytes / MIB
    return "\n".join(
        [
            *(line for workload, rows in workloads for line in table(workload, list(rows))),
            f"{hardware()}. The run took {time.perf_counter() - bench.started:.0f} s.",
            f"Rigbake's times are medians of {bench.runs}, and the peers' of at least {PEER_RUNS}.",
            "An error is the worst distance, as a fraction of the scene's diagonal.",
            f"Peak memory cannot read below the runner's own, which is up to {floor:.0f} MiB.",
            *(f"\n**{row.workload}, {row.label}:** {row.failure}" for row in bench.rows if row.failure),
        ]
    )
