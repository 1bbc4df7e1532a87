"""Key reduction against gltf-transform at the same measured error, with gltfpack for reference."""

import json
from pathlib import Path

from bench import PROJECT, Bench, Row, percent
from process import output_of


def compare(original: Path, outputs: dict[Path, Row]) -> list[float]:
    """Fills in each row's keys and error as three.js finds them, and gives the errors as lengths."""
    found = json.loads(output_of(["node", PROJECT / "tests/judge/compare.js", original, *outputs]))
    for row, result in zip(outputs.values(), found["outputs"], strict=True):
        row.keys, row.error = result["keys"], percent(result["error"] / found["diagonal"])
    return [result["error"] for result in found["outputs"]]


def reduce(bench: Bench, name: str) -> None:
    model, resampled, packed = bench.model(name), bench.scratch / "resampled.glb", bench.scratch / "packed.glb"
    resample = bench.timed(f"{name}, resample", ["gltf-transform", "resample", model, resampled], resampled)
    # With the meshes left unquantized, all of gltfpack's error comes from the animation.
    gltfpack = bench.timed(f"{name}, gltfpack", ["gltfpack", "-i", model, "-o", packed, "-noq", "-kn"], packed)
    allowed, _ = compare(model, {resampled: resample, packed: gltfpack})

    ours = bench.bake(f"{name}, Rigbake", model, "--optimize", "--tolerance", f"{allowed:.12f}")
    [error] = compare(model, {bench.baked: ours})
    ours.at_most(100 * ours.keys / resample.keys, 80, "% of resample's keys")
    ours.at_most(100 * error / allowed, 100, "% of its error")


def run(bench: Bench) -> None:
    for name in ["Fox", "Robot", "Knight"]:
        reduce(bench, name)
