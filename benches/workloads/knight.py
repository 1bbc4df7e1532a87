"""Two constraints over all of a character's clips, against Blender."""

from bench import PROJECT, Bench, peer_script
from process import MIB


def run(bench: Bench) -> None:
    script = bench.case("knight_retrofit")
    ours = bench.bake("Rigbake", script)
    ours.at_most(ours.cost.peak_bytes / MIB, 100, " MiB")
    optimized = bench.bake("Rigbake `--optimize`", script, "--optimize")
    optimized.at_most(optimized.output_bytes / 1e6, 1.8, " MB")
    knight = bench.model("Knight")
    cape = bench.bake("Rigbake, a cape", PROJECT / "benches/scripts/cape.lua", "-i", str(knight))
    cape.at_most(cape.cost.seconds / ours.cost.seconds, 40, "× the time")
    cape.at_most((cape.output_bytes - knight.stat().st_size) / 1e6, 1.5, " MB added")

    output = bench.scratch / "knight.glb"
    blender = bench.timed("Blender", [*peer_script("blender_knight.py"), knight, output, "wrist.l"], output)
    ours.at_least(blender.cost.seconds / ours.cost.seconds, 150, "× faster")
