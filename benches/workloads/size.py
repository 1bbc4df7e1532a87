"""The smallest file for three.js against gltfpack's, with the error of each as three.js plays it."""

from pathlib import Path

from bench import Bench
from process import output_of
from workloads.keys import compare

SMALLEST = ["--engine", "three", "--optimize", "--quantize", "--meshopt"]


def shrink(bench: Bench, name: str, model: Path) -> None:
    packed = bench.scratch / "packed.glb"
    command = ["gltfpack", "-i", str(model), "-o", str(packed), "-cc", "-kn"]
    gltfpack = bench.timed(f"{name}, gltfpack", command, packed, bench.runs)
    ours = bench.bake(f"{name}, Rigbake", model, *SMALLEST)
    # The judge opens single files. A bake with no flags copies every number into one.
    original = model if model.suffix == ".glb" else bench.scratch / "original.glb"
    if original != model:
        output_of([bench.rigbake, "bake", model, "-o", original])
    error, _ = compare(original, {bench.baked: ours, packed: gltfpack})
    ours.at_most(100 * ours.output_bytes / gltfpack.output_bytes, 100, "% of gltfpack's size")
    ours.at_most(100 * error / ours.report["tolerance"], 100, "% of the tolerance")


def run(bench: Bench) -> None:
    for name in ["Fox", "Robot", "Knight"]:
        shrink(bench, name, bench.model(name))
    library = bench.shared / "motion/gltf/quaternius_ual/AnimationLibrary_Godot_Standard.gltf"
    shrink(bench, "quaternius_ual", library)
