#!/usr/bin/env python3
"""Bakes each script, plays the output in Blender, and holds its vertices to the rig: tests/blender.py RIGBAKE SCRIPT...

It needs bpy, which benches/requirements.txt pins.
"""

import json
import logging
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np

FRAME_STEP = 3
# Blender keeps keys and bones in single precision, which adds up to this share of the diagonal.
ROUNDING = 3e-6
INDEX_TYPES = {5121: "<u1", 5123: "<u2", 5125: "<u4"}


def read_glb(path: Path) -> tuple[Any, bytes]:
    """The JSON, and the binary chunk with its header."""
    glb = path.read_bytes()
    [length] = struct.unpack_from("<I", glb, 12)
    return json.loads(glb[20 : 20 + length]), glb[20 + length :]


def used_vertices(gltf: Any, chunk: bytes, node: int) -> Any:
    """Blender keeps the vertices in order, but drops those that no triangle has."""
    used = []
    for primitive in gltf["meshes"][gltf["nodes"][node]["mesh"]]["primitives"]:
        used.append(
            np.full(gltf["accessors"][primitive["attributes"]["POSITION"]]["count"], "indices" not in primitive)
        )
        if "indices" in primitive:
            accessor = gltf["accessors"][primitive["indices"]]
            start = 8 + gltf["bufferViews"][accessor["bufferView"]].get("byteOffset", 0) + accessor.get("byteOffset", 0)
            used[-1][np.frombuffer(chunk, INDEX_TYPES[accessor["componentType"]], accessor["count"], start)] = True
    return np.concatenate(used)


def import_clip(baked: Path, clip: int | None) -> None:
    """Imports a copy with one clip, which Blender then plays, and with names that give indices."""
    gltf, chunk = read_glb(baked)
    for kind in ("nodes", "meshes"):
        for index, item in enumerate(gltf.get(kind, [])):
            item["name"] = f"{kind}_{index}"
    if clip is not None:
        gltf["animations"] = [gltf["animations"][clip]]
    text = json.dumps(gltf).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + chunk
    copy = baked.with_name("clip.glb")
    copy.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)

    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(copy))


def mesh_object(gltf: Any, node: int) -> Any:
    name = f"nodes_{node}"
    mesh = f"meshes_{gltf['nodes'][node]['mesh']}"
    users = [item for item in bpy.data.objects if item.type == "MESH" and item.data.name.split(".")[0] == mesh]
    # The importer moves the mesh of a joint, or of an animated skinned node, to an object of its own.
    [found] = [item for item in users if name in (item.name, item.parent_bone)] or users
    return found


def world_positions(item: Any) -> Any:
    """In glTF's space, where y is up."""
    posed = item.evaluated_get(bpy.context.evaluated_depsgraph_get())
    local = np.empty(3 * len(posed.data.vertices), np.float32)
    posed.data.vertices.foreach_get("co", local)
    matrix = np.array(posed.matrix_world)
    x, y, z = (local.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]).T
    return np.column_stack([x, z, -y])


def play(rigbake: str, script: str, baked: Path, clip: Any) -> list[tuple[float, str]]:
    """The error of each mesh in every few frames, with its place."""
    gltf, chunk = read_glb(baked)
    command = [rigbake, "sample", script, "--vertices"]
    if clip:
        frames = sorted({*range(0, clip["frames"], FRAME_STEP), clip["frames"] - 1})
        times = [min(frame / clip["fps"], clip["duration"]) for frame in frames]
        command += ["--clip", clip["name"].removeprefix("#"), *(f"--time={time}" for time in times)]
    errors = []
    for line in subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines():
        moment = json.loads(line)
        whole, part = divmod(moment["time"] * bpy.context.scene.render.fps, 1)
        bpy.context.scene.frame_set(int(whole), subframe=part)
        for node in moment["nodes"]:
            if node["index"] is not None and node.get("positions"):
                exact = np.array(node["positions"])[used_vertices(gltf, chunk, node["index"])]
                gaps = world_positions(mesh_object(gltf, node["index"])) - exact
                place = f"{node['name']} in {moment['clip']} at {moment['time']:.3f} s"
                errors.append((float(np.nan_to_num(np.linalg.norm(gaps, axis=1).max(), nan=np.inf)), place))
    return errors


def check(rigbake: str, script: str, scratch: Path) -> bool:
    baked, written = scratch / "baked.glb", scratch / "report.json"
    subprocess.run([rigbake, "bake", script, "-o", baked, "--report", written], stdout=subprocess.DEVNULL, check=True)
    report = json.loads(written.read_text())
    results = []
    for index, clip in enumerate(report["clips"] or [None]):
        import_clip(baked, index if clip else None)
        error, place = max(play(rigbake, script, baked, clip), default=(np.inf, "no mesh to check"))
        results.append(error <= report["tolerance"] + ROUNDING * report["diagonal"])
        off, allowed = (f"{100 * length / report['diagonal']:.4f}%" for length in (error, report["tolerance"]))
        print(f"{'ok' if results[-1] else 'FAILED'} {script}: {off} against {allowed}, {place}")
    return all(results)


def main(rigbake: str, *scripts: str) -> int:
    logging.disable(logging.INFO)
    with tempfile.TemporaryDirectory(prefix="rigbake-blender-") as scratch:
        results = [check(rigbake, script, Path(scratch)) for script in scripts]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
