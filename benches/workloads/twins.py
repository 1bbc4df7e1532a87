"""The headline workloads again, on what the project makes itself, so that anyone can repeat them."""

from bench import PEER_RUNS, PROJECT, Bench, Row, peer_script
from process import measure, without_huge_pages
from workloads.size import shrink


def run(bench: Bench) -> None:
    character, scripts, output = (
        PROJECT / "assets/character.glb",
        PROJECT / "benches/scripts",
        bench.scratch / "peer.glb",
    )

    ours = bench.bake("constraints, Rigbake", scripts / "constraints.lua", "-i", str(character))
    command = [*peer_script("blender_knight.py"), character, output, "hand_left"]
    ours.times_faster_than(bench.timed("constraints, Blender", command, output))

    with without_huge_pages():
        ours = bench.bake("tube, Rigbake", scripts / "tube.lua")
    ours.times_faster_than(bench.timed("tube, Blender", [*peer_script("blender_tube.py"), output], output))

    ours = bench.bake("mush, Rigbake", scripts / "mush.lua", "-i", str(character))
    cost = measure([*peer_script("blender_mush.py"), character, "Body"], PEER_RUNS)
    ours.times_faster_than(bench.add(Row("mush, Blender", cost=cost)))

    shrink(bench, "size", character)
