"""The skin workload in Dem Bones, in three steps so that only the second is timed.

dem_bones.py prepare RIGBAKE SCRIPT FRAMES
dem_bones.py solve FRAMES FIT
dem_bones.py measure FRAMES FIT
"""

import json
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from py_dem_bones import solve_skinning

INDEX_TYPES = {5121: "<u1", 5123: "<u2", 5125: "<u4"}


def read_triangles(path: Path) -> Any:
    """Of the only primitive in a GLB file."""
    glb = path.read_bytes()
    [length] = struct.unpack_from("<I", glb, 12)
    gltf = json.loads(glb[20 : 20 + length])
    [mesh] = gltf["meshes"]
    [primitive] = mesh["primitives"]
    accessor = gltf["accessors"][primitive["indices"]]
    view = gltf["bufferViews"][accessor["bufferView"]]
    start = 28 + length + view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
    return np.frombuffer(glb, INDEX_TYPES[accessor["componentType"]], accessor["count"], start).reshape(-1, 3)


def prepare(rigbake: str, script: str, frames: str) -> None:
    baked = Path(frames).with_suffix(".glb")
    subprocess.run([rigbake, "bake", script, "-o", baked], check=True)
    poses = []
    with subprocess.Popen([rigbake, "sample", script, "--frames", "--vertices"], stdout=subprocess.PIPE) as sampler:
        for line in sampler.stdout or ():
            [node] = [node for node in json.loads(line)["nodes"] if node.get("positions")]
            poses.append(np.array(node["positions"], np.float32))
    if sampler.returncode:
        sys.exit("error: rigbake sample failed")
    # The tube starts at rest.
    np.savez(frames, rest=poses[0], poses=poses, triangles=read_triangles(baked))


def solve(frames: str, fit: str) -> None:
    given = np.load(frames)
    result = solve_skinning(given["rest"], given["poses"], 32, faces=given["triangles"].tolist(), max_influences=4)
    np.savez(fit, weights=result.weights, transforms=result.transforms)


def measure(frames: str, fit: str) -> None:
    given, found = np.load(frames), np.load(fit)
    rest = np.pad(given["rest"], ((0, 0), (0, 1)), constant_values=1)
    weighted = np.einsum("bv,vj->vbj", found["weights"], rest).reshape(len(rest), -1)
    distances = np.array(
        [
            np.linalg.norm(weighted @ bones[:, :3].transpose(0, 2, 1).reshape(-1, 3) - pose, axis=1)
            for bones, pose in zip(found["transforms"], given["poses"], strict=True)
        ]
    )
    print(json.dumps({"rms": np.sqrt(np.mean(distances**2)), "worst": distances.max()}))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["prepare", *paths]:
            prepare(*paths)
        case ["solve", *paths]:
            solve(*paths)
        case ["measure", *paths]:
            measure(*paths)
        case _:
            sys.exit(__doc__)
