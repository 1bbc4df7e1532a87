#!/usr/bin/env python3
"""Holds the joint positions of FBX and BVH files to Blender's: tests/blender_import.py RIGBAKE FILE...

It needs bpy, which benches/requirements.txt pins.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np

# As a fraction of the skeleton's size. Blender keeps keys and bones in single precision.
ALLOWED = 1e-3
MOMENTS = 24
# The files that Blender misreads, and how.
MISREAD = {
    "makehuman_tpose.bvh": "its positions add to the offsets, and Blender replaces those, which folds the body up",
    "maya_anim_layers_ascii.fbx": "Blender makes an action of each layer, and plays only one",
}


def import_file(path: Path) -> str:
    """Gives the name of the importer."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if path.suffix == ".bvh":
        bpy.ops.import_anim.bvh(filepath=str(path), frame_start=0, update_scene_fps=True)
        return "BVH"
    if path.read_bytes().startswith(b"Kaydara FBX Binary"):
        bpy.ops.import_scene.fbx(filepath=str(path), anim_offset=0)
        return "Python FBX"
    # Only the newer importer reads text. It is built on ufbx as Rigbake is, so it is the weaker witness.
    bpy.ops.wm.fbx_import(filepath=str(path), anim_offset=0)
    return "ufbx"


def choose_take(take: str, is_only: bool) -> list[set[float]]:
    """Plays a take on every object that it moves, and gives the frames of the keys of each curve that changes."""
    keyed = []
    for item in (item for item in bpy.data.objects if item.animation_data):
        if not is_only:
            names = (f"{item.name}|{take}", take)
            actions = [it for it in bpy.data.actions if any(f"{it.name}|".startswith(f"{name}|") for name in names)]
            item.animation_data.action = actions[0] if actions else None
            slots = list(item.animation_data.action_suitable_slots)
            own = [slot for slot in slots if slot.name_display == item.name]
            item.animation_data.action_slot = next(iter(own or slots), None)
        if item.animation_data.action:
            [strip] = item.animation_data.action.layers[0].strips
            for curve in strip.channelbag(item.animation_data.action_slot).fcurves:
                frames, values = np.array([key.co for key in curve.keyframe_points] or [(0, 0)], float).T
                keyed += [set(frames.round(2))] if np.ptp(values) > 1e-5 else []
    return keyed


def world_positions(frame: float) -> dict[str, Any]:
    """Of the bones or, with none, of the objects. In glTF's space, where y is up."""
    whole, part = divmod(frame, 1)
    bpy.context.scene.frame_set(int(whole), subframe=part)
    armatures = [item for item in bpy.data.objects if item.type == "ARMATURE"]
    found = {bone.name: item.matrix_world @ bone.head for item in armatures for bone in item.pose.bones}
    found = found or {item.name: item.matrix_world.translation for item in bpy.data.objects}
    return {name: np.array([x, z, -y]) for name, (x, y, z) in found.items()}


def compare(rigbake: str, baked: Path, clip: Any, keyed: list[set[float]], fps: float) -> tuple[float, str]:
    """The worst distance as a fraction of the skeleton's size, with its place."""
    start = min(map(min, keyed), default=0)
    # Blender joins an FBX's keys with straight lines whatever its curves are, so only frames with every key count.
    every = range(int(clip["duration"] * fps + 0.01) + 1)
    exact = [
        frame for frame in every if all(round(start + frame, 2) in keys or start + frame > max(keys) for keys in keyed)
    ]
    frames = exact[:: max(1, len(exact) // MOMENTS)]
    times = (f"--time={min(frame / fps, clip['duration'])}" for frame in frames)
    sampled = subprocess.run(
        [rigbake, "sample", baked, "--clip", clip["name"], *times], stdout=subprocess.PIPE, check=True
    )
    errors = []
    for frame, line in zip(frames, sampled.stdout.splitlines(), strict=True):
        nodes, theirs = json.loads(line)["nodes"], world_positions(start + frame)
        size = float(np.linalg.norm(np.ptp(list(theirs.values()), axis=0))) or 1
        for name, position in theirs.items():
            # Blender numbers a name that is taken.
            names = (name, re.sub(r"\.\d{3}$", "", name))
            gaps = [float(np.linalg.norm(node["world_position"] - position)) for node in nodes if node["name"] in names]
            errors.append((min(gaps, default=np.inf) / size, f"{name} in frame {frame} of {clip['name']}"))
    return max(errors)


def check(rigbake: str, path: Path, scratch: Path) -> bool:
    baked = scratch / "baked.glb"
    done = subprocess.run([rigbake, "bake", path, "-o", baked, "--report", "-"], capture_output=True, check=True)
    clips = json.loads(done.stdout)["clips"]
    importer = import_file(path)
    render = bpy.context.scene.render
    fps = clips[0]["fps"] if importer == "BVH" else render.fps / render.fps_base
    gap, place = max(compare(rigbake, baked, clip, choose_take(clip["name"], len(clips) == 1), fps) for clip in clips)
    found = f"{path}: {100 * gap:.4f}% from the {importer} importer, {place}"
    if gap > ALLOWED and path.name in MISREAD:
        print(f"known {found}; {MISREAD[path.name]}")
        return True
    print(f"{'ok' if gap <= ALLOWED else 'FAILED'} {found}")
    return gap <= ALLOWED


def main(rigbake: str, *files: str) -> int:
    with tempfile.TemporaryDirectory(prefix="rigbake-blender-") as scratch:
        results = [check(rigbake, Path(file), Path(scratch)) for file in files]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
