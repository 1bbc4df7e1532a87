"""A step of a drag in the window, against a reload. It needs the `drag` example, built beside the binary."""

import statistics

from bench import PROJECT, Bench, Row
from process import Command, Cost, output_of


def run(bench: Bench) -> None:
    example = bench.rigbake.parent / "examples/drag"
    command: Command = [example, PROJECT / "benches/scripts/biped.lua", bench.model("Knight"), "left_hand"]
    runs = [[float(seconds) for seconds in output_of(command).split()] for _ in range(bench.runs)]
    shown, baked, step = (statistics.median(times) for times in zip(*runs, strict=True))
    bench.add(Row("reload, until it shows", cost=Cost(shown, 0)))
    bench.add(Row("reload, until it is baked", cost=Cost(baked, 0)))
    row = bench.add(Row("a step of a drag", cost=Cost(step, 0)))
    row.at_most(100 * step / shown, 10, "% of a reload until it shows")
