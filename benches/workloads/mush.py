"""Delta mush over all of a character's clips, against Blender evaluating the same frames and writing nothing."""

import sys

from bench import Bench, Row
from process import MIB, measure


def run(bench: Bench) -> None:
    mannequin = bench.shared / "motion/gltf/quaternius_ual/AnimationLibrary_Godot_Standard.gltf"
    peer = bench.shared / "jobs/blender_mush.py"
    ours = bench.bake("Rigbake", bench.shared / "jobs/mush.lua")
    blender = bench.add(Row("Blender", cost=measure([sys.executable, peer, mannequin], 3)))
    ours.at_least(blender.cost.seconds / ours.cost.seconds, 3, "× as fast")
    ours.at_most(ours.output_bytes / 1e6, 12, " MB")
    ours.at_most(ours.report["meshes"][0]["normal_degrees"], 5, "° in normals")
    ours.at_most(ours.cost.peak_bytes / MIB, 500, " MiB")
    # Its 1,700 frames would take the judge many minutes; tests/judge/regions.test.js judges smaller cuts.
    ours.to_judge, ours.verdict = (), "too large to judge"
