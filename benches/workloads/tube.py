"""A stack of deformers baked to morph targets, against Blender."""

from bench import Bench, peer_script
from process import MIB, without_huge_pages


def run(bench: Bench) -> None:
    with without_huge_pages():
        ours = bench.bake("Rigbake", bench.case("tube"))
    ours.at_most(ours.cost.peak_bytes / MIB, 300, " MiB")

    output = bench.scratch / "tube.glb"
    blender = bench.timed("Blender", [*peer_script("blender_tube.py"), output], output)
    ours.at_least(blender.cost.seconds / ours.cost.seconds, 40, "× faster")
    ours.at_least(blender.output_bytes / ours.output_bytes, 8, "× smaller")
