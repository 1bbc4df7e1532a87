"""The tube workload in Blender, with one shape key for each frame: blender_tube.py OUTPUT.

Blender's lattice has no Bézier basis, so its bulge is a B-spline's: the same work, and a slightly different shape.
"""

import math
import sys
from typing import Any

import bpy
import numpy as np

AROUND, ALONG, FRAMES = 100, 200, 240


def add_object(name: str, data: Any) -> Any:
    item = bpy.data.objects.new(name, data)
    bpy.context.collection.objects.link(item)
    return item


def add_tube() -> Any:
    turns = [math.tau * step / AROUND for step in range(AROUND)]
    points = [(0.2 * math.cos(a), 0.2 * math.sin(a), 2 * ring / ALONG) for ring in range(ALONG + 1) for a in turns]
    edges = [(ring * AROUND + i, ring * AROUND + (i + 1) % AROUND) for ring in range(ALONG) for i in range(AROUND)]
    mesh = bpy.data.meshes.new("Tube")
    mesh.from_pydata(points, [], [(a, b, b + AROUND, a + AROUND) for a, b in edges])
    mesh.shade_smooth()
    return add_object("Tube", mesh)


def add_cage() -> Any:
    lattice = bpy.data.lattices.new("Cage")
    lattice.points_u = lattice.points_v = lattice.points_w = 4
    cage = add_object("Cage", lattice)
    side = lattice.points[-1].co.x - lattice.points[0].co.x
    cage.location, cage.scale = (0, 0, 1), (0.5 / side, 0.5 / side, 2 / side)
    return cage


def deformed_frames(tube: Any) -> list[Any]:
    cage = add_cage()
    tube.modifiers.new("Lattice", "LATTICE").object = cage
    twist, bend = (tube.modifiers.new(name, "SIMPLE_DEFORM") for name in ("Twist", "Bend"))
    twist.deform_method, twist.deform_axis = "TWIST", "Z"
    bend.deform_method, bend.deform_axis = "BEND", "X"

    frames = []
    for frame in range(FRAMES + 1):
        phase = math.tau * frame / FRAMES
        width = 1 + 0.5 * math.sin(5 * phase)
        for point in cage.data.points[16:32]:
            point.co_deform = (point.co.x * width, point.co.y * width, point.co.z)
        twist.angle = math.radians(120) * math.sin(2 * phase)
        bend.angle = math.radians(70) * math.sin(3 * phase)
        vertices = tube.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices
        frames.append(np.empty(3 * len(vertices), np.float32))
        vertices.foreach_get("co", frames[-1])
    tube.modifiers.clear()
    bpy.data.objects.remove(cage)
    return frames


def main(output: str) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.preferences.edit.keyframe_new_interpolation_type = "LINEAR"
    scene = bpy.context.scene
    scene.render.fps, scene.frame_start, scene.frame_end = 30, 0, FRAMES

    tube = add_tube()
    frames = deformed_frames(tube)
    tube.shape_key_add(name="Basis")
    for frame, positions in enumerate(frames):
        key = tube.shape_key_add(name=f"Frame {frame}", from_mix=False)
        key.data.foreach_set("co", positions)
        for moment in range(max(frame - 1, 0), min(frame + 1, FRAMES) + 1):
            key.value = float(moment == frame)
            key.keyframe_insert("value", frame=moment)
        key.value = 0
    bpy.ops.export_scene.gltf(filepath=output, export_morph_normal=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
