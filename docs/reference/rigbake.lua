---@meta rigbake
-- Completion and hover for Rigbake scripts. `rigbake init` writes this file again.

---@alias VectorLike Vector|number[]
---@alias RotationLike Rotation|number[]
---@alias ColorLike Color|string|number[]
---@alias Axis "+x"|"-x"|"+y"|"-y"|"+z"|"-z"|VectorLike
---@alias Varying Property|Curve|Driver
---@alias NumberSignal number|Varying|(fun(t: number): number)
---@alias VectorSignal Axis|Node|Varying|(fun(t: number): VectorLike)
---@alias RotationSignal RotationLike|Varying|(fun(t: number): RotationLike)
---@alias ColorSignal ColorLike|Varying|(fun(t: number): ColorLike)
---@alias Signal NumberSignal|VectorSignal|RotationSignal|ColorSignal
---@alias EaseLike EaseKind|Ease|Curve|(fun(t: number): number)

---@class Driver

---@class rigbake
---@field args table<string, number|boolean|string> The values from `--set name=value`.
local rig = {}

---@alias ConstraintKind
---| "aim" # Turns a node so that one of its axes points at a target.
---| "copy_position" # Puts a node at the world position of a target, or between several.
---| "copy_rotation" # Gives a node the world rotation of a target, or the mean of several.
---| "copy_scale" # Gives a node the world scale of a target, or the mean of several.
---| "parent" # Carries a node as if it were the child of a target. When the weights in `targets` change, the node stays where it is and follows the new targets from there. With all of them at 0, it is let go.
---| "limit_position" # Keeps a node within a range on each axis.
---| "limit_rotation" # Limits a node's rotation: by Euler angles about x, then y, then z, or by a swing cone and a twist.
---| "limit_scale" # Keeps a node's scale within a range on each of its axes. A mirror in its parents or its rest pose is kept, and does not count as negative.
---| "limit_distance" # Keeps a node within a range of distances from a target.
---| "in_plane" # Moves a node to the nearest point of a plane.
---| "twist" # Spreads the roll of a wrist or the like over other joints, up to half a turn each way from rest. Put it on the wrist with `root`, or on a twist joint beside the wrist with `target`.
---| "stretch_to" # Points a node at a target and stretches it to reach, thinning as it grows.
---| "two_bone_ik" # Puts a wrist or ankle on a target by turning its parent and grandparent. The limb folds the way that its rest pose and its clips bend it. Out of reach, the limb points straight at the target.
---| "chain_ik" # Puts the tip of a chain on a target by moving the joints from `root` down. Each frame starts from the animated pose, so animate the chain roughly to choose which way it folds.
---| "spline_ik" # Lays a chain along a path, and straight on past an open end. Put it on the tip.
---| "follow_path" # Carries a node along a path, and holds it at the ends of an open one.
---| "clamp_to_path" # Moves a node onto a path, without turning it.
---| "on_top" # Rests a node on the plane or mesh straight below it, and lifts it out if it has sunk. Off the edge of a mesh, the node is left as it is.
---| "on_surface" # Moves a node to the nearest point of a mesh.
---| "collide" # Keeps a node out of planes, spheres, capsules and meshes, by the shortest move that clears them all.
---| "spring" # Ties a node to its animated position by a damped spring, so that it lags and overshoots.
---| "spring_chain" # Gives a tail, an ear or a rope follow-through. The end of each bone is a mass on a spring, and bones keep their lengths and collide all along them.
---| "particle" # Launches a node from its animated position as a free point mass. `scene:add_particles` makes many.
---| "look_at" # Turns a head toward a target, with the turn spread evenly from `root` up to it. The head stays level and within its limits, and turns back to the front when the target goes behind it.

---@alias DeformerKind
---| "twist" # Turns a mesh about an axis, more and more along it.
---| "taper" # Narrows or widens a mesh along an axis.
---| "bend" # Curls a mesh. Its centre line keeps its length, and the part beyond `to` stays rigid.
---| "path" # Bends a mesh along a path, which is in world space, and straight on past an open end.
---| "squash" # Squashes or stretches a mesh away from the plane at `from`, keeping its volume.
---| "wave" # Sends a sine wave through a mesh.
---| "rings" # Spreads rings over a surface, as a stone does on a pond.
---| "noise" # Roughens a mesh with smooth, repeatable noise.
---| "grid" # Warps a mesh in a plane by a grid of bilinear cells. What is outside the grid follows its border.
---| "polyline" # Bends a mesh in a plane by a skeleton line. The bisectors of its corners divide the mesh among its segments.
---| "warp" # Moves one vertex, and pulls along those within some edges of it.
---| "blend" # Adds the differences between other shapes and the mesh at rest.
---| "smooth" # Evens out bumps and rounds off corners.
---| "delta_mush" # Smooths away the creases that a deformation makes, and keeps the detail that was modelled. Put it after other deformers, or give it stage = "after_skin" to mend rough skin weights.
---| "shrinkwrap" # Lays the mesh on another. To wrap a skinned mesh as it is posed, use stage = "after_skin".
---| "lattice" # Moves a mesh with the control points of a lattice.
---| "jiggle" # Makes flesh lag and wobble: each vertex is a mass on a spring to where its node or joints carry it. Use `mask` to say which part is soft.

---@alias CurveKind
---| "step" # Holds each value until the next key.
---| "linear" # Straight from key to key. Rotations turn the short way at constant speed (slerp).
---| "hermite" # Cubics with the slopes that you give. A key takes `tangent`, or `tangent_in` and `tangent_out` where they differ, as at a bounce. Those left out are Catmull-Rom's.
---| "catmull_rom" # A smooth curve through every key. Its slope at a key is that of the line between the key's neighbours. Rotations stay on the sphere.
---| "tcb" # Catmull-Rom shaped by tension, continuity and bias. A key may have its own of each.
---| "monotone" # A smooth curve that never overshoots its keys.
---| "natural" # The smoothest curve through every key: its acceleration is continuous too. Moving one key changes all of it.
---| "bezier" # One curve whose control points are the keys, of which there may be 64. If keys have `handle_in` or `handle_out`, it is cubics through the keys. Rotations pass through every key, by Shoemake's construction.
---| "bspline" # A very smooth curve that the keys pull on. It passes through the first and the last alone.
---| "nurbs" # A B-spline with `weights`, which can be an exact circle.
---| "lagrange" # One polynomial through all the keys, of which there may be 32.
---| "four_point" # Between each two keys, the cubic through the nearest four. Its slope may jump at a key.
---| "nlerp" # Rotations along the same arc as slerp, a little faster in the middle.
---| "axis_angle" # Rotations whose axis swings and whose angle changes, each evenly.
---| "squad" # A smooth curve through rotations, by spherical quadrangles.

---@alias EaseKind
---| "linear" # Constant speed.
---| "hold" # Stays at the start, and jumps at the very end.
---| "sine" # Starts and stops gently, along half a cosine wave.
---| "sine_in" # The first half of "sine", which shapes only the start.
---| "sine_out" # The second half of "sine", which shapes only the end.
---| "parabolic" # Constant acceleration, then constant deceleration.
---| "parabolic_in" # The first half of "parabolic", which shapes only the start.
---| "parabolic_out" # The second half of "parabolic", which shapes only the end.
---| "back" # Draws back before it starts, and passes the end before it stops.
---| "back_in" # The first half of "back", which shapes only the start.
---| "back_out" # The second half of "back", which shapes only the end.
---| "elastic" # Winds up about the start, and rings like a spring about the end.
---| "elastic_in" # The first half of "elastic", which shapes only the start.
---| "elastic_out" # The second half of "elastic", which shapes only the end.
---| "bounce" # Hops off the start, and bounces on the end like a dropped ball.
---| "bounce_in" # The first half of "bounce", which shapes only the start.
---| "bounce_out" # The second half of "bounce", which shapes only the end.
---| "cubic" # Starts and stops gently, along 3t² − 2t³.
---| "cubic_in" # Starts gently, along t³.
---| "cubic_out" # Stops gently, along 1 − (1 − t)³.
---| "sine_linear" # Speeds up along a sine, keeps its speed, and slows along a sine.
---| "trapezoid" # Constant acceleration, constant speed, then constant deceleration.
---| "slopes" # A cubic with the speeds that you give at its ends. It never reverses while both are from 0 to 3.
---| "bezier" # A curve with two handles, as in CSS's `cubic-bezier`. The defaults are CSS's `ease`.

---@class Clip
---@field name string? # Its name, if it has one.
---@field duration number? # Its length in seconds, as it stands.
---@field fps number # Its frames in a second.
local Clip = {}

---Moves a property through keys. It replaces what the clip had for that property.
---@param property Property
---@param keys (Clip.key.keys)[] # In order of time.
---@param options? { curve?: CurveKind, [string]: any } # `curve` names the kind, "linear" by default; the rest are its parameters.
---@return Clip
function Clip:key(property, keys, options) end

---Makes a property follow a signal in this clip.
---@param property Property
---@param signal any # Any signal of the property's type.
---@return Clip
function Clip:drive(property, signal) end

---Says whether the clip loops. An imported one is taken to if it ends as it starts.
---@param loops? boolean # Default: true.
---@return Clip
function Clip:loop(loops) end

---Leaves the clip out of the output. It can still be another clip's base or layer.
function Clip:remove() end

---The seconds of a frame.
---@param n number # Counted from 0.
---@return number
function Clip:frame(n) end

---Gives it another name. Its keys are copied as they are.
---@param name string
---@return Clip
function Clip:rename(name) end

---Makes it a loop whose pose and speed meet across the seam. Its travel is kept.
---@param options? Clip.close_loop.options
---@return Clip
function Clip:close_loop(options) end

---Blends what another clip animates over this clip's base and earlier layers. This clip's own keys and drives win over its layers.
---@param other Clip|string|integer # An imported or scripted clip, even a removed one.
---@param options? Clip.layer.options
---@return Clip
function Clip:layer(other, options) end

---Says what becomes of a joint's travel along the world's x and z. With "keep" or "extract", a base or layer that repeats starts each round at the position where it ended the last, and layers blend their travel by its speed.
---@param mode "keep"|"in_place"|"extract" # "in_place" holds the joint over where it starts, and keeps its height. "extract" gives the travel to `to`, and the joint moves in the world as before.
---@param options? Clip.root_motion.options
---@return Clip
function Clip:root_motion(mode, options) end

---A property's value at a time, under the rig as it has been described so far.
---@param property Property # Such as hand.world_position.
---@param time number # Seconds. Outside the clip, a loop repeats and any other holds its end.
---@return any
function Clip:sample(property, time) end

---The spans in which a joint is planted, under the rig as it has been described so far. It works in clips that walk on the spot too. In a loop, the last may run past the end into the next round.
---@param joint Node
---@param options? Clip.contacts.options
---@return { from: number, to: number }[]
function Clip:contacts(joint, options) end

---Holds each foot through its contacts, by bending the leg. Constraints come after it.
---@param options? Clip.lock_feet.options
---@return Clip
function Clip:lock_feet(options) end

---Marks a moment in the animation's `extras.events`. It follows cuts, speed and mirroring.
---@param time number # Seconds.
---@param name string
---@param data? any # A number, string, boolean, vector or table.
---@return Clip
function Clip:add_event(time, name, data) end

---Merges a table into its `extras`, which engines hand to the game.
---@param table any # Names with numbers, strings, booleans, vectors and tables.
---@return Clip
function Clip:set_extras(table) end

---@class Colliders
local Colliders = {}

---The nearest place where a ball is clear of them all.
---@param point VectorLike # In world space.
---@param radius? number # Of the ball. Default: 0.
---@return Vector
function Colliders:push_out(point, radius) end

---The nearest place on their surfaces, if there are any. From inside, the distance is negative.
---@param point VectorLike # In world space.
---@return { position: Vector, normal: Vector, distance: number }?
function Colliders:nearest(point) end

---@class Color
---@field r number # Its linear red.
---@field g number # Its linear green.
---@field b number # Its linear blue.
---@field a number # Its alpha.
---@operator add(Color): Color
---@operator sub(Color): Color
---@operator mul(number|Color): Color
---@operator div(number): Color
local Color = {}

---A mix with another, in linear light.
---@param other ColorLike
---@param share number # 0 gives this, and 1 the other.
---@return Color
function Color:lerp(other, share) end

---@class Curve
local Curve = {}

---Its value at a time.
---@param time number # Seconds.
---@return any
function Curve:at(time) end

---@class Ease
local Ease = {}

---Its value. Calling the ease itself does the same.
---@param t number # Held to 0..1.
---@return number
function Ease:at(t) end

---@class Flipbook
---@field duration number # Its length in seconds.
local Flipbook = {}

---@class Lattice
---@field name string # Its name.
---@field size integer[] # How many points it has along i, j and k.
local Lattice = {}

---A control point's position in the lattice's space, before anything carries it.
---@param i integer # Counted from 1.
---@param j integer # Counted from 1.
---@param k integer # Counted from 1.
---@return Property
function Lattice:point(i, j, k) end

---Where a control point is when nothing moves it.
---@param i integer # Counted from 1.
---@param j integer # Counted from 1.
---@param k integer # Counted from 1.
---@return Vector
function Lattice:rest(i, j, k) end

---Makes a node carry control points, which keep their rest offset from it.
---@param node Node # A joint or any other node.
---@param options? Lattice.attach.options
---@return Lattice
function Lattice:attach(node, options) end

---@class Material
---@field name string? # Its name, if it has one.
---@field base_color Property # Its colour. The alpha counts only if the material is see-through at rest.
---@field emissive Property # The light that it gives off.
---@field emissive_strength Property # What `emissive` is multiplied by, which may be above 1.
---@field metallic Property # From 0 to 1.
---@field roughness Property # From 0 to 1.
---@field uv_offset Property # How far its base colour texture is shifted, as { u, v }.
---@field uv_scale Property # How often its base colour texture repeats, as { u, v }.
---@field uv_rotation Property # The degrees by which its base colour texture is turned.
local Material = {}

---@class Node
---@field name string? # Its name, if it has one.
---@field index integer # Its index, as `inspect` prints it.
---@field parent Node? # The node that it hangs from.
---@field children Node[] # The nodes that hang from it.
---@field rest { position: Vector, rotation: Rotation, scale: Vector, world_position: Vector, world_rotation: Rotation } # Its transform when nothing is animated, as plain values.
---@field bounds { min: Vector, max: Vector } # The box round its mesh at rest, in the mesh's own space, which is where deformers work.
---@field position Property # Its position in its parent's space, before constraints.
---@field rotation Property # Its rotation in its parent's space, before constraints.
---@field euler Property # Its rotation as degrees about fixed x, then y, then z. Keys from 0 to 720 make two turns.
---@field scale Property # Its scale, before constraints.
---@field world_position Property # Where it is, after constraints. Read only.
---@field world_rotation Property # How it is turned in the world, after constraints. Read only.
---@field animated_position Property # Where keys and drives alone put it in the world, before any constraint. Read only.
---@field animated_rotation Property # How keys and drives alone turn it in the world, before any constraint. Read only.
---@field shape Shape # Its mesh's geometry and morph targets, in the mesh's own space, with no materials or skin.
---@field fov Property # Its camera's degrees from the bottom of the view to the top.
---@field aspect Property # Its perspective camera's width over height.
---@field near Property # The distance to its camera's near plane.
---@field far Property # The distance to its camera's far plane.
---@field half_width Property # Half the width of its orthographic camera's view.
---@field half_height Property # Half the height of its orthographic camera's view.
---@field color Property # Its light's colour.
---@field intensity Property # Its light's candela, or lux for a directional light.
---@field range Property # How far its light reaches.
---@field inner_angle Property # Degrees from its spot light's axis to where it starts to fade.
---@field outer_angle Property # Degrees from its spot light's axis to where it ends.
local Node = {}

---A point of the world in its own space, at rest.
---@param point VectorLike
---@return Vector
function Node:to_local(point) end

---The weight of one of its mesh's morph targets.
---@param id string|integer # The target's name, or the index that `inspect` prints.
---@return Property
function Node:morph(id) end

---Gives it another name. Its keys are copied as they are.
---@param name string
---@return Node
function Node:rename(name) end

---Leaves it and all below it out, with the meshes, materials and images that nothing else uses.
function Node:remove() end

---Cuts each triangle of its mesh into four. Other nodes that share the mesh keep the old one.
---@param options? integer|Node.subdivide.options_ # The number of levels, or a table. Default: 1.
---@return Node
function Node:subdivide(options) end

---Adds a morph target that turns its mesh into another shape, and gives the weight. All methods but "match" make new vertices.
---@param target Shape|Node # A shape, or a node whose mesh is taken at rest in its own space.
---@param options? Node.morph_to.options
---@return Property
function Node:morph_to(target, options) end

---Skins its mesh to joints as they stand at rest, in place of any skin it had. From then on, only the joints move the mesh.
---@param joints (Node)[] # Bones run from each to its children in the list. Joints with no common root are hung from a new node, "Skeleton".
---@param options? Node.bind.options
---@return Node
function Node:bind(joints, options) end

---Chooses how its skin blends joints.
---@param method "linear"|"dual_quaternion" # Dual quaternions keep a twisted or bent joint's volume, and are baked as morph targets.
---@return Node
function Node:skinning(method) end

---Keeps the strongest joints of each vertex of its mesh. It gives the farthest that this moves a vertex, at rest or in a frame of the clips so far, and says so in the bake's summary.
---@param n integer # Most engines read 4.
---@return number
function Node:limit_influences(n) end

---Merges a table into its `extras`, which engines hand to the game.
---@param table any # Names with numbers, strings, booleans, vectors and tables.
---@return Node
function Node:set_extras(table) end

---The shorter way over its mesh at rest, where a plane through two points cuts it.
---@param from VectorLike # In world space; it need not be on the mesh.
---@param to VectorLike # In world space; it need not be on the mesh.
---@param options? Node.path_across.options
---@return Path
function Node:path_across(from, to, options) end

---The shortest way along its mesh's edges at rest, between the vertices nearest to two points.
---@param from VectorLike # In world space; it need not be on the mesh.
---@param to VectorLike # In world space; it need not be on the mesh.
---@param options? Node.path_along_edges.options
---@return Path
function Node:path_along_edges(from, to, options) end

---The steepest way down its mesh at rest, to a pit, level ground or the rim. From one of those it has no length.
---@param from VectorLike # In world space; it need not be on the mesh.
---@param options? Node.path_downhill.options
---@return Path
function Node:path_downhill(from, options) end

---Adds a constraint. Those that move a common node run in the order of the script.
---@param kind ConstraintKind # `rigbake describe` lists them.
---@param params? table # The kind's own.
---@return Node
---@overload fun(self: Node, kind: "aim", params?: constraint.aim): Node
---@overload fun(self: Node, kind: "copy_position", params?: constraint.copy_position): Node
---@overload fun(self: Node, kind: "copy_rotation", params?: constraint.copy_rotation): Node
---@overload fun(self: Node, kind: "copy_scale", params?: constraint.copy_scale): Node
---@overload fun(self: Node, kind: "parent", params?: constraint.parent): Node
---@overload fun(self: Node, kind: "limit_position", params?: constraint.limit_position): Node
---@overload fun(self: Node, kind: "limit_rotation", params?: constraint.limit_rotation): Node
---@overload fun(self: Node, kind: "limit_scale", params?: constraint.limit_scale): Node
---@overload fun(self: Node, kind: "limit_distance", params?: constraint.limit_distance): Node
---@overload fun(self: Node, kind: "in_plane", params?: constraint.in_plane): Node
---@overload fun(self: Node, kind: "twist", params?: constraint.twist): Node
---@overload fun(self: Node, kind: "stretch_to", params?: constraint.stretch_to): Node
---@overload fun(self: Node, kind: "two_bone_ik", params?: constraint.two_bone_ik): Node
---@overload fun(self: Node, kind: "chain_ik", params?: constraint.chain_ik): Node
---@overload fun(self: Node, kind: "spline_ik", params?: constraint.spline_ik): Node
---@overload fun(self: Node, kind: "follow_path", params?: constraint.follow_path): Node
---@overload fun(self: Node, kind: "clamp_to_path", params?: constraint.clamp_to_path): Node
---@overload fun(self: Node, kind: "on_top", params?: constraint.on_top): Node
---@overload fun(self: Node, kind: "on_surface", params?: constraint.on_surface): Node
---@overload fun(self: Node, kind: "collide", params?: constraint.collide): Node
---@overload fun(self: Node, kind: "spring", params?: constraint.spring): Node
---@overload fun(self: Node, kind: "spring_chain", params?: constraint.spring_chain): Node
---@overload fun(self: Node, kind: "particle", params?: constraint.particle): Node
---@overload fun(self: Node, kind: "look_at", params?: constraint.look_at): Node
function Node:constrain(kind, params) end

---Adds a deformer to its mesh. The order is morph targets, deformers, the skin, then deformers after the skin.
---@param kind DeformerKind # `rigbake describe` lists them.
---@param params? table # The kind's own.
---@return Node
---@overload fun(self: Node, kind: "twist", params?: deformer.twist): Node
---@overload fun(self: Node, kind: "taper", params?: deformer.taper): Node
---@overload fun(self: Node, kind: "bend", params?: deformer.bend): Node
---@overload fun(self: Node, kind: "path", params?: deformer.path): Node
---@overload fun(self: Node, kind: "squash", params?: deformer.squash): Node
---@overload fun(self: Node, kind: "wave", params?: deformer.wave): Node
---@overload fun(self: Node, kind: "rings", params?: deformer.rings): Node
---@overload fun(self: Node, kind: "noise", params?: deformer.noise): Node
---@overload fun(self: Node, kind: "grid", params?: deformer.grid): Node
---@overload fun(self: Node, kind: "polyline", params?: deformer.polyline): Node
---@overload fun(self: Node, kind: "warp", params?: deformer.warp): Node
---@overload fun(self: Node, kind: "blend", params?: deformer.blend): Node
---@overload fun(self: Node, kind: "smooth", params?: deformer.smooth): Node
---@overload fun(self: Node, kind: "delta_mush", params?: deformer.delta_mush): Node
---@overload fun(self: Node, kind: "shrinkwrap", params?: deformer.shrinkwrap): Node
---@overload fun(self: Node, kind: "lattice", params?: deformer.lattice): Node
---@overload fun(self: Node, kind: "jiggle", params?: deformer.jiggle): Node
function Node:deform(kind, params) end

---Chooses how its deformed mesh is stored.
---@param method "morph"|"skin"|"regions"|"auto" # `"morph"` is morph targets over the whole mesh. `"skin"` is fitted joints and weights, with morph targets for the error that they leave. `"regions"` is morph targets that are local to parts of the mesh, which is cut into a few nodes if the engine's count demands it. `"auto"` takes whichever costs least in the file and on the graphics card. A mesh with no method gets morph targets, or `"auto"` if those cannot meet the tolerance.
---@param options? Node.bake_as.options
---@return Node
function Node:bake_as(method, options) end

---Makes its mesh simulated cloth, carried by a few new joints. The mesh may be skinned, or hang from a joint.
---@param options? Node.add_cloth.options
---@return Node
function Node:add_cloth(options) end

---@class Path
local Path = {}

---The point at a parameter.
---@param u number # From 0 to 1, evenly from point to point.
---@return Vector
function Path:at(u) end

---Its length.
---@return number
function Path:length() end

---The point at a distance along it.
---@param distance number # From the start. It wraps round a closed path.
---@return Vector
function Path:at_distance(distance) end

---The unit direction of travel at a distance; zero on a path of no length.
---@param distance number # From the start. It wraps round a closed path.
---@return Vector
function Path:tangent(distance) end

---The point on it that is nearest to another.
---@param point VectorLike # In world space.
---@return Vector
function Path:nearest(point) end

---The parts before and after a parameter.
---@param u number # From 0 to 1, evenly from point to point.
---@return Path[]
function Path:split(u) end

---Points on it such that the lines between them stay near it.
---@param tolerance number # How near.
---@return Vector[]
function Path:flatten(tolerance) end

---@class Property
---@field x Property # The first component of a vector.
---@field y Property # The second component of a vector.
---@field z Property # The third component of a vector.
---@field r Property # The red of a colour.
---@field g Property # The green of a colour.
---@field b Property # The blue of a colour.
---@field a Property # The alpha of a colour.
local Property = {}

---@class Rotation
---@field x number # Its quaternion's x.
---@field y number # Its quaternion's y.
---@field z number # Its quaternion's z.
---@field w number # Its quaternion's w.
---@operator mul(Rotation): Rotation
---@operator mul(Vector): Vector
---@operator unm: Rotation
local Rotation = {}

---The turn that undoes it.
---@return Rotation
function Rotation:inverse() end

---A rotation on the short way to another.
---@param other RotationLike
---@param share number # 0 gives this, and 1 the other.
---@return Rotation
function Rotation:slerp(other, share) end

---The degrees between it and another, 0 to 180.
---@param other RotationLike
---@return number
function Rotation:angle_to(other) end

---Three angles in degrees that give it.
---@param order? string # Three axes. Lower case turns about fixed axes, upper case about moving ones. Default: "xyz".
---@return Vector
function Rotation:to_euler(order) end

---A unit axis, and the turn about it from 0 to 180 degrees. With no turn the axis is +x.
---@return { axis: Vector, degrees: number }
function Rotation:to_axis_angle() end

---Three rows of three numbers. The columns are where x, y and z end up.
---@return number[][]
function Rotation:to_matrix() end

---A straight mix with another, made unit: the way that slerp takes, at an uneven speed.
---@param other RotationLike
---@param share number # 0 gives this, and 1 the other.
---@return Rotation
function Rotation:nlerp(other, share) end

---@class Scene
local Scene = {}

---Brings in another model, such as a prop, and gives its root. That is a new node, named after the file, unless the model has one root with no transform and no motion. Its clips are appended; one whose name is taken gets "_2", "_3" and so on.
---@param path string # A glTF, VRM, FBX or BVH file, relative to the script.
---@param options? Scene.import.options
---@return Node
function Scene:import(path, options) end

---Brings in clips and nothing else. On the same skeleton their keys are copied, and on another they are retargeted. A take with a stock name, such as "mixamo.com", is named after its file.
---@param paths string|(string)[] # An FBX, BVH, glTF or VRM file, relative to the script; a pattern such as "mocap/*.fbx"; or a list.
---@param options? Scene.import_clips.options
---@return Clip[]
function Scene:import_clips(paths, options) end

---Its joints by role, with VRM 1.0's names in snake case: `hips`, `left_upper_leg`, `left_toes` and so on.
---@param overrides? any # By role: a joint, its name, or false for none. Later calls and imports keep them.
---@return table<string, Node>
function Scene:humanoid(overrides) end

---Finds a node.
---@param id string|integer # A name, the tail of a path such as "Neck/Head", or the index that `inspect` prints.
---@return Node
function Scene:node(id) end

---Finds a node that is a joint.
---@param id string|integer # A name, the tail of a path such as "Neck/Head", or the index that `inspect` prints.
---@return Node
function Scene:joint(id) end

---Finds a node that has a mesh, by its own name or the mesh's.
---@param id string|integer # A name, the tail of a path such as "Neck/Head", or the index that `inspect` prints.
---@return Node
function Scene:mesh(id) end

---Finds a node that has a camera, by its own name or the camera's.
---@param id string|integer # A name, the tail of a path such as "Neck/Head", or the index that `inspect` prints.
---@return Node
function Scene:camera(id) end

---Finds a node that has a light, by its own name or the light's.
---@param id string|integer # A name, the tail of a path such as "Neck/Head", or the index that `inspect` prints.
---@return Node
function Scene:light(id) end

---Finds a control. Where a joint has the same name, `scene:node` finds the joint.
---@param id string|integer # A name, the tail of a path such as "Neck/Head", or the index that `inspect` prints.
---@return Node
function Scene:control(id) end

---Lists nodes.
---@param pattern? string # A Lua pattern that names must match.
---@return Node[]
function Scene:nodes(pattern) end

---Lists joints.
---@param pattern? string # A Lua pattern that names must match.
---@return Node[]
function Scene:joints(pattern) end

---Lists the nodes that have meshes.
---@param pattern? string # A Lua pattern that names must match.
---@return Node[]
function Scene:meshes(pattern) end

---Adds an empty node.
---@param name string
---@param options? Scene.add_node.options
---@return Node
function Scene:add_node(name, options) end

---Adds a node that `scene:joints` lists.
---@param name string
---@param options? Scene.add_joint.options
---@return Node
function Scene:add_joint(name, options) end

---Adds a node for the rig's use. It is not exported, unless an exported node hangs from it.
---@param name string
---@param options? Scene.add_locator.options
---@return Node
function Scene:add_locator(name, options) end

---Adds a locator that the window draws as a shape.
---@param name string
---@param options? Scene.add_control.options
---@return Node
function Scene:add_control(name, options) end

---Adds a chain from standard Denavit-Hartenberg parameters: a base called `name`, joints `name_1`, `name_2` and so on, each with an avar of the same name, and `name_tip`. "chain_ik" starts from the avars and keeps to the joints' axes and limits.
---@param name string
---@param links (Scene.add_chain.links)[] # From the base to the tip.
---@param options? Scene.add_chain.options
---@return { base: Node, joints: Node[], tip: Node, avars: Property[] }
function Scene:add_chain(name, links, options) end

---Adds a node with a mesh.
---@param name string
---@param shape Shape # Such as rig.shapes.box().
---@param options? Scene.add_mesh.options
---@return Node
function Scene:add_mesh(name, shape, options) end

---Adds a material that meshes can share.
---@param name string
---@param options? Scene.add_material.options
---@return Material
function Scene:add_material(name, options) end

---Finds a material.
---@param id string|integer # Its name, or the index that `inspect` prints.
---@return Material
function Scene:material(id) end

---Adds a node with a camera, which looks along its -z.
---@param name string
---@param options? Scene.add_camera.options
---@return Node
function Scene:add_camera(name, options) end

---Adds a node with a light, which shines along its -z.
---@param name string
---@param options? Scene.add_light.options
---@return Node
function Scene:add_light(name, options) end

---Any property that KHR_animation_pointer can animate, in glTF's units. Two numbers are a vector's x and y, and a flag is on from 0.5 up.
---@param pointer string # Such as "/materials/0/normalTexture/scale", with the indices that `inspect` prints.
---@return Property
function Scene:pointer(pointer) end

---Adds a named variable that clips can key and anything can read.
---@param name string
---@param options? Scene.add_avar.options
---@return Property
function Scene:add_avar(name, options) end

---Finds an avar.
---@param name string
---@return Property
function Scene:avar(name) end

---Makes a property follow a signal in every clip, except where a clip keys or drives it itself.
---@param property Property
---@param signal any # Any signal of the property's type.
function Scene:drive(property, signal) end

---Adds a clip. It replaces an imported clip of the same name.
---@param name string
---@param options? Scene.add_clip.options
---@return Clip
function Scene:add_clip(name, options) end

---Finds a clip.
---@param id string|integer # Its name, or the index that `inspect` prints.
---@return Clip
function Scene:clip(id) end

---Lists clips.
---@return Clip[]
function Scene:clips() end

---Reads the keys that the window saves. They replace what the script gives for the same properties, wherever this line stands. A missing file is empty.
---@param path string # A JSON file, relative to the script. The window edits the last one loaded.
function Scene:load_keys(path) end

---Adds an emitter whose children are point masses, each under a "particle" constraint. With a `lifetime` they are launched one after another.
---@param name string
---@param options? Scene.add_particles.options
---@return Node
function Scene:add_particles(name, options) end

---Solves the constraints on these nodes in turn until they agree, so that they may depend on one another. The bake warns of any that contradict.
---@param nodes (Node)[]
---@param options? Scene.solve_together.options
function Scene:solve_together(nodes, options) end

---Capsules fitted to the skin that each joint carries, for any `colliders`.
---@param joints? (Node)[] # By default a humanoid's trunk, head and limbs, or else every joint.
---@return { capsule: Node[], radius: number }[]
function Scene:fit_colliders(joints) end

---Adds a grid of control points for the "lattice" deformer.
---@param name string
---@param options? Scene.add_lattice.options
---@return Lattice
function Scene:add_lattice(name, options) end

---Sets defaults for the flags of the same names, which still win.
---@param options? Scene.bake_options.options
function Scene:bake_options(options) end

---@class Shape
local Shape = {}

---A copy that is scaled, then turned, then moved.
---@param options? Shape.transformed.options
---@return Shape
function Shape:transformed(options) end

---@class Vector
---@field x number # Its first component.
---@field y number # Its second component.
---@field z number # Its third component.
---@operator add(Vector): Vector
---@operator sub(Vector): Vector
---@operator mul(number|Vector): Vector
---@operator div(number|Vector): Vector
---@operator unm: Vector
local Vector = {}

---Its length.
---@return number
function Vector:length() end

---The distance to another point.
---@param other VectorLike
---@return number
function Vector:distance(other) end

---The same direction at length 1. Zero stays zero.
---@return Vector
function Vector:normalize() end

---The dot product.
---@param other VectorLike
---@return number
function Vector:dot(other) end

---The cross product.
---@param other VectorLike
---@return Vector
function Vector:cross(other) end

---A point on the line to another.
---@param other VectorLike
---@param share number # 0 gives this, and 1 the other.
---@return Vector
function Vector:lerp(other, share) end

---Reads a glTF, VRM, FBX or BVH model. A model given with -i replaces the first one loaded.
---@param path? string # Relative to the script.
---@return Scene
function rig.load(path) end

---An empty scene.
---@return Scene
function rig.scene() end

---Adds a line to the summary of the bake.
---@param text string
function rig.note(text) end

---A shape from any triangles, with smooth normals.
---@param options? rig.shape.options
---@return Shape
function rig.shape(options) end

---A blend of two paths, whose points are matched by length. It is closed if both are.
---@param a Path # The path at weight 0.
---@param b Path # The path at weight 1.
---@param options? rig.path_between.options
---@return Path
function rig.path_between(a, b, options) end

---A signal worked out from others. Naming the inputs tells Rigbake what to evaluate first.
---@param inputs (Signal)[] # Signals; a node stands for its world position.
---@param compute function # Is given the inputs' values, in order.
---@return Driver
function rig.driver(inputs, compute) end

---A signal: the degrees at `b` between `a` and `c`. A straight limb has 180.
---@param a VectorSignal # A node, or a point in world space.
---@param b VectorSignal # The corner.
---@param c VectorSignal
---@return Driver
function rig.angle(a, b, c) end

---A signal for each example pose: 1 at that pose and 0 at the others. It reads the joints after constraints. All are 0 at rest, unless that is one of the poses.
---@param joints Node|(Node)[] # One or several.
---@param poses any # A list, or a table by name. Each has a rotation for every joint, in its parent's space as `joint.rotation` is.
---@return table<any, Driver>
function rig.pose_driver(joints, poses) end

---A signal that moves through keys over time.
---@param kind CurveKind # `rigbake describe` lists them.
---@param keys (rig.curve.keys)[] # In order of time. The first sets the curve's type.
---@param params? { curve?: CurveKind, [string]: any } # The kind's own.
---@return Curve
---@overload fun(kind: "step", keys: table, params?: curve.step): Curve
---@overload fun(kind: "linear", keys: table, params?: curve.linear): Curve
---@overload fun(kind: "hermite", keys: table, params?: curve.hermite): Curve
---@overload fun(kind: "catmull_rom", keys: table, params?: curve.catmull_rom): Curve
---@overload fun(kind: "tcb", keys: table, params?: curve.tcb): Curve
---@overload fun(kind: "monotone", keys: table, params?: curve.monotone): Curve
---@overload fun(kind: "natural", keys: table, params?: curve.natural): Curve
---@overload fun(kind: "bezier", keys: table, params?: curve.bezier): Curve
---@overload fun(kind: "bspline", keys: table, params?: curve.bspline): Curve
---@overload fun(kind: "nurbs", keys: table, params?: curve.nurbs): Curve
---@overload fun(kind: "lagrange", keys: table, params?: curve.lagrange): Curve
---@overload fun(kind: "four_point", keys: table, params?: curve.four_point): Curve
---@overload fun(kind: "nlerp", keys: table, params?: curve.nlerp): Curve
---@overload fun(kind: "axis_angle", keys: table, params?: curve.axis_angle): Curve
---@overload fun(kind: "squad", keys: table, params?: curve.squad): Curve
function rig.curve(kind, keys, params) end

---An ease with parameters. One without can be given by its name alone.
---@param kind EaseKind # `rigbake describe` lists them.
---@param params? table # The kind's own.
---@return Ease
---@overload fun(kind: "linear", params?: ease.linear): Ease
---@overload fun(kind: "hold", params?: ease.hold): Ease
---@overload fun(kind: "sine", params?: ease.sine): Ease
---@overload fun(kind: "sine_in", params?: ease.sine_in): Ease
---@overload fun(kind: "sine_out", params?: ease.sine_out): Ease
---@overload fun(kind: "parabolic", params?: ease.parabolic): Ease
---@overload fun(kind: "parabolic_in", params?: ease.parabolic_in): Ease
---@overload fun(kind: "parabolic_out", params?: ease.parabolic_out): Ease
---@overload fun(kind: "back", params?: ease.back): Ease
---@overload fun(kind: "back_in", params?: ease.back_in): Ease
---@overload fun(kind: "back_out", params?: ease.back_out): Ease
---@overload fun(kind: "elastic", params?: ease.elastic): Ease
---@overload fun(kind: "elastic_in", params?: ease.elastic_in): Ease
---@overload fun(kind: "elastic_out", params?: ease.elastic_out): Ease
---@overload fun(kind: "bounce", params?: ease.bounce): Ease
---@overload fun(kind: "bounce_in", params?: ease.bounce_in): Ease
---@overload fun(kind: "bounce_out", params?: ease.bounce_out): Ease
---@overload fun(kind: "cubic", params?: ease.cubic): Ease
---@overload fun(kind: "cubic_in", params?: ease.cubic_in): Ease
---@overload fun(kind: "cubic_out", params?: ease.cubic_out): Ease
---@overload fun(kind: "sine_linear", params?: ease.sine_linear): Ease
---@overload fun(kind: "trapezoid", params?: ease.trapezoid): Ease
---@overload fun(kind: "slopes", params?: ease.slopes): Ease
---@overload fun(kind: "bezier", params?: ease.bezier): Ease
function rig.ease(kind, params) end

---A curve in world space.
---@param kind CurveKind # `rigbake describe` lists them.
---@param points (VectorSignal|rig.path.points_)[] # Each a point, or a table that starts with one.
---@param params? { curve?: CurveKind, [string]: any } # The kind's own.
---@return Path
---@overload fun(kind: "step", points: table, params?: curve.step): Path
---@overload fun(kind: "linear", points: table, params?: curve.linear): Path
---@overload fun(kind: "hermite", points: table, params?: curve.hermite): Path
---@overload fun(kind: "catmull_rom", points: table, params?: curve.catmull_rom): Path
---@overload fun(kind: "tcb", points: table, params?: curve.tcb): Path
---@overload fun(kind: "monotone", points: table, params?: curve.monotone): Path
---@overload fun(kind: "natural", points: table, params?: curve.natural): Path
---@overload fun(kind: "bezier", points: table, params?: curve.bezier): Path
---@overload fun(kind: "bspline", points: table, params?: curve.bspline): Path
---@overload fun(kind: "nurbs", points: table, params?: curve.nurbs): Path
---@overload fun(kind: "lagrange", points: table, params?: curve.lagrange): Path
---@overload fun(kind: "four_point", points: table, params?: curve.four_point): Path
---@overload fun(kind: "nlerp", points: table, params?: curve.nlerp): Path
---@overload fun(kind: "axis_angle", points: table, params?: curve.axis_angle): Path
---@overload fun(kind: "squad", points: table, params?: curve.squad): Path
function rig.path(kind, points, params) end

---The four values that give the same cubic segment in another basis.
---@param values (number)[]|(VectorLike)[] # One segment. For "hermite" they are the two ends, then the two slopes; for "power", the coefficients from the constant up.
---@param from "power"|"hermite"|"bezier"|"catmull_rom"|"bspline"
---@param to "power"|"hermite"|"bezier"|"catmull_rom"|"bspline"
---@return any[]
function rig.convert_cubic(values, from, to) end

---Keys from a CSV or JSON file, each { seconds, value }, for `clip:key` or `rig.curve`. A vector is a list of three numbers. JSON may hold a list of objects, a list of rows or an object of columns.
---@param path string # A .csv, .tsv, .txt or .json file, relative to the script.
---@param options? rig.read_keys.options
---@return table[]
function rig.read_keys(path, options) end

---A smoother copy of keys or points. Times and eases are kept, and so are the first and last values unless it is closed.
---@param values (any)[] # Keys, each { time, value }; or numbers, vectors, rotations or colours.
---@param options? rig.smooth.options
---@return any[]
function rig.smooth(values, options) end

---Distance against time, for the `distance` or `progress` of "follow_path". A velocity or acceleration acts from its first key, and goes on after its last as its curve does.
---@param kind "distance"|"velocity"|"acceleration"|"pairs" # What the values are. "pairs" are distances that are met smoothly and without reversing.
---@param keys (rig.speed.keys)[]|NumberSignal # Keys or a rig.curve, in scene units and seconds.
---@param options? rig.speed.options
---@return Curve
function rig.speed(kind, keys, options) end

---Adds a kind of deformer.
---@param name string
---@param definition rig.define_deformer.definition
function rig.define_deformer(name, definition) end

---Adds a kind of constraint.
---@param name string
---@param definition rig.define_constraint.definition
function rig.define_constraint(name, definition) end

---Adds a kind of curve, for keys and for paths.
---@param name string
---@param definition rig.define_curve.definition
function rig.define_curve(name, definition) end

---Adds a kind of ease.
---@param name string
---@param definition rig.define_ease.definition
function rig.define_ease(name, definition) end

---A single-precision vector, with + and -, and * and / by a number or a vector.
---@param x number
---@param y number
---@param z number
---@return Vector
function rig.vec3(x, y, z) end

---A rotation from a quaternion, made unit. `a * b` turns by b, then a; `a * vector` turns a vector.
---@param x? number # Default: 0.
---@param y? number # Default: 0.
---@param z? number # Default: 0.
---@param w? number # Default: 1.
---@return Rotation
function rig.quat(x, y, z, w) end

---A rotation from three angles in degrees, in the sequence of the order.
---@param a number
---@param b number
---@param c number
---@param order? string # Three axes. Lower case turns about fixed axes, upper case about moving ones. Default: "xyz".
---@return Rotation
function rig.euler(a, b, c, order) end

---A right-handed turn about an axis.
---@param axis Axis
---@param degrees number
---@return Rotation
function rig.axis_angle(axis, degrees) end

---The least turn that takes one direction to another.
---@param from Axis
---@param to Axis
---@return Rotation
function rig.rotation_between(from, to) end

---A colour, from "#rrggbb" or "#rrggbbaa" in sRGB, or from linear components. It has +, - and *.
---@param r string|number # The text, or the red.
---@param g? number
---@param b? number
---@param a? number
---@return Color
function rig.color(r, g, b, a) end

---The rotation nearest to a matrix, which may have drifted or be scaled, but not mirrored.
---@param rows (VectorLike)[] # The columns are where x, y and z end up.
---@return Rotation
function rig.from_matrix(rows) end

rig.image = {}

---An image drawn by a function, to warp, morph, use as a `texture` or return.
---@param width integer # Pixels.
---@param height integer # Pixels.
---@param color_at function # Is given the x and y of each pixel's centre, 0..1 from the top left. Returns a colour: "#rrggbb" or "#rrggbbaa" in sRGB, { r, g, b, a } in linear light, or a `rig.color`.
---@return Image
function rig.image.new(width, height, color_at) end

---Frames that turn one image into another. Return them in place of a scene, or use them as a `texture`.
---@param a string|Image # A PNG or JPEG file, relative to the script, or a `rig.image.new`.
---@param b string|Image # A PNG or JPEG file, relative to the script, or a `rig.image.new`.
---@param options? rig.image.morph.options
---@return Flipbook
function rig.image.morph(a, b, options) end

---Frames that bend one image. Return them in place of a scene, or use them as a `texture`.
---@param a string|Image # A PNG or JPEG file, relative to the script, or a `rig.image.new`.
---@param options? rig.image.warp.options
---@return Flipbook
function rig.image.warp(a, options) end

rig.shapes = {}

---A box centred on the origin.
---@param options? rig.shapes.box.options
---@return Shape
function rig.shapes.box(options) end

---A sphere centred on the origin.
---@param options? rig.shapes.sphere.options
---@return Shape
function rig.shapes.sphere(options) end

---A cylinder that stands on y = 0.
---@param options? rig.shapes.cylinder.options
---@return Shape
function rig.shapes.cylinder(options) end

---A ring round the y axis.
---@param options? rig.shapes.torus.options
---@return Shape
function rig.shapes.torus(options) end

---A flat sheet centred on the origin, facing +y.
---@param options? rig.shapes.grid.options
---@return Shape
function rig.shapes.grid(options) end

---Several shapes as one. Where they overlap, nothing is cut away.
---@param shapes (Shape)[]
---@return Shape
function rig.shapes.merge(shapes) end

---@class constraint.aim
---@field target VectorSignal # The point to look at, in world space.
---@field axis? Axis # The node's own axis that points at the target: by default +z, or -z on a camera or a light.
---@field up? Axis # The node's own axis that leans toward `world_up`. Without it, a camera stays level and any other node turns the least it can.
---@field world_up? VectorSignal # A direction in world space. Default: "+y".
---@field limit? NumberSignal # The most that the node may turn, in degrees. Default: 180.
---@field keep_offset? boolean # Keeps the turn by which it misses the target at rest. Default: false.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.copy_position.targets_
---@field [1] VectorSignal # What to follow.
---@field [2]? NumberSignal # How much it counts. Default: 1.

---@class constraint.copy_position
---@field target? VectorSignal # What to follow. Give this or `targets`.
---@field targets? (VectorSignal|constraint.copy_position.targets_)[] # Several to follow, each written `{ target, weight }`. Weights that add up to more than 1 are scaled down. What they leave of 1 goes to the node's own animation.
---@field keep_offset? boolean # Keeps the offset that the node has from each target at rest. Default: false.
---@field axes? "xyz"|"xy"|"xz"|"yz"|"x"|"y"|"z"|"none" # The world axes to copy along. Default: "xyz".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.copy_rotation.targets_
---@field [1] Node # What to follow.
---@field [2]? NumberSignal # How much it counts. Default: 1.

---@class constraint.copy_rotation
---@field target? Node # What to follow. Give this or `targets`.
---@field targets? (Node|constraint.copy_rotation.targets_)[] # Several to follow, each written `{ target, weight }`. Weights that add up to more than 1 are scaled down. What they leave of 1 goes to the node's own animation.
---@field keep_offset? boolean # Keeps the offset that the node has from each target at rest. Default: false.
---@field axes? "xyz"|"xy"|"xz"|"yz"|"x"|"y"|"z"|"none" # The world axes to copy turns about: `"y"` is the heading, and `"xz"` the tilt. Default: "xyz".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.copy_scale.targets_
---@field [1] Node # What to follow.
---@field [2]? NumberSignal # How much it counts. Default: 1.

---@class constraint.copy_scale
---@field target? Node # What to follow. Give this or `targets`.
---@field targets? (Node|constraint.copy_scale.targets_)[] # Several to follow, each written `{ target, weight }`. Weights that add up to more than 1 are scaled down. What they leave of 1 goes to the node's own animation.
---@field keep_offset? boolean # Keeps the offset that the node has from each target at rest. Default: false.
---@field axes? "xyz"|"xy"|"xz"|"yz"|"x"|"y"|"z"|"none" # The node's own axes to scale. Default: "xyz".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.parent.targets_
---@field [1] Node # What to follow.
---@field [2]? NumberSignal # How much it counts. Default: 1.

---@class constraint.parent
---@field target? Node # What to follow. Give this or `targets`.
---@field targets? (Node|constraint.parent.targets_)[] # Several to follow, each written `{ target, weight }`. Weights that add up to more than 1 are scaled down. What they leave of 1 goes to the node's own animation.
---@field keep_offset? boolean # Keeps the offset that the node has from each target at rest. Default: false.
---@field axes? "xyz"|"xy"|"xz"|"yz"|"x"|"y"|"z"|"none" # The world axes along which its position follows. Default: "xyz".
---@field rotation_axes? "xyz"|"xy"|"xz"|"yz"|"x"|"y"|"z"|"none" # The world axes about which its rotation follows. Default: "xyz".
---@field scale_axes? "xyz"|"xy"|"xz"|"yz"|"x"|"y"|"z"|"none" # The node's own axes on which its scale follows. Default: "xyz".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.limit_position.x
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_position.y
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_position.z
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_position
---@field x? constraint.limit_position.x # The range of its position along x. Either end may be left out.
---@field y? constraint.limit_position.y # The range of its position along y. Either end may be left out.
---@field z? constraint.limit_position.z # The range of its position along z. Either end may be left out.
---@field space? "world"|"local" # `"local"` limits the position in its parent's space. Default: "world".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.limit_rotation.x
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_rotation.y
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_rotation.z
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_rotation.twist
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_rotation
---@field x? constraint.limit_rotation.x # The range of its turn, in degrees, about x. Either end may be left out.
---@field y? constraint.limit_rotation.y # The range of its turn, in degrees, about y. Either end may be left out.
---@field z? constraint.limit_rotation.z # The range of its turn, in degrees, about z. Either end may be left out.
---@field space? "world"|"local" # `"local"` measures from the rest pose and moves with the parent, as a joint's limits do. `"world"` measures from the world's axes. Default: "local".
---@field swing? NumberSignal # The most that `axis` may lean, in degrees.
---@field twist? constraint.limit_rotation.twist # The range of its roll about `axis`, in degrees.
---@field axis? Axis # The node's own axis for `swing` and `twist`. Default: "+y".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.limit_scale.x
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_scale.y
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_scale.z
---@field [1]? NumberSignal # The least value.
---@field [2]? NumberSignal # The greatest value.

---@class constraint.limit_scale
---@field x? constraint.limit_scale.x # The range of its scale along x. Either end may be left out.
---@field y? constraint.limit_scale.y # The range of its scale along y. Either end may be left out.
---@field z? constraint.limit_scale.z # The range of its scale along z. Either end may be left out.
---@field space? "world"|"local" # `"local"` leaves out the scale of its parents. Default: "world".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.limit_distance
---@field target VectorSignal # The point to measure from, in world space.
---@field min? NumberSignal # The nearest that the node may come, in world units.
---@field max? NumberSignal # The farthest that the node may go, in world units.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.in_plane
---@field target? Node # A node that carries the plane. Without it, the world does.
---@field point? VectorSignal # A point on the plane, in the space of what carries it. Default: { 0, 0, 0 }.
---@field normal? VectorSignal # The direction across the plane, in the same space. Default: "+y".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.twist
---@field root? Node # The highest joint to roll. The roll grows evenly from there to the node, which stays as it is.
---@field target? Node # The joint whose roll the node takes part of.
---@field axis? Axis # The wrist's own axis that it rolls about. Without it, the line from its parent.
---@field share? NumberSignal # How much of the roll to pass on. Without it, 1 with `root` and 0.5 with `target`.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.stretch_to
---@field target VectorSignal # The point to reach, in world space.
---@field axis? Axis # The node's own x, y or z axis that stretches. By default +y, or on a joint the one toward the next joint.
---@field length? number # Its length along `axis`, in its own units. Without it, the distance to the target at rest.
---@field volume? NumberSignal # 1 keeps its volume, and 0 its thickness. Default: 1.
---@field min? NumberSignal # The least stretch, as a factor.
---@field max? NumberSignal # The most stretch, as a factor.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.two_bone_ik
---@field target VectorSignal # Where the node should be, in world space.
---@field pole? VectorSignal # A point for the elbow or knee to face. Without it, the limb keeps its bending plane.
---@field soft? NumberSignal # The last fraction of the limb's length, over which it lags behind the target so that it does not snap straight. Default: 0.
---@field stretch? NumberSignal # The fraction by which the bones may lengthen to reach the target: 0.2 is 20%. Joints move apart; nothing is scaled. Default: 0.
---@field middle? Node # The elbow or knee, if twist joints lie between it and the node. By default, the parent.
---@field root? Node # The shoulder or hip. By default, the parent of the middle.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.chain_ik.joints
---@field [1] Node # The root, or a joint between it and the tip.
---@field type? "ball"|"hinge"|"slider" # How it moves. Default: "ball".
---@field axis? Axis # In the joint's own axes. A hinge or slider needs one; a ball's is its bone.
---@field min? number # The least that a hinge turns, in degrees, or a slider moves, in its parent's space.
---@field max? number # The most that a hinge turns or a slider moves.
---@field cone? number # The degrees by which a ball's axis may swing.
---@field twist? number|(number)[] # The degrees by which a ball may turn about its axis: either way, or { min, max }.

---@class constraint.chain_ik
---@field root Node # The highest joint to move: an ancestor of the node.
---@field target VectorSignal # Where the node should be, in world space.
---@field solver? "fabrik"|"ccd"|"dls" # "fabrik" pulls the chain like a rope, "ccd" moves the joints near the tip most, and "dls" moves all as little as it can. Least squares closes any gap that is left. Default: "dls".
---@field iterations? integer # The passes in which the solver leads the tip to the target. Default: 32.
---@field joints? (constraint.chain_ik.joints)[] # Limits, measured from the rest pose. Other joints turn freely, except that those of `scene:add_chain` keep their own limits.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.spline_ik
---@field path Path # From rig.path.
---@field progress? NumberSignal # Where the root is, from 0 to 1 by length. It wraps round a closed path.
---@field distance? NumberSignal # In place of `progress`: a world distance from the path's start.
---@field root Node # The first joint of the chain. By default it goes to the path's start.
---@field stretch? boolean # Whether the joints move apart or together, so that the chain is as long as the path. Default: false.
---@field roll? NumberSignal # Turns every bone about its length, in degrees. Default: 0.
---@field twist? NumberSignal # A further roll that grows from root to tip, in degrees. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.follow_path
---@field path Path # From rig.path.
---@field progress? NumberSignal # Where the node is, from 0 to 1 by length. It wraps round a closed path.
---@field distance? NumberSignal # In place of `progress`: a world distance from the path's start.
---@field frame? "transport"|"frenet"|"up"|"look_ahead"|"look_at"|"none" # How it turns. "transport" starts level and twists the least it can. "frenet" points its top into the turn. "up" stays level, and goes over a loop upside down. "look_ahead" does the same, facing a point further on. "look_at" faces `target` and stays upright. "none" does not turn it. Default: "transport".
---@field axis? Axis # The node's own axis that points forward: by default +z, or -z on a camera or a light.
---@field up? Axis # Its own axis that is its top: by default +y, or +z when `axis` is along y.
---@field world_up? VectorSignal # A direction in world space. Default: "+y".
---@field up_path? Path # A second path, read at the same progress, toward which its top leans in place of `world_up`.
---@field target? Path|VectorSignal # For "look_at": a point in world space, or a second path, which is read at the same progress.
---@field ahead? number # For "look_ahead": how far, as a world distance. By default a twentieth of the path.
---@field bank? NumberSignal # Leans it into turns: the radius of a turn in which it leans 45°. In life that is speed² / gravity. Default: 0.
---@field roll? NumberSignal # A further turn about the way it faces, in degrees. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.clamp_to_path
---@field path Path # From rig.path.
---@field axis? Axis # A world direction along which the node stays where it is, as far as the path reaches. Without it, the node goes to the nearest point.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.on_top
---@field mesh? Node # The ground. Without it, the ground is a plane.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.
---@field plane? VectorSignal # A point on the plane, in world space; the origin by default.
---@field normal? VectorSignal # The plane's normal, in world space; `up` by default.
---@field up? Axis # The direction that the node moves along, in world space. Default: "+y".
---@field offset? NumberSignal # Its height above the ground, along `up`, in world units. Default: 0.
---@field mode? "rest"|"above" # "above" only keeps it from sinking. Default: "rest".
---@field keep_offset? boolean # Whether to add the node's animated height above `level`, so that a foot still lifts. Default: false.
---@field level? NumberSignal # The world height of the level ground that it was animated on. Default: 0.
---@field align? boolean # Whether to turn it with the ground's normal. Default: false.
---@field axis? Axis # The node's own axis that `align` lays along the normal. Without it, the node tilts by the slope.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.on_surface
---@field mesh Node # The surface.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.
---@field offset? NumberSignal # How far out along the normal, in world units. Default: 0.
---@field align? boolean # Whether to turn `axis` along the normal. Default: false.
---@field axis? Axis # The node's own axis that `align` turns. Default: "+y".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.collide.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class constraint.collide
---@field colliders (Node|constraint.collide.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field radius? NumberSignal # Of a ball around the node, in world units. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.spring.fields
---@field center VectorSignal # In world space.
---@field strength NumberSignal # A force toward the centre; a negative one repels.
---@field radius? number # Beyond this the force falls with the square of the distance. Without it, it never falls.

---@class constraint.spring.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class constraint.spring
---@field stiffness? NumberSignal # Force for each unit of distance. It swings √(stiffness / mass) / 2π times a second. Default: 100.
---@field damping? NumberSignal # Force for each unit of speed. At 2√(stiffness · mass) it no longer overshoots. Default: 8.
---@field relative? boolean # Whether damping resists motion against the animation, so that steady travel leaves no lag, or against the air. Default: false.
---@field settle? boolean # Whether it comes to rest under its forces before the clip starts. Default: true.
---@field mass? number # Default: 1.
---@field gravity? VectorSignal # An acceleration in world space, in the model's unit. Default: { 0, 0, 0 }.
---@field wind? VectorSignal # A force in world space. Default: { 0, 0, 0 }.
---@field fields? (constraint.spring.fields)[] # Points that attract or repel.
---@field colliders? (Node|constraint.spring.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field radius? number # How far it stays from colliders. Default: 0.
---@field bounce? number # The fraction of its speed that it keeps when it rebounds. Default: 0.
---@field friction? number # The coefficient of friction on colliders. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.spring_chain.fields
---@field center VectorSignal # In world space.
---@field strength NumberSignal # A force toward the centre; a negative one repels.
---@field radius? number # Beyond this the force falls with the square of the distance. Without it, it never falls.

---@class constraint.spring_chain.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class constraint.spring_chain
---@field root? Node # The first joint to turn, with this node as the last. Without it, the chain runs down from this node.
---@field tip? VectorLike # The end of the last bone, in the last joint's space. By default the bone before carries straight on.
---@field limit? number # The most that a bone may turn from its animation, in degrees. Default: 90.
---@field stiffness? NumberSignal # Force for each unit of distance. It swings √(stiffness / mass) / 2π times a second. Default: 100.
---@field damping? NumberSignal # Force for each unit of speed. At 2√(stiffness · mass) it no longer overshoots. Default: 8.
---@field relative? boolean # Whether damping resists motion against the animation, so that steady travel leaves no lag, or against the air. Default: true.
---@field settle? boolean # Whether it comes to rest under its forces before the clip starts. Default: true.
---@field mass? number # Default: 1.
---@field gravity? VectorSignal # An acceleration in world space, in the model's unit. Default: { 0, 0, 0 }.
---@field wind? VectorSignal # A force in world space. Default: { 0, 0, 0 }.
---@field fields? (constraint.spring_chain.fields)[] # Points that attract or repel.
---@field colliders? (Node|constraint.spring_chain.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field radius? number # How far it stays from colliders. Default: 0.
---@field bounce? number # The fraction of its speed that it keeps when it rebounds. Default: 0.
---@field friction? number # The coefficient of friction on colliders. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.particle.fields
---@field center VectorSignal # In world space.
---@field strength NumberSignal # A force toward the centre; a negative one repels.
---@field radius? number # Beyond this the force falls with the square of the distance. Without it, it never falls.

---@class constraint.particle.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class constraint.particle
---@field velocity? VectorSignal # At launch, in world space. Default: { 0, 0, 0 }.
---@field inherit? number # The fraction of the node's own velocity that is added: 1 for a thing let go. Default: 0.
---@field start? number # When it is first launched, in seconds. Until then it stays where it is. Default: 0.
---@field scatter? VectorLike # Is added to the velocity. Default: { 0, 0, 0 }.
---@field lifetime? number # Seconds from one launch to the next; the node grows in and shrinks away. Without it there is one flight. In a loop it is rounded to fit the clip.
---@field phase? number # A further delay, as a fraction of the `lifetime`.
---@field drag? number # Force for each unit of speed. Default: 0.
---@field mass? number # Default: 1.
---@field gravity? VectorSignal # An acceleration in world space, in the model's unit. Default: { 0, -9.81, 0 }.
---@field wind? VectorSignal # A force in world space. Default: { 0, 0, 0 }.
---@field fields? (constraint.particle.fields)[] # Points that attract or repel.
---@field colliders? (Node|constraint.particle.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field radius? number # How far it stays from colliders. Default: 0.
---@field bounce? number # The fraction of its speed that it keeps when it rebounds. Default: 0.
---@field friction? number # The coefficient of friction on colliders. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class constraint.look_at
---@field axis? Axis # The head's own forward axis. By default, what faces +z at rest.
---@field limit? NumberSignal # The most degrees to either side. Default: 80.
---@field pitch_limit? NumberSignal # The most degrees up or down. Default: 60.
---@field root? Node # The first joint to turn. Without it, the head turns alone.
---@field target VectorSignal # The point to look at, in world space.
---@field world_up? VectorSignal # A direction in world space. Default: "+y".
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.twist.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.twist
---@field axis? Axis # The line through the origin to turn about. Default: "+y".
---@field angle NumberSignal # The turn at `to`, in degrees, right-handed.
---@field from? NumberSignal # Where it starts along the axis; by default where the rest mesh does.
---@field to? NumberSignal # Where it ends along the axis; by default where the rest mesh does.
---@field profile? EaseLike # The fraction of `angle`; by default it grows evenly. It is read at 0 for `from` and 1 for `to`, and holds beyond them.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.twist.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.taper.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.taper
---@field axis? Axis # The line through the origin to scale about. Default: "+y".
---@field factor NumberSignal # The scale of the cross-section at `to`. It is 1 at `from`.
---@field from? NumberSignal # Where it starts along the axis; by default where the rest mesh does.
---@field to? NumberSignal # Where it ends along the axis; by default where the rest mesh does.
---@field profile? EaseLike # The fraction of the way from 1 to `factor`; by default it grows evenly. It is read at 0 for `from` and 1 for `to`, and holds beyond them.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.taper.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.bend.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.bend
---@field axis? Axis # The centre line, through the origin. Default: "+y".
---@field toward? Axis # The side to which a positive angle bends. Default: "+z".
---@field angle NumberSignal # The turn at `to`, in degrees.
---@field from? NumberSignal # Where it starts along the axis; by default where the rest mesh does.
---@field to? NumberSignal # Where it ends along the axis; by default where the rest mesh does.
---@field profile? EaseLike # The fraction of `angle` turned so far; by default it grows evenly, which makes an arc. It is read at 0 for `from` and 1 for `to`, and holds beyond them.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.bend.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.path.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.path
---@field path Path # From rig.path.
---@field progress? NumberSignal # Where the mesh's origin is, from 0 to 1 by length. It wraps round a closed path.
---@field distance? NumberSignal # In place of `progress`: a world distance from the path's start.
---@field axis? Axis # The line through the origin that is laid on the path. Default: "+y".
---@field up? Axis # Its own axis that is its top: by default +y, or +z when `axis` is along y.
---@field world_up? VectorSignal # A direction in world space. By default, the one in which `up` points before bending.
---@field frame? "transport"|"up" # "transport" starts level and twists the least it can; "up" stays level. Default: "transport".
---@field stretch? boolean # Whether to make the rest mesh as long as the path. Its low end then stands for its origin. Default: false.
---@field bank? NumberSignal # Leans it into turns, as for "follow_path". Default: 0.
---@field roll? NumberSignal # A turn about the path, in degrees. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.path.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.squash.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.squash
---@field axis? Axis # The line through the origin to squash along. Default: "+y".
---@field factor NumberSignal # The scale along the axis: below 1 squashes, and above 1 stretches.
---@field from? NumberSignal # Where it starts along the axis; by default where the rest mesh does.
---@field to? NumberSignal # Where it ends along the axis; by default where the rest mesh does.
---@field profile? EaseLike # The power to which `factor` is raised; by default 1 everywhere. It is read at 0 for `from` and 1 for `to`, and holds beyond them.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.squash.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.wave.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.wave
---@field axis? Axis # The direction in which the wave travels. Default: "+x".
---@field toward? Axis # The direction in which a crest moves the mesh. Default: "+y".
---@field amplitude NumberSignal # The height of a crest.
---@field wavelength? NumberSignal # The distance between crests. Default: 1.
---@field phase? NumberSignal # In degrees: 360 moves it on by one wavelength. At 0 it rises from `from`. Default: 0.
---@field from? NumberSignal # Where it starts along the axis; by default where the rest mesh does.
---@field to? NumberSignal # Where it ends along the axis; by default where the rest mesh does.
---@field profile? EaseLike # The fraction of `amplitude`; by default 1 everywhere. It is read at 0 for `from` and 1 for `to`, and holds beyond them.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.wave.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.rings.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.rings
---@field center? VectorSignal # Where they start, in the deformer's space. Default: { 0, 0, 0 }.
---@field axis? Axis # They spread out from the line along this. Default: "+y".
---@field amplitude NumberSignal # The height of a crest, along the normal.
---@field wavelength? NumberSignal # The distance between crests. Default: 1.
---@field phase? NumberSignal # In degrees: 360 moves them out by one wavelength. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.rings.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.noise.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.noise
---@field amplitude NumberSignal # The most that a vertex moves along each of x, y and z.
---@field size? NumberSignal # The rough distance between bumps. Default: 1.
---@field offset? VectorSignal # Slides the pattern through the mesh. Default: { 0, 0, 0 }.
---@field evolution? NumberSignal # Changes the pattern smoothly; adding 1 gives a new one. Default: 0.
---@field seed? integer # Chooses the pattern. Default: 0.
---@field axis? Axis # The direction along which `profile` runs. Default: "+y".
---@field from? NumberSignal # Where it starts along the axis; by default where the rest mesh does.
---@field to? NumberSignal # Where it ends along the axis; by default where the rest mesh does.
---@field profile? EaseLike # The fraction of `amplitude`; by default 1 everywhere. It is read at 0 for `from` and 1 for `to`, and holds beyond them.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.noise.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.grid.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.grid
---@field plane? "xy"|"xz"|"yz" # The two axes along which vertices move. The third coordinate of any control point is ignored. Default: "xy".
---@field points ((VectorSignal)[])[] # Rows of control points in the deformer's space, or nodes. Each row runs along the plane's first axis. At rest they are spread evenly from `min` to `max`.
---@field min? VectorLike # The grid's low corner at rest; by default the mesh's.
---@field max? VectorLike # The grid's high corner at rest; by default the mesh's.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.grid.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.polyline.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.polyline
---@field plane? "xy"|"xz"|"yz" # The two axes along which vertices move. The third coordinate of any control point is ignored. Default: "xy".
---@field rest (VectorSignal)[] # The line through the undeformed mesh: points in the deformer's space, or nodes.
---@field points (VectorSignal)[] # Where each point of `rest` goes.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.polyline.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.warp.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.warp
---@field offset VectorSignal # How far the seed moves, in the deformer's space.
---@field vertex? integer # The seed, counted from 1 through all the mesh's primitives.
---@field near? VectorLike # Takes as the seed the vertex nearest to this point at rest.
---@field n? integer # How many edges from the seed the pull reaches. Default: 3.
---@field k? NumberSignal # The shape: 0 is a cone, more is rounder and less is sharper. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.warp.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.blend.shapes
---@field [1] Shape|Node # A shape, or a node's mesh as modelled, with the same vertices in the same order as this mesh.
---@field [2]? NumberSignal # 1 gives the whole shape. Default: 1.

---@class deformer.blend.keys
---@field [1] number # Seconds.
---@field [2] Shape|Node # A shape, or a node's mesh as modelled, with the same vertices in the same order as this mesh.
---@field ease? EaseLike # Shapes the segment that starts here.

---@class deformer.blend.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.blend
---@field shapes? (deformer.blend.shapes)[] # Shapes to mix in, each by its weight.
---@field keys? (deformer.blend.keys)[] # Shapes to pass through, in order of time.
---@field curve? CurveKind # How each vertex moves through `keys`. Default: "linear".
---@field curve_params? { curve?: CurveKind, [string]: any } # The parameters of that kind.
---@field loop? boolean # Whether the curve runs smoothly from the last key into the first. Default: false.
---@field time? NumberSignal # Where it is among `keys`; by default the clip's time.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.blend.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.smooth.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.smooth
---@field iterations? integer # How many passes; each reaches one edge further. Default: 5.
---@field strength? NumberSignal # How far a pass takes each vertex toward the middle of its neighbours. Default: 0.5.
---@field pin_boundary? boolean # Whether the rims of an open mesh stay where they are. Default: true.
---@field keep_volume? boolean # Whether each connected piece swells back to the volume that it had. Default: false.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.smooth.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.delta_mush.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.delta_mush
---@field iterations? integer # How many passes; each reaches one edge further. Default: 10.
---@field strength? number # How far a pass takes each vertex toward the middle of its neighbours. Default: 0.5.
---@field pin_boundary? boolean # Whether the rims of an open mesh stay where they are. Default: true.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.delta_mush.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.shrinkwrap.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.shrinkwrap
---@field target Node # The mesh to lie on.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.
---@field method? "nearest"|"normal" # Whether a vertex goes to the nearest point, or the shorter way along its normal. One that misses stays. Default: "nearest".
---@field offset? NumberSignal # How far in front of the target to stop, in world units. Default: 0.
---@field max_distance? number # A vertex with further to go stays. In world units.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.shrinkwrap.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.lattice.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.lattice
---@field lattice Lattice # From `scene:add_lattice`. Those joined to it act too.
---@field falloff? number # The distance outside the lattice, in its own space, over which its effect fades away. Without it, a vertex outside moves as the nearest part of the lattice does.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.lattice.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "before_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class deformer.jiggle.fields
---@field center VectorSignal # In world space.
---@field strength NumberSignal # A force toward the centre; a negative one repels.
---@field radius? number # Beyond this the force falls with the square of the distance. Without it, it never falls.

---@class deformer.jiggle.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class deformer.jiggle.mask_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class deformer.jiggle
---@field stiffness? NumberSignal # Force for each unit of distance. It swings √(stiffness / mass) / 2π times a second. Default: 100.
---@field damping? NumberSignal # Force for each unit of speed. At 2√(stiffness · mass) it no longer overshoots. Default: 8.
---@field relative? boolean # Whether damping resists motion against the animation, so that steady travel leaves no lag, or against the air. Default: true.
---@field settle? boolean # Whether it comes to rest under its forces before the clip starts. Default: true.
---@field mass? number # Default: 1.
---@field gravity? VectorSignal # An acceleration in world space, in the model's unit. Default: { 0, 0, 0 }.
---@field wind? VectorSignal # A force in world space. Default: { 0, 0, 0 }.
---@field fields? (deformer.jiggle.fields)[] # Points that attract or repel.
---@field colliders? (Node|deformer.jiggle.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field radius? number # How far it stays from colliders. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field mask? function|deformer.jiggle.mask_ # How much each vertex takes, 0 to 1, by its rest position in the deformer's space: a function(position, normal), or a table whose parts are multiplied. A sphere or box moves with `space`, and takes each vertex where it is in that frame.
---@field space? Node # The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints stands where it was bound.
---@field stage? "before_skin"|"after_skin" # Whether it is given the mesh as modelled or as posed. Default: "after_skin".
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class curve.step
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.linear
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.hermite
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.catmull_rom
---@field centripetal? boolean # For a path: spaces its points so that close ones make no loops or cusps. Default: false.
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.tcb
---@field tension? number # 1 stops at each key; -1 swings wide. Default: 0.
---@field continuity? number # Away from 0, each key is a corner. Default: 0.
---@field bias? number # 1 follows through; -1 anticipates. Default: 0.
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.monotone
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.natural
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.bezier
---@field degree? integer # Cuts the control points into pieces of this degree that share their ends.
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.bspline
---@field degree? integer # By default 3, or less when there are too few keys.
---@field knots? (number)[] # As many as the keys and the degree and one more, never falling. By default they follow the keys' times.
---@field weights? (number)[] # How hard each key pulls.
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.nurbs
---@field degree? integer # By default 3, or less when there are too few keys.
---@field knots? (number)[] # As many as the keys and the degree and one more, never falling. By default they follow the keys' times.
---@field weights? (number)[] # How hard each key pulls.
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.lagrange
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.four_point
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.nlerp
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.axis_angle
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class curve.squad
---@field closed? boolean # Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.
---@field before? "hold"|"linear"|"cycle"|"ping_pong" # What keys do before the first. Default: "hold".
---@field after? "hold"|"linear"|"cycle"|"ping_pong" # What keys do after the last. Default: "hold".
---@field color_space? "linear_rgb"|"hsv"|"oklab" # Where colours are mixed. Default: "linear_rgb".

---@class ease.linear

---@class ease.hold

---@class ease.sine

---@class ease.sine_in

---@class ease.sine_out

---@class ease.parabolic

---@class ease.parabolic_in

---@class ease.parabolic_out

---@class ease.back
---@field overshoot? number # How strongly. The default goes 5% past each end, or 10% in a form with one end. Default: 1.70158.

---@class ease.back_in
---@field overshoot? number # How strongly. The default goes 5% past each end, or 10% in a form with one end. Default: 1.70158.

---@class ease.back_out
---@field overshoot? number # How strongly. The default goes 5% past each end, or 10% in a form with one end. Default: 1.70158.

---@class ease.elastic
---@field swings? number # Full swings at an end. Default: 3.
---@field decay? number # How fast the swings die away. Default: 7.

---@class ease.elastic_in
---@field swings? number # Full swings at an end. Default: 3.
---@field decay? number # How fast the swings die away. Default: 7.

---@class ease.elastic_out
---@field swings? number # Full swings at an end. Default: 3.
---@field decay? number # How fast the swings die away. Default: 7.

---@class ease.bounce
---@field bounces? integer # Hops at an end. Default: 3.
---@field restitution? number # The fraction of its speed that each bounce keeps. Default: 0.5.

---@class ease.bounce_in
---@field bounces? integer # Hops at an end. Default: 3.
---@field restitution? number # The fraction of its speed that each bounce keeps. Default: 0.5.

---@class ease.bounce_out
---@field bounces? integer # Hops at an end. Default: 3.
---@field restitution? number # The fraction of its speed that each bounce keeps. Default: 0.5.

---@class ease.cubic

---@class ease.cubic_in

---@class ease.cubic_out

---@class ease.sine_linear
---@field k1? number # The fraction of the time at which it reaches full speed. Default: 0.25.
---@field k2? number # The fraction at which it starts to slow; at least `k1`. Default: 0.75.

---@class ease.trapezoid
---@field k1? number # The fraction of the time at which it reaches full speed. Default: 0.25.
---@field k2? number # The fraction at which it starts to slow; at least `k1`. Default: 0.75.

---@class ease.slopes
---@field m? number # The speed at the start, where 1 is the average. Default: 0.
---@field n? number # The speed at the end. Default: 0.

---@class ease.bezier
---@field x1? number # The first handle's time. Default: 0.25.
---@field y1? number # The first handle's value. Default: 0.1.
---@field x2? number # The second handle's time. Default: 0.25.
---@field y2? number # The second handle's value. Default: 1.

---@class Clip.key.keys
---@field [1] number # Seconds.
---@field [2] any # Of the property's type.
---@field ease? EaseLike # Shapes the segment that starts here.
---@field tangent? any # For "hermite": the change in a second, or from one point of a path to the next.
---@field tangent_in? any # For "hermite": on arriving.
---@field tangent_out? any # For "hermite": on leaving.
---@field handle_in? any # For "bezier": the control point before it.
---@field handle_out? any # For "bezier": the control point after it.
---@field tension? number # For "tcb".
---@field continuity? number # For "tcb".
---@field bias? number # For "tcb".

---@class Clip.close_loop.options
---@field blend? number # The seconds over which the difference is spread, half on each side of the seam. By default, 0.5.

---@class Clip.layer.options.mask__
---@field [1] Node
---@field [2]? number # Multiplies the layer's weight. Default: 1.

---@class Clip.layer.options
---@field weight? NumberSignal # How much of it shows, on this clip's time. Default: 1.
---@field additive? boolean # Adds how far the other clip is from its own first frame, instead of blending toward it. Default: false.
---@field reference? Clip|string|integer # For an additive layer, the pose to measure from in place of that: a clip's first frame, or "rest".
---@field mask? Node|(Node|Clip.layer.options.mask__)[] # Limits it to a node and all below it, or to a list of nodes or of { node, weight }, where the nearest listed ancestor counts. Of the other clip's avars, only those that drive these nodes then blend.
---@field start? number # When it begins, in seconds. Before that it has no effect. Default: 0.
---@field loop? boolean # Whether it repeats. If not, it has no effect after its end. Default: true.
---@field fade? number # The seconds over which it comes in, and goes out if it ends. Default: 0.
---@field speed? number # 2 plays it twice as fast, and 0 holds its first frame. Default: 1.

---@class Clip.root_motion.options
---@field joint? Node # By default, of the nodes whose positions the clip or its base moves so far, or else of those with constraints, the one with the most below it.
---@field to? Node # For "extract": an ancestor of the joint, which takes all its children along. By default the topmost or, if there is none, a new node, "Root".
---@field turn? boolean # Whether its heading about y counts as well as its travel, and adds up over repeats. Default: false.

---@class Clip.contacts.options
---@field height? number # How far above its lowest a planted joint may be. By default, 4% of the character's height.
---@field speed? number # How fast it may move against the ground. By default, 12% of that height in a second.
---@field duration? number # The shortest contact. By default, 0.08 s.

---@class Clip.lock_feet.options
---@field joints? (Node)[] # The toes or the ankle of each leg. By default, a humanoid's.
---@field height? number # How far above its lowest a planted joint may be. By default, 4% of the character's height.
---@field speed? number # How fast it may move against the ground. By default, 12% of that height in a second.
---@field duration? number # The shortest contact. By default, 0.08 s.

---@class Lattice.attach.options
---@field i? integer # Only the points with this index.
---@field j? integer # Only the points with this index.
---@field k? integer # Only the points with this index.
---@field weight? number # The node's weight. A point's weights are scaled down to total 1. Default: 1.

---@class Node.subdivide.options_
---@field [1]? integer # Each level makes four times as many triangles. Default: 1.
---@field smooth? boolean # Whether to round the surface by Loop's rules, hard edges too. It shrinks a little. Default: false.

---@class Node.morph_to.options
---@field method? "match"|"radial"|"axial"|"sphere"|"sheets"|"split" # "match" pairs the vertices of meshes with the same triangles. The rest need closed surfaces without handles: "radial" casts rays from a centre, "axial" slices a tube and may round its detail, "sphere" and "sheets" take any shape, and "split" cuts both into a front (+z) and a back and pairs those piece by piece. By default, the first of "match", "radial" and "sphere" that suits both.
---@field name? string # Of the morph target. By default "morph_1", then "morph_2" and so on.
---@field center? VectorLike # For "radial": where rays start, in this mesh's space. By default one is found.
---@field target_center? VectorLike # The same, in the target's space.
---@field axis? Axis # For "axial": the way both shapes run. By default the longest of x, y and z that works.

---@class Node.bind.options.envelopes
---@field [1] Node # One of `joints`.
---@field radius? number # In place of the shared one.
---@field falloff? number # In place of the shared one.

---@class Node.bind.options
---@field method? "envelope"|"nearest" # Envelopes blend the four strongest joints that reach a vertex. A vertex that none reaches, or any with "nearest", follows its nearest bone. Default: "envelope".
---@field radius? number # The distance from a bone that has full weight, in world units. By default, the mean distance of the vertices nearest to that bone.
---@field falloff? number # The further distance over which the weight fades to nothing. By default, the radius.
---@field envelopes? (Node.bind.options.envelopes)[] # For single joints, as in { { head, radius = 0.3 } }.
---@field skinning? "linear"|"dual_quaternion" # Dual quaternions keep a twisted or bent joint's volume, and are baked as morph targets. Default: "linear".

---@class Node.path_across.options
---@field up? Axis # A direction in the plane, in world space. By default, or if it points along the path, the mesh's mean normal at the ends.
---@field offset? number # How far to lift the path along the mesh's normal. Default: 0.

---@class Node.path_along_edges.options
---@field offset? number # How far to lift the path along the mesh's normal. Default: 0.

---@class Node.path_downhill.options
---@field down? Axis # In world space. Default: "-y".
---@field offset? number # How far to lift the path along the mesh's normal. Default: 0.

---@class Node.bake_as.options
---@field max_targets? integer # The most morph targets to add to one node. By default, what the engine allows.
---@field joints? integer # For `"skin"` and `"auto"`, the most joints to add, within what the engine allows. By default, 32.

---@class Node.add_cloth.options.pin_
---@field center? VectorLike # Of a sphere; by default the origin.
---@field radius? number # Of a sphere.
---@field min? VectorLike # The low corner of a box.
---@field max? VectorLike # The high corner of a box.
---@field falloff? number # The distance outside the sphere or box over which it fades to nothing.
---@field joint? Node|(Node)[] # The skin weights of one joint or several.
---@field descendants? boolean # Whether the joints below `joint` count too.
---@field attribute? string # A vertex attribute, such as "COLOR_0" or "_MASK".
---@field component? integer # Of the attribute, from 1.
---@field invert? boolean # Whether to take the opposite.

---@class Node.add_cloth.options.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class Node.add_cloth.options
---@field pin? function|Node.add_cloth.options.pin_ # Where it is held: a mask, as a deformer takes, in the mesh's own space. Those vertices move as they did before.
---@field colliders? (Node|Node.add_cloth.options.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field stiffness? number # About the fraction of its length that it holds out against gravity. 0 is silk, and 0.5 leather. Default: 0.3.
---@field joints? integer|(integer)[] # How many joints carry it, or { columns, rows }, where columns run away from the pins. By default 12, or 24 for a skirt.
---@field stretch? number # The fraction by which its own weight lengthens it. Default: 0.
---@field gravity? VectorSignal # An acceleration in world space, in the model's unit. Default: { 0, -9.81, 0 }.
---@field wind? VectorSignal # The air's velocity in world space. Default: { 0, 0, 0 }.
---@field drag? number # How quickly air that meets its face carries it along, in 1 / seconds. Default: 3.
---@field damping? number # How quickly its swinging dies down, in 1 / seconds. Default: 6.
---@field friction? number # The coefficient of friction on colliders. Default: 0.1.
---@field thickness? number # How far it stays from colliders. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class Scene.import.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.

---@class Scene.import_clips.options
---@field clips? string # A Lua pattern of the takes to bring. By default, all.
---@field name? string # For a single take. It replaces an imported clip of that name.
---@field map? any # By the name of a source joint: the joint that it moves, or false. It goes over the pairs that are found.
---@field lock_feet? boolean # Whether feet are planted. By default they are, unless keys are copied.
---@field fps? number # By default, the source's rate.

---@class Scene.add_node.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.

---@class Scene.add_joint.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.

---@class Scene.add_locator.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.

---@class Scene.add_control.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.
---@field shape? "circle"|"square"|"box"|"sphere"|"diamond"|"cross"|"none" # "none" is for a rig's inner parts, which are not drawn. Default: "sphere".
---@field size? number # Its radius. By default it suits the scene.
---@field color? ColorLike # By default blue on the left, red on the right, and else yellow.
---@field axis? Axis # What a circle or a square faces. Default: "+y".

---@class Scene.add_chain.links
---@field theta? number # First, the degrees that it turns about the joint's z. Default: 0.
---@field d? number # Then the distance along that z. Default: 0.
---@field a? number # Then the distance along the new x. Default: 0.
---@field alpha? number # Last, the degrees that it turns about that x. Default: 0.
---@field type? "revolute"|"prismatic" # Whether the joint's value adds to `theta` or `d`. Default: "revolute".
---@field min? number # The joint's least value, in degrees or as a distance.
---@field max? number # The joint's greatest value.
---@field default? number # The joint's value at rest. It is held between `min` and `max`. Default: 0.

---@class Scene.add_chain.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.

---@class Scene.add_mesh.options.material_
---@field base_color? ColorLike # An alpha below 1 makes it see-through. Default: "#ffffff".
---@field metallic? number # Default: 0.
---@field roughness? number # Default: 0.6.
---@field emissive? ColorLike # The light that it gives off. Default: "#000000".
---@field double_sided? boolean # Whether its back is drawn too. Default: false.
---@field texture? string|Image|Flipbook # Multiplies `base_color`: a PNG or JPEG file, relative to the script, or what `rig.image` makes. A warp or morph plays in every clip.

---@class Scene.add_mesh.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.
---@field material? Material|Scene.add_mesh.options.material_ # A material, or the options of `scene:add_material`.

---@class Scene.add_material.options
---@field base_color? ColorLike # An alpha below 1 makes it see-through. Default: "#ffffff".
---@field metallic? number # Default: 0.
---@field roughness? number # Default: 0.6.
---@field emissive? ColorLike # The light that it gives off. Default: "#000000".
---@field double_sided? boolean # Whether its back is drawn too. Default: false.
---@field texture? string|Image|Flipbook # Multiplies `base_color`: a PNG or JPEG file, relative to the script, or what `rig.image` makes. A warp or morph plays in every clip.

---@class Scene.add_camera.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.
---@field fov? number # Degrees from the bottom of the view to the top; 50 by default.
---@field size? number # The height of the view, which makes the camera orthographic.
---@field aspect? number # Width over height. By default the window's, or 1 with `size`.
---@field near? number # Nothing nearer is drawn. By default a hundredth of the diagonal of the scene so far.
---@field far? number # Nothing farther is drawn. By default a thousand times that diagonal.

---@class Scene.add_light.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.
---@field type? "point"|"spot"|"directional" # Default: "point".
---@field color? ColorLike # Default: "#ffffff".
---@field intensity? number # Candela, or lux for a directional light. Default: 1.
---@field range? number # How far a point or spot light reaches; by default, without end.
---@field inner_angle? number # Degrees from a spot light's axis to where it starts to fade; 0 by default.
---@field outer_angle? number # Degrees from a spot light's axis to where it ends; 45 by default.

---@class Scene.add_avar.options
---@field default? number|VectorLike|RotationLike|ColorLike # Its value where nothing keys it, which also sets its type. Default: 0.
---@field min? number|VectorLike|RotationLike|ColorLike # It is held above this: one number, or a value of its own type.
---@field max? number|VectorLike|RotationLike|ColorLike # It is held below this.

---@class Scene.add_clip.options
---@field duration? number # Seconds. By default, up to the last key or the end of the base.
---@field fps? number # Frames in a second. By default the base's rate, or 30.
---@field loop? boolean # Makes curves smooth across the seam, and has the bake measure it. Default: false.
---@field base? Clip|string|integer # A clip to start from. It repeats if it is shorter.
---@field from? number # Where the part of the base to take begins, in its seconds.
---@field to? number # Where that part ends. Past the end of a loop, it runs into the next round.
---@field speed? number # 2 plays the base twice as fast, and -1 plays it backward.
---@field time? NumberSignal # In place of those three: gives the base's time at each time of this clip.
---@field mirror? boolean # Swaps the base's left and right. Default: false.

---@class Scene.add_particles.options.material_
---@field base_color? ColorLike # An alpha below 1 makes it see-through. Default: "#ffffff".
---@field metallic? number # Default: 0.
---@field roughness? number # Default: 0.6.
---@field emissive? ColorLike # The light that it gives off. Default: "#000000".
---@field double_sided? boolean # Whether its back is drawn too. Default: false.
---@field texture? string|Image|Flipbook # Multiplies `base_color`: a PNG or JPEG file, relative to the script, or what `rig.image` makes. A warp or morph plays in every clip.

---@class Scene.add_particles.options.fields
---@field center VectorSignal # In world space.
---@field strength NumberSignal # A force toward the centre; a negative one repels.
---@field radius? number # Beyond this the force falls with the square of the distance. Without it, it never falls.

---@class Scene.add_particles.options.colliders_
---@field plane? VectorSignal # A point on a plane.
---@field normal? VectorSignal # The plane's free side; +y by default.
---@field sphere? VectorSignal # The centre of a sphere.
---@field capsule? (VectorSignal)[] # The ends of a capsule.
---@field radius? NumberSignal # Of the sphere or capsule.
---@field mesh? Node # A node with a mesh, whose front is the free side.
---@field deformed? boolean # Whether that mesh's deformers count, as its morph targets and skin always do. True by default.

---@class Scene.add_particles.options
---@field parent? Node # The node to hang it from.
---@field position? VectorLike # In the parent's space. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # In the parent's space.
---@field scale? number|VectorLike # One for all axes, or one for each. Default: 1.
---@field count? integer # Default: 20.
---@field shape? Shape # What each looks like. By default, a small ball of its `radius`.
---@field material? Material|Scene.add_particles.options.material_ # A material, or the options of `scene:add_material`.
---@field spread? number|VectorLike # How far from the emitter each may start, along each of its axes. Default: 0.
---@field velocity_spread? number|VectorLike # How far each one's velocity may differ, along each world axis. Default: 0.
---@field seed? integer # Picks another scattering. Default: 0.
---@field velocity? VectorSignal # At launch, in world space. Default: { 0, 0, 0 }.
---@field inherit? number # The fraction of the node's own velocity that is added: 1 for a thing let go. Default: 0.
---@field start? number # When it is first launched, in seconds. Until then it stays where it is. Default: 0.
---@field lifetime? number # Seconds from one launch to the next; the node grows in and shrinks away. Without it there is one flight. In a loop it is rounded to fit the clip.
---@field drag? number # Force for each unit of speed. Default: 0.
---@field mass? number # Default: 1.
---@field gravity? VectorSignal # An acceleration in world space, in the model's unit. Default: { 0, -9.81, 0 }.
---@field wind? VectorSignal # A force in world space. Default: { 0, 0, 0 }.
---@field fields? (Scene.add_particles.options.fields)[] # Points that attract or repel.
---@field colliders? (Node|Scene.add_particles.options.colliders_)[] # Solids to stay out of, in world space: nodes with meshes, or tables.
---@field radius? number # How far it stays from colliders. Default: 0.
---@field bounce? number # The fraction of its speed that it keeps when it rebounds. Default: 0.
---@field friction? number # The coefficient of friction on colliders. Default: 0.
---@field weight? NumberSignal # How much of the result to take. Default: 1.
---@field clips? Clip|string|(Clip|string)[] # Where it acts: a clip, a Lua pattern of names, or a list of clips, names and patterns. By default, in all.

---@class Scene.solve_together.options
---@field iterations? integer # The most rounds in a frame. Default: 200.

---@class Scene.add_lattice.options
---@field size? integer|(integer)[] # How many points along i, j and k. Default: 4.
---@field min VectorLike # The corner of its box where i, j and k start, in the lattice's space.
---@field max? VectorLike # The opposite corner. Then i, j and k run along x, y and z.
---@field edges? (VectorLike)[] # In place of `max`, the three edges of a skewed box.
---@field basis? "bezier"|"bspline"|"linear" # Whether a point pulls smoothly on the whole lattice, smoothly on two cells each way, or straight on one. Default: "bezier".
---@field shape? "box"|"cylinder" # A cylinder stands in the box: i runs out from its axis, j up it, and k round it from +x toward -z. It is smooth all the way round in any basis, and each point on its axis is the same for every k. Default: "box".
---@field parent? Node # The node in whose space it is. By default it is in its deformer's space.
---@field inside? Lattice # An outer lattice, in the same space, that moves this one's points.
---@field join? Lattice|(Lattice)[] # Each neighbour that it shares a whole face with. They share those points, and deform as one.
---@field smooth? boolean # Whether to keep the points beside each join in line, so it has no crease. Default: false.

---@class Scene.bake_options.options
---@field tolerance? string|number # A fraction of the diagonal, such as "0.05%", or a length.
---@field tolerance_at? "always"|"frames" # Whether the tolerance holds between frames too, or only at frames, which takes fewer keys.
---@field engine? "portable"|"godot"|"unity"|"unreal"|"bevy"|"three"|"babylon"|"playcanvas" # The engine to fit and measure for.
---@field fps? number # Overrides each clip's rate.
---@field optimize? boolean # Whether to reduce the keys of channels that the rig did not change, too.
---@field quantize? boolean # Whether to round keys, meshes and morph targets within the tolerance, for a smaller file.
---@field meshopt? boolean # Whether to compress vertices, indices and keys, without loss.

---@class Shape.transformed.options
---@field position? VectorLike # Where its origin goes. Default: { 0, 0, 0 }.
---@field rotation? RotationLike # About its origin.
---@field scale? number|VectorLike # One for all axes, or one for each. Below 0 mirrors it. Default: 1.

---@class rig.shape.options
---@field positions (VectorLike)[]
---@field triangles ((integer)[]|integer)[] # Indices into `positions`, counted from 1, anticlockwise from the front; in threes or in one run.

---@class rig.path_between.options
---@field weight? NumberSignal # Outside 0 to 1 it overshoots. Default: 0.5.
---@field pairs? ((number)[])[] # Points that match, each as { progress on a, progress on b }, from 0 to 1 by length.

---@class rig.curve.keys
---@field [1] number # Seconds.
---@field [2] any # Of the property's type.
---@field ease? EaseLike # Shapes the segment that starts here.
---@field tangent? any # For "hermite": the change in a second, or from one point of a path to the next.
---@field tangent_in? any # For "hermite": on arriving.
---@field tangent_out? any # For "hermite": on leaving.
---@field handle_in? any # For "bezier": the control point before it.
---@field handle_out? any # For "bezier": the control point after it.
---@field tension? number # For "tcb".
---@field continuity? number # For "tcb".
---@field bias? number # For "tcb".

---@class rig.path.points_
---@field [1] VectorSignal # In world space. A node or any other signal makes the path move.
---@field tangent? any # For "hermite": the change in a second, or from one point of a path to the next.
---@field tangent_in? any # For "hermite": on arriving.
---@field tangent_out? any # For "hermite": on leaving.
---@field handle_in? any # For "bezier": the control point before it.
---@field handle_out? any # For "bezier": the control point after it.
---@field tension? number # For "tcb".
---@field continuity? number # For "tcb".
---@field bias? number # For "tcb".

---@class rig.read_keys.options
---@field time? string|integer|boolean # A column's name, or its number from 1. By default the one called time, t, seconds or frame, or the one with timecodes or clock times. A unit is obeyed, as in "Time (ms)" or in a row under the names. With `false`, or with no such column, each row is a frame.
---@field start? string # The timecode or clock time that is 0 s. By default the earliest in the file.
---@field value? string|integer|(string|integer)[] # A column, a list of columns, or the start of their names: "hand" for hand_x, hand_y and hand_z. By default the only value in the file.
---@field type? "number"|"vector"|"euler"|"rotation"|"color" # By default x, y, z is a vector; x, y, z, w a rotation; and r, g, b a linear colour. "euler" is three angles in degrees for `node.euler`, which run on past ±180.
---@field fps? number # For frames, timecodes or rows with no time: how many make a second. Frame 0 is at 0 s.
---@field scale? number # Multiplies each value, such as 0.001 for millimetres. Units in the names of value columns are ignored.
---@field decimal? "."|"," # The decimal mark, where the file leaves it in doubt.
---@field separator? ","|";"|"\t"|" "|"|" # What is between cells. By default it is found from the file.
---@field skip_gaps? boolean # Leaves out rows whose time or value is empty, null or NaN. Default: false.
---@field sort? boolean # Puts the rows in order of time. Default: false.

---@class rig.smooth.options
---@field method? "average"|"cubic"|"box"|"tent"|"gaussian" # "average" weighs each value and its neighbours ¼ ½ ¼. "cubic" keeps curves from shrinking. The others average the lines between the values over a `width`. By default "gaussian" with a `width`, else "average".
---@field width? number # The whole window: seconds for keys, and steps from point to point for points. It narrows near an open end. For "gaussian" it is six standard deviations.
---@field passes? integer # How many times to smooth. Default: 1.
---@field closed? boolean # Whether it loops. The first and last keys are then one moment, and get one value. Default: false.

---@class rig.speed.keys
---@field [1] number # Seconds.
---@field [2] any # Of the property's type.
---@field ease? EaseLike # Shapes the segment that starts here.
---@field tangent? any # For "hermite": the change in a second, or from one point of a path to the next.
---@field tangent_in? any # For "hermite": on arriving.
---@field tangent_out? any # For "hermite": on leaving.
---@field handle_in? any # For "bezier": the control point before it.
---@field handle_out? any # For "bezier": the control point after it.
---@field tension? number # For "tcb".
---@field continuity? number # For "tcb".
---@field bias? number # For "tcb".

---@class rig.speed.options
---@field curve? CurveKind # The way through the keys; by default "linear".
---@field initial_velocity? number # For "acceleration": at the first key; by default 0.
---@field normalize? boolean # Scales it to go from 0 at the first key to 1 at the last, as `progress`.
---@field path? Path # Scales it to go from 0 to the length of this still path.

---@class rig.define_deformer.definition
---@field doc? string # What it does, for `rigbake describe`. Default: "".
---@field params? any # By name, each { type, default, optional, min, max, doc }. One with no default is required, unless it is `optional`. A type is "integer", "boolean", "string" or "axis"; or "number", "vector" (or "point"), "rotation" or "color", which take any signal. "node" and "nodes" arrive as world poses, and "path" and "colliders" as things to query.
---@field point? function # Is given a vertex's position, the parameters' values in this frame and its normal, and returns its new position.
---@field points? function # In place of `point`: is given the list of all the welded points, the parameters, a mesh and the state, and returns the list. The mesh has the lists `rest`, `normals`, `neighbours` and `triangles`, and the functions `to_world` and `from_world`.
---@field start? function # Is given the first pose and the parameters, and returns a new table as the state.
---@field step? function # Beside `points`: is given the state, the pose of the mesh's node, the parameters and the seconds that have passed, and changes the state. It runs 240 times a second, in order.
---@field settle? boolean # Whether it is stepped in the first pose until it comes to rest. Default: false.

---@class rig.define_constraint.definition
---@field doc? string # What it does, for `rigbake describe`. Default: "".
---@field params? any # By name, each { type, default, optional, min, max, doc }. One with no default is required, unless it is `optional`. A type is "integer", "boolean", "string" or "axis"; or "number", "vector" (or "point"), "rotation" or "color", which take any signal. "node" and "nodes" arrive as world poses, and "path" and "colliders" as things to query. With `moves = true`, changes to a node are kept. A "chain" is given an ancestor, and arrives as the nodes from there down, which it moves.
---@field solve? function # Is given a pose, { position, rotation, scale, time, rest } in world space, and the parameters' values in this frame. It returns the pose.
---@field start? function # Is given the first pose and the parameters, and returns a new table as the state.
---@field step? function # In place of `solve`: is given the state, the pose, the parameters and the seconds that have passed, and returns the pose. It runs 240 times a second, in order.
---@field settle? boolean # Whether it is stepped in the first pose until it comes to rest. Default: false.

---@class rig.define_curve.definition
---@field doc? string # What it does, for `rigbake describe`. Default: "".
---@field params? any # By name, each { type, default, optional, min, max, doc }. One with no default is required, unless it is `optional`. A type is "integer", "boolean", "string" or "axis"; or "number", "vector" (or "point"), "rotation" or "color".
---@field at function # Is given two keys or more, each { time, value }, a time from the first to the last, and the parameters, which are constants. It returns the value.

---@class rig.define_ease.definition
---@field doc? string # What it does, for `rigbake describe`. Default: "".
---@field params? any # By name, each { type, default, optional, min, max, doc }. One with no default is required, unless it is `optional`. A type is "integer", "boolean", "string" or "axis"; or "number", "vector" (or "point"), "rotation" or "color".
---@field ease function # Is given a number from 0 to 1 and the parameters, which are constants, and returns a number.

---@class rig.image.morph.options
---@field method? "dissolve"|"lattice"|"mesh"|"lines" # By default "lines", or "dissolve" when there is no `from` or `to`. A dissolve ignores both.
---@field ease? EaseLike # How the shape goes from `from` to `to`. Linear by default.
---@field color_ease? EaseLike # How the colour goes from `a` to `b`. By default, as `ease`.
---@field from? any # Features of `a`: a list of lines, each two points, or a grid's rows from the top, each a list of points. A point is { x, y }, 0..1 from the image's top left. A curve or a function of seconds may stand for any part. A grid is even by default.
---@field to? any # Where the same features end up, in the same form.
---@field frames? integer # By default 30. Together they may hold 100 million pixels.
---@field duration? number # Seconds: `frames` divided by `fps`.
---@field fps? number # Frames in a second. By default 30.
---@field size? (integer)[] # A frame's width and height in pixels; by default those of `a`. Images are fitted, keeping their aspect.
---@field loop? boolean # Whether, as a texture, it repeats in a longer clip or holds its last frame. Default: true.

---@class rig.image.warp.options
---@field method? "lattice"|"mesh"|"lines" # By default "lines".
---@field ease? EaseLike # How the shape goes from `from` to `to`. By default it is linear, but keyed points apply in full from the first frame.
---@field from? any # Features of `a`: a list of lines, each two points, or a grid's rows from the top, each a list of points. A point is { x, y }, 0..1 from the image's top left. A curve or a function of seconds may stand for any part. A grid is even by default.
---@field to? any # Where the same features end up, in the same form.
---@field frames? integer # By default 30. Together they may hold 100 million pixels.
---@field duration? number # Seconds: `frames` divided by `fps`.
---@field fps? number # Frames in a second. By default 30.
---@field size? (integer)[] # A frame's width and height in pixels; by default those of `a`. Images are fitted, keeping their aspect.
---@field loop? boolean # Whether, as a texture, it repeats in a longer clip or holds its last frame. Default: true.

---@class rig.shapes.box.options
---@field size? number|(number)[] # Along x, y and z. Default: 1.
---@field cells? integer|(integer)[] # Along each axis. Default: 1.

---@class rig.shapes.sphere.options
---@field radius? number # Default: 0.5.
---@field around? integer # Cells round the y axis. Default: 32.
---@field along? integer # Cells from pole to pole. Default: 16.

---@class rig.shapes.cylinder.options
---@field radius? number # Default: 0.5.
---@field height? number # Default: 1.
---@field around? integer # Cells round it. Default: 32.
---@field along? integer # Cells up it. Default: 1.
---@field caps? boolean # Whether to close its ends. Default: true.

---@class rig.shapes.torus.options
---@field radius? number # To the middle of the tube. Default: 0.5.
---@field tube_radius? number # Default: 0.15.
---@field around? integer # Cells round the tube. Default: 16.
---@field along? integer # Cells along the tube. Default: 48.

---@class rig.shapes.grid.options
---@field size? number|(number)[] # Along x and z. Default: 1.
---@field cells? integer|(integer)[] # Along each axis. Default: 10.

return rig
