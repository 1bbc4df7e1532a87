# The inside of godot.js: imports a file with GLTFDocument, and answers the page's calls.
extends Node3D

var page := JavaScriptBridge.get_interface("window")
# The page's reference does not keep a callback alive.
var entry := JavaScriptBridge.create_callback(answer)
var model: Node
var player: AnimationPlayer
var clips: Array
var attachments: Array
# For each node of the file, what Godot made of it: an `object`, or a `skeleton` and `bone`, or both.
var made: Array


func _ready() -> void:
	RenderingServer.render_loop_enabled = false
	page.callGodot = entry
	page.isReady = true


func answer(arguments: Array) -> void:
	var request: Array = JSON.parse_string(arguments[0])
	page.godotReply = JSON.stringify(callv(request[0], request.slice(1)), "", false, true)


func version() -> String:
	return Engine.get_version_info().string


# Every setting but the rate is Godot's default.
func import(path: String, rate: float) -> Variant:
	if model:
		model.free()
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	var status := document.append_from_file(path, state)
	if status != OK:
		return error_string(status)
	model = document.generate_scene(state, rate)
	add_child(model)
	player = model.find_child("AnimationPlayer", true, false)
	if player:
		player.callback_mode_process = AnimationMixer.ANIMATION_CALLBACK_MODE_PROCESS_MANUAL
	clips = state.get_animations().map(func(clip): return clip.resource_name)
	attachments = model.find_children("*", "BoneAttachment3D", true, false)
	made = state.get_nodes().map(func(node): return locate(state, node))
	return made.map(func(found): return surfaces(found.object.mesh) if found.object is MeshInstance3D else [])


# Replaces the model's clips with those of another file, as when that is imported as an animation library.
func borrow_clips(path: String, rate: float) -> bool:
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	if document.append_from_file(path, state) != OK:
		return false
	var lender := document.generate_scene(state, rate)
	if player:
		player.free()
	player = AnimationPlayer.new()
	player.callback_mode_process = AnimationMixer.ANIMATION_CALLBACK_MODE_PROCESS_MANUAL
	model.add_child(player)
	player.add_animation_library("", lender.find_child("AnimationPlayer", true, false).get_animation_library(""))
	clips = state.get_animations().map(func(clip): return clip.resource_name)
	lender.free()
	return true


# By the names that the importer made unique, because the state's own mesh nodes are replaced at the end of an import.
func locate(state: GLTFState, node: GLTFNode) -> Dictionary:
	var objects := find_children(node.resource_name, "MeshInstance3D" if node.mesh >= 0 else "Node3D", true, false)
	var found := { object = objects.back() if objects else null, bone = -1 }
	if node.skeleton >= 0:
		found.skeleton = state.get_skeletons()[node.skeleton].get_godot_skeleton()
		found.bone = found.skeleton.find_bone(node.resource_name)
	return found


func encode(array: Variant) -> Variant:
	return Marshalls.raw_to_base64(array.to_byte_array()) if array else null


func shape(arrays: Array) -> Dictionary:
	return { positions = encode(arrays[Mesh.ARRAY_VERTEX]), normals = encode(arrays[Mesh.ARRAY_NORMAL]) }


func surfaces(mesh: ArrayMesh) -> Array:
	var all := []
	for surface in mesh.get_surface_count():
		var arrays := mesh.surface_get_arrays(surface)
		all.append({
			base = shape(arrays),
			targets = Array(mesh.surface_get_blend_shape_arrays(surface)).map(shape),
			areTargetsShapes = mesh.blend_shape_mode == Mesh.BLEND_SHAPE_MODE_NORMALIZED,
			joints = encode(arrays[Mesh.ARRAY_BONES]),
			weights = encode(arrays[Mesh.ARRAY_WEIGHTS]),
		})
	return all


func seek(clip: int, time: float) -> Array:
	player.play(clips[clip])
	player.seek(time, true)
	# These would otherwise follow their bones only at the end of the frame.
	for attachment in attachments:
		attachment.on_skeleton_update()
	return made.map(pose)


func pose(found: Dictionary) -> Dictionary:
	var object: Node3D = found.object
	var result := {}
	if found.bone >= 0:
		result.matrix = encode_matrices([found.skeleton.global_transform * found.skeleton.get_bone_global_pose(found.bone)])
	elif object:
		result.matrix = encode_matrices([object.global_transform])
	if object is MeshInstance3D:
		result.meshMatrix = encode_matrices([object.global_transform])
		result.weights = range(object.get_blend_shape_count()).map(object.get_blend_shape_value)
		if object.skin:
			result.palette = encode_matrices(palette(object))
	return result


func palette(instance: MeshInstance3D) -> Array:
	var skeleton: Skeleton3D = instance.get_node(instance.skeleton)
	var skin := instance.skin
	var matrices := []
	for bind in skin.get_bind_count():
		var bone := skeleton.find_bone(skin.get_bind_name(bind)) if skin.get_bind_name(bind) else skin.get_bind_bone(bind)
		matrices.append(instance.global_transform * skeleton.get_bone_global_pose(bone) * skin.get_bind_pose(bind))
	return matrices


func encode_matrices(transforms: Array) -> Variant:
	var columns := PackedVector4Array()
	for each in transforms:
		var matrix := Projection(each)
		columns.append_array([matrix.x, matrix.y, matrix.z, matrix.w])
	return encode(columns)
