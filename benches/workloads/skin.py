"""The tube fitted with joints and weights, against Dem Bones on the same frames."""

import json

from bench import Bench, peer_script, percent
from process import output_of


def run(bench: Bench) -> None:
    script = bench.case("tube")
    ours = bench.bake("Rigbake", script, "--set", "as=skin", "--set", "joints=32")
    diagonal, [mesh] = ours.report["diagonal"], ours.report["meshes"]
    rms, worst = mesh["skin_rms"] / diagonal, mesh["skin_error"] / diagonal

    peer, frames, fit = peer_script("dem_bones.py"), bench.scratch / "frames.npz", bench.scratch / "fit.npz"
    output_of([*peer, "prepare", bench.rigbake, script, frames])
    theirs = bench.timed("Dem Bones", [*peer, "solve", frames, fit], fit)
    errors = json.loads(output_of([*peer, "measure", frames, fit]))
    # It writes bare arrays, whose size says nothing of a glTF file's.
    theirs.output_bytes = 0
    theirs.error = percent(errors["worst"] / diagonal)

    ours.at_least(theirs.cost.seconds / ours.cost.seconds, 5, "× faster")
    ours.at_most(100 * rms, 100 * errors["rms"] / diagonal, "% rms before correctives")
    ours.at_most(100 * worst, 100 * errors["worst"] / diagonal, "% worst before correctives")
