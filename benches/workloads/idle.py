"""A deformer that acts in one of 76 clips, against the same bake without it."""

from bench import PROJECT, Bench


def run(bench: Bench) -> None:
    script, knight = PROJECT / "benches/scripts/idle.lua", str(bench.model("Knight"))
    plain = bench.bake("No deformer", script, "-i", knight, "--set", "plain=true")
    idle = bench.bake("Idle in 75 clips", script, "-i", knight)
    idle.at_most(idle.cost.seconds / plain.cost.seconds, 2, "× the time")
