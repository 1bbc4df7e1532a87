"""Blender's delta mush on one mesh, in every frame of every clip, writing nothing: blender_mush.py MODEL MESH."""

import sys

import bpy


def main(model: str, name: str) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = 30
    bpy.ops.import_scene.gltf(filepath=model)
    mesh = bpy.data.objects[name]
    mesh.modifiers.new("Mush", "CORRECTIVE_SMOOTH").iterations = 10
    player = mesh.find_armature().animation_data
    for clip in bpy.data.actions:
        player.action, player.action_slot = clip, clip.slots[0]
        first, last = (round(frame) for frame in clip.frame_range)
        for frame in range(first, last + 1):
            # This evaluates the mesh's modifiers.
            bpy.context.scene.frame_set(frame)


if __name__ == "__main__":
    main(*sys.argv[1:])
