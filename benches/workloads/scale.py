"""How time and memory grow with nodes, vertices and frames."""

from bench import PROJECT, Bench, Row
from process import MIB

# Large enough that starting the process is a small part of the time.
RIG = {"avars": 712, "joints": 200, "constraints": 100, "frames": 120}
MESH = {"vertices": 4000, "frames": 120}


def bake(bench: Bench, label: str, script: str, sizes: dict[str, int], runs: int | None = None) -> Row:
    flags = [flag for name, size in sizes.items() for flag in ("--set", f"{name}={size}")]
    return bench.bake(label, PROJECT / "benches/scripts" / f"{script}.lua", *flags, runs=runs)


def grow(bench: Bench, script: str, sizes: dict[str, int], tenfold: dict[str, list[str]]) -> None:
    base = bake(bench, f"{script}: " + ", ".join(f"{size:,} {name}" for name, size in sizes.items()), script, sizes)
    for label, names in tenfold.items():
        larger = bake(bench, f"{script}: 10× the {label}", script, sizes | {name: 10 * sizes[name] for name in names})
        larger.at_most(larger.cost.seconds / base.cost.seconds, 12, "× the time")


def run(bench: Bench) -> None:
    grow(bench, "rig", RIG, {"nodes": ["avars", "joints", "constraints"], "frames": ["frames"]})
    grow(bench, "mesh", MESH, {"vertices": ["vertices"], "frames": ["frames"]})

    sizes = {"vertices": 200_000, "frames": 2400}
    largest = bake(bench, "mesh: 200,000 vertices, 2,400 frames (one run)", "mesh", sizes, runs=1)
    largest.at_most(largest.cost.peak_bytes / MIB, 2048, " MiB")
    largest.to_judge, largest.verdict = (), "too large to judge"
