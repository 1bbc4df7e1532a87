"""A captured walk onto a character, against Blender and three.js, which are given the map and plant no feet."""

import json
from pathlib import Path

from bench import PROJECT, Bench, Row, peer_script, replace_once
from process import Command


def tenfold(walk: str) -> str:
    """The walk forward and back five times, after the T-pose that it starts with."""
    head, _, motion = walk.partition("Frame Time")
    seconds, t_pose, *rows = motion.strip().splitlines()
    longer = [t_pose, *(rows + rows[::-1]) * 5]
    head = replace_once(head, f"Frames: {1 + len(rows)}", f"Frames: {len(longer)}")
    return "\n".join([f"{head}Frame Time{seconds}", *longer, ""])


def retarget(bench: Bench, label: str, model: Path, motion: Path) -> Row:
    row = bench.timed(label, [bench.rigbake, "retarget", model, motion, "-o", bench.baked], bench.baked, bench.runs)
    # The judge takes a script, and this one gives the same bytes as the command.
    script = bench.scratch / f"{motion.stem}.lua"
    call = f"scene:import_clips({json.dumps(str(motion), ensure_ascii=False)})"
    script.write_text(f'local scene = require("rigbake").load()\n{call}\nreturn scene\n')
    row.to_judge, row.verdict = [script, "-i", model], "not run"
    return row


def run(bench: Bench) -> None:
    model, walk = bench.shared / "motion/gltf/m2m_human_male.glb", bench.shared / "motion/bvh/cmu_12_01_walk.bvh"
    ours = retarget(bench, "Rigbake", model, walk)

    longer = bench.scratch / "long_walk.bvh"
    longer.write_text(tenfold(walk.read_text()))
    larger = retarget(bench, "Rigbake, 10× the frames", model, longer)
    larger.at_most(larger.cost.seconds / ours.cost.seconds, 12, "× the time")
    larger.to_judge, larger.verdict = (), "too large to judge"

    output = bench.scratch / "walk.glb"
    peers: list[tuple[str, Command, int]] = [
        ("Blender", peer_script("blender_retarget.py"), 20),
        ("three.js", ["node", PROJECT / "benches/peers/three_retarget.mjs"], 3),
    ]
    for name, command, target in peers:
        peer = bench.timed(name, [*command, model, walk, output], output)
        ours.at_least(peer.cost.seconds / ours.cost.seconds, target, f"× faster than {name}")
