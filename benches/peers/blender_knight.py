"""The knight workload in Blender: blender_knight.py MODEL OUTPUT WRIST."""

import sys
from typing import Any

import bpy


def add_target(name: str, x: float, y: float, z: float) -> Any:
    """At a position in glTF's space, where y is up."""
    target = bpy.data.objects.new(name, None)
    target.location = (x, -z, y)
    bpy.context.collection.objects.link(target)
    return target


def main(model: str, output: str, wrist: str) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = 30
    bpy.ops.import_scene.gltf(filepath=model)
    [armature] = [item for item in bpy.context.scene.objects if item.type == "ARMATURE"]

    aim = armature.pose.bones["head"].constraints.new("TRACK_TO")
    aim.target, aim.track_axis, aim.up_axis = add_target("Gaze", 1, 1.5, 3), "TRACK_Z", "UP_Y"
    reach = armature.pose.bones[wrist].constraints.new("IK")
    reach.target, reach.chain_count, reach.use_tail = add_target("Grip", 0.3, 1, 0.3), 2, False

    bpy.ops.export_scene.gltf(filepath=output, export_animation_mode="ACTIONS", export_force_sampling=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
