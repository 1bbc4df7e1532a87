"""The retarget workload in Blender: blender_retarget.py MODEL MOTION OUTPUT."""

import json
import sys
from pathlib import Path
from typing import Any

import bpy


def world(armature: Any, bone: str) -> Any:
    return armature.matrix_world @ armature.pose.bones[bone].matrix


def main(model: str, motion: str, output: str) -> None:
    joint_map = json.loads(Path(__file__).with_name("joint_map.json").read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    bpy.ops.import_scene.gltf(filepath=model)
    [target] = [item for item in scene.objects if item.type == "ARMATURE"]
    bpy.ops.import_anim.bvh(filepath=motion, frame_start=0, update_scene_fps=True)
    source = bpy.context.object
    take = source.animation_data.action

    # The first frame is a T-pose, as the model's rest is.
    scene.frame_set(0)
    offsets = {
        theirs: world(source, theirs).to_quaternion().inverted() @ world(target, ours).to_quaternion()
        for theirs, ours in joint_map.items()
    }
    hips = target.pose.bones[joint_map["Hips"]]
    scale = world(target, hips.name).translation.z / world(source, "Hips").translation.z
    to_armature, to_hips = target.matrix_world.inverted(), world(target, hips.name).inverted()
    # The skin is not needed until the export, and would be worked out in every frame.
    skins = [modifier for item in scene.objects for modifier in item.modifiers]
    for skin in skins:
        skin.show_viewport = False

    for frame in range(round(take.frame_range[1]) + 1):
        scene.frame_set(frame)
        posed: dict[str, Any] = {}
        for theirs, ours in joint_map.items():
            bone = target.pose.bones[ours]
            posed[ours] = to_armature.to_quaternion() @ world(source, theirs).to_quaternion() @ offsets[theirs]
            rest, parent_rest = (it.bone.matrix_local.to_quaternion() for it in (bone, bone.parent))
            carried = posed.get(bone.parent.name, parent_rest) @ parent_rest.inverted() @ rest
            bone.rotation_quaternion = carried.inverted() @ posed[ours]
            bone.keyframe_insert("rotation_quaternion", frame=frame)
        hips.location = to_hips @ (world(source, "Hips").translation * scale)
        hips.keyframe_insert("location", frame=frame)

    for skin in skins:
        skin.show_viewport = True
    bpy.data.objects.remove(source)
    bpy.data.actions.remove(take)
    bpy.ops.export_scene.gltf(filepath=output)


if __name__ == "__main__":
    main(*sys.argv[1:])
