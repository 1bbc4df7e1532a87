"""What every workload uses: timed bakes, timed peers, and the rows that they leave."""

import json
import os
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from process import Command, Cost, Failure, measure, output_of

PROJECT = Path(__file__).resolve().parent.parent
PEER_RUNS = 3


@dataclass(frozen=True)
class Check:
    result: str
    target: str
    is_met: bool


@dataclass
class Row:
    label: str
    workload: str = ""
    cost: Cost = Cost(0, 0)
    output_bytes: int = 0
    keys: int = 0
    error: str = ""
    report: dict[str, Any] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    # The script and flags to judge, and what came of it.
    to_judge: Command = ()
    verdict: str = ""
    failure: str = ""

    def at_least(self, value: float, target: float, unit: str) -> None:
        self.checks.append(Check(f"{figure(value)}{unit}", f"≥ {figure(target)}", value >= target))

    def times_faster_than(self, peer: "Row") -> None:
        """A ratio that has no target."""
        self.checks.append(Check(f"{figure(peer.cost.seconds / self.cost.seconds)}× as fast", "", True))

    def at_most(self, value: float, target: float, unit: str) -> None:
        self.checks.append(Check(f"{figure(value)}{unit}", f"≤ {figure(target)}", value <= target))


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def percent(share: float) -> str:
    return f"{100 * share:.4f}%"


def peer_script(name: str) -> Command:
    return [sys.executable, PROJECT / "benches/peers" / name]


def replace_once(text: str, old: str, new: str) -> str:
    """For a variant of a case, which must not quietly stay the same."""
    if text.count(old) != 1:
        raise Failure(f"the case should have `{old}` exactly once")
    return text.replace(old, new)


@dataclass
class Bench:
    rigbake: Path
    shared: Path
    scratch: Path
    runs: int
    workload: str = ""
    rows: list[Row] = field(default_factory=list)
    started: float = field(default_factory=time.perf_counter)

    def case(self, name: str) -> Path:
        return self.shared / "cases" / f"{name}.lua"

    def model(self, name: str) -> Path:
        return self.shared / "models/characters" / f"{name}.glb"

    def add(self, row: Row) -> Row:
        row.workload = self.workload
        self.rows.append(row)
        self.say(f"{row.workload}: {row.label}")
        return row

    def say(self, progress: str) -> None:
        print(f"{time.perf_counter() - self.started:4.0f} s  {progress}", file=sys.stderr)

    def timed(self, label: str, command: Command, output: Path, runs: int = PEER_RUNS) -> Row:
        """Measures a command that writes `output`."""
        output.unlink(missing_ok=True)
        cost = measure(command, runs)
        return self.add(Row(label, cost=cost, output_bytes=output.stat().st_size))

    @property
    def baked(self) -> Path:
        """The latest bake's output."""
        return self.scratch / "baked.glb"

    def bake(self, label: str, script: Path, *flags: str, runs: int | None = None) -> Row:
        report = self.scratch / "report.json"
        command: Command = [self.rigbake, "bake", script, "-o", self.baked, "--report", report, *flags]
        row = self.timed(label, command, self.baked, runs or self.runs)
        row.report = json.loads(report.read_text())
        row.error = percent(row.report["error"] / row.report["diagonal"])
        row.to_judge = [script, *flags]
        row.verdict = "not run"
        return row

    def judge(self) -> None:
        """Comes after all the timing, so it may use every core."""
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(self.judge_row, [row for row in self.rows if row.to_judge]))

    def judge_row(self, row: Row) -> None:
        try:
            summary = output_of(["node", PROJECT / "tests/judge/judge.js", *row.to_judge])
            found = re.search(r"error (\S+%)", summary)
            if not found:
                raise Failure(f"the judge gave no error: {summary}")
            row.verdict = f"passed, {found[1]}"
        except (Failure, OSError) as error:
            row.verdict, row.failure = "**failed**", str(error)
        self.say(f"judged {row.workload}: {row.label}")
