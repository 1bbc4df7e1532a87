-- A fox cub for the examples to load: 1.6 tall, facing +z, with its left side at +x.
-- rigbake bake assets/character.lua -o assets/character.glb
local rig = require("rigbake")
local skin_over = require("blob")
local vec3, sin, cos, pi = rig.vec3, math.sin, math.cos, math.pi
local scene = rig.scene()

-- The skeleton. Places are in the world, and no joint is turned at rest.
local joint, at, body_joints, envelopes, limbs = {}, {}, {}, {}, {}
local function add_joint(name, parent, place, radius, falloff)
  joint[name] = scene:add_joint(name, { parent = joint[parent], position = place - (at[parent] or vec3(0, 0, 0)) })
  at[name] = place
  table.insert(body_joints, joint[name])
  table.insert(envelopes, { joint[name], radius = radius, falloff = falloff })
end
local function flesh(from, to, from_radius, to_radius, blend)
  table.insert(limbs, { from = from, to = to, from_radius = from_radius, to_radius = to_radius, blend = blend })
end

add_joint("hips", nil, vec3(0, 0.6, 0), 0.06, 0.19)
add_joint("spine", "hips", vec3(0, 0.74, 0), 0.1, 0.15)
add_joint("chest", "spine", vec3(0, 0.9, 0), 0.06, 0.16)
add_joint("neck", "chest", vec3(0, 1.04, 0), 0.06, 0.08)
add_joint("head", "neck", vec3(0, 1.13, 0), 0.04, 0.07)
flesh(vec3(0, 0.68, 0), vec3(0, 0.92, 0), 0.18, 0.13, 0.01)
flesh(at.neck, at.head, 0.075, 0.07, 0.04)

local sides = { left = 1, right = -1 }
for _, side in ipairs { "left", "right" } do
  local function place(x, y, z) return vec3(sides[side] * x, y, z) end
  local arm, forearm, hand = "upper_arm_" .. side, "forearm_" .. side, "hand_" .. side
  add_joint(arm, "chest", place(0.15, 0.96, 0), 0.03, 0.09)
  add_joint(forearm, arm, place(0.3, 0.83, -0.025), 0.03, 0.08)
  add_joint(hand, forearm, place(0.42, 0.7, 0.02), 0.06, 0.06)
  flesh(at[arm], at[forearm], 0.06, 0.05, 0.04)
  flesh(at[forearm], at[hand], 0.05, 0.047, 0.005)
  flesh(place(0.445, 0.67, 0.03), place(0.46, 0.65, 0.035), 0.064, 0.062, 0.03)

  local thigh, shin, foot = "thigh_" .. side, "shin_" .. side, "foot_" .. side
  add_joint(thigh, "hips", place(0.115, 0.56, 0), 0.05, 0.1)
  add_joint(shin, thigh, place(0.115, 0.33, 0.04), 0.04, 0.07)
  add_joint(foot, shin, place(0.115, 0.1, 0), 0.06, 0.06)
  add_joint("toe_" .. side, foot, place(0.125, 0.05, 0.12), 0.04, 0.06)
  flesh(at[thigh], at[shin], 0.09, 0.064, 0.04)
  flesh(at[shin], at[foot], 0.064, 0.054, 0.005)
  flesh(place(0.115, 0.062, 0), place(0.125, 0.068, 0.11), 0.06, 0.068, 0.03)
end

add_joint("tail_1", "hips", vec3(0, 0.6, -0.16), 0.03, 0.08)
add_joint("tail_2", "tail_1", vec3(0, 0.58, -0.3), 0.04, 0.13)
add_joint("tail_3", "tail_2", vec3(0, 0.62, -0.44), 0.05, 0.15)
add_joint("tail_4", "tail_3", vec3(0, 0.72, -0.55), 0.08, 0.15)
flesh(at.tail_1, at.tail_2, 0.045, 0.075, 0.03)
flesh(at.tail_2, at.tail_3, 0.075, 0.105, 0.005)
flesh(at.tail_3, at.tail_4, 0.105, 0.092, 0.005)

-- The meshes.
local function egg(position, scale, around, rotation)
  local ball = rig.shapes.sphere { radius = 1, around = around, along = math.ceil(around * 0.6) }
  return ball:transformed { position = position, scale = scale, rotation = rotation }
end
local function cone(position, scale, rotation)
  local corners = { { 1, 0, 1 }, { 1, 0, -1 }, { -1, 0, -1 }, { -1, 0, 1 }, { 0, 1, 0 } }
  local faces = { { 1, 2, 5 }, { 2, 3, 5 }, { 3, 4, 5 }, { 4, 1, 5 }, { 1, 4, 3 }, { 1, 3, 2 } }
  local pyramid = rig.scene():add_mesh("Pyramid", rig.shape { positions = corners, triangles = faces })
  local rounded = pyramid:subdivide { levels = 2, smooth = true }.shape
  return rounded:transformed { position = position, scale = scale, rotation = rotation }
end
local function pair(shape)
  return rig.shapes.merge { shape, shape:transformed { scale = { -1, 1, 1 } } }
end
local function add_mesh(name, material, joints, options, shapes)
  scene:add_mesh(name, rig.shapes.merge(shapes), { material = material }):bind(joints, options)
end

local fur = scene:add_material("Fur", { base_color = "#ec8138", roughness = 0.85 })
local cream = scene:add_material("Cream", { base_color = "#fff1dc", roughness = 0.85 })
local dark = scene:add_material("Dark", { base_color = "#2b1d1c", roughness = 0.25 })
local wool = scene:add_material("Wool", { base_color = "#2a9d9a", roughness = 0.95 })
local soft, ear_tilt = { envelopes = envelopes }, rig.euler(0, 0, -22)

add_mesh("Body", fur, body_joints, soft, { skin_over(limbs, 0.041) })
add_mesh("Markings", cream, body_joints, soft, {
  egg({ 0, 0.745, 0.085 }, { 0.125, 0.175, 0.11 }, 14, rig.euler(-10, 0, 0)),
  cone({ 0, 0.7, -0.535 }, { 0.15, 0.42, 0.15 }, rig.euler(-38, 0, 0)),
})
add_mesh("Scarf", wool, { joint.chest }, {}, {
  rig.shapes.torus { radius = 0.1, tube_radius = 0.042, around = 7, along = 14 }
    :transformed { position = { 0, 1.045, 0.005 }, rotation = rig.euler(8, 0, 0) },
  egg({ 0.065, 0.955, 0.13 }, { 0.038, 0.085, 0.02 }, 8, rig.euler(-15, 20, 15)),
})
add_mesh("Head", fur, { joint.head }, {}, {
  egg({ 0, 1.27, 0.01 }, { 0.25, 0.205, 0.215 }, 22),
  pair(cone({ 0.135, 1.385, 0 }, { 0.135, 0.42, 0.07 }, ear_tilt)),
})
add_mesh("Face", cream, { joint.head }, {}, {
  egg({ 0, 1.2, 0.175 }, { 0.11, 0.072, 0.105 }, 14),
  pair(cone({ 0.146, 1.412, 0.03 }, { 0.08, 0.29, 0.035 }, ear_tilt)),
  pair(egg({ 0.105, 1.325, 0.217 }, 0.011, 5)),
})
add_mesh("Eyes", dark, { joint.head }, {}, {
  pair(egg({ 0.098, 1.305, 0.195 }, { 0.032, 0.045, 0.024 }, 10, rig.euler(-8, 22, 0))),
  egg({ 0, 1.228, 0.272 }, { 0.033, 0.023, 0.022 }, 8),
})

-- The clips.
local function wave(clip, middle, size, delay, cycles)
  local duration = clip.duration
  return function(time) return middle + size * cos(2 * pi * (cycles or 1) * (time / duration - delay)) end
end

-- Degrees about x from straight down to a direction in the plane of a leg.
local function pitch(direction) return math.deg(math.atan2(-direction.z, -direction.y)) end

-- Drives a leg so that its ankle is at `step(time)`, which also gives the pitch of the foot.
local function drive_leg(clip, side, hip_height, step)
  local hip, knee, ankle = at["thigh_" .. side], at["shin_" .. side], at["foot_" .. side]
  local upper, lower = hip:distance(knee), knee:distance(ankle)
  local function angles(time)
    local lift, forward, toe = step(time)
    local reach = ankle + vec3(0, lift + at.hips.y - hip_height(time), forward) - hip
    local length = reach:length()
    local function corner(near, far)
      return math.deg(math.acos(math.min(1, (near ^ 2 + length ^ 2 - far ^ 2) / (2 * near * length))))
    end
    local thigh = pitch(reach) - corner(upper, lower) - pitch(knee - hip)
    local shin = pitch(reach) + corner(lower, upper) - pitch(ankle - knee)
    return { thigh = thigh, shin = shin - thigh, foot = toe - shin }
  end
  for _, part in ipairs { "thigh", "shin", "foot" } do
    clip:drive(joint[part .. "_" .. side].euler.x, function(time) return angles(time)[part] end)
  end
end

local function wag(clip, size)
  for link = 1, 4 do clip:drive(joint["tail_" .. link].euler.y, wave(clip, 0, size, 0.11 * link)) end
end

local idle = scene:add_clip("Idle", { duration = 3, fps = 30, loop = true })
local breath = wave(idle, 0.592, 0.006, 0)
idle:drive(joint.hips.position.y, breath)
idle:drive(joint.chest.euler.x, wave(idle, 0, -2, 0.05))
idle:drive(joint.neck.euler.y, wave(idle, 0, 7, 0.25))
idle:drive(joint.head.euler.z, wave(idle, 0, 4, 0.35))
wag(idle, 10)

local walk = scene:add_clip("Walk", { duration = 1, fps = 30, loop = true })
local bob = wave(walk, 0.575, 0.014, 0.3, 2)
walk:drive(joint.hips.position.y, bob)
walk:drive(joint.spine.euler.x, wave(walk, 4, 1, 0.1, 2))
walk:drive(joint.spine.euler.z, wave(walk, 0, -2, 0.3))
walk:drive(joint.chest.euler.y, wave(walk, 0, 7, 0))
walk:drive(joint.neck.euler.y, wave(walk, 0, -6, 0))
walk:drive(joint.head.euler.x, wave(walk, -3, 2, 0.15, 2))
wag(walk, 11)

-- A planted foot slides back at 0.5 units a second, which is the speed to move the character at.
local SPEED, PLANTED = 0.5, 0.6
local function stride(phase)
  local front = SPEED * PLANTED / 2
  if phase < PLANTED then return 0, front - SPEED * phase, 0 end
  local swing = (phase - PLANTED) / (1 - PLANTED)
  local arch = sin(pi * swing) ^ 2
  local forward = front - SPEED * phase + SPEED * swing ^ 2 * (3 - 2 * swing)
  return 0.075 * arch, forward, 30 * arch * cos(pi * swing)
end

for _, side in ipairs { "left", "right" } do
  local sign, arm, forearm = sides[side], joint["upper_arm_" .. side], joint["forearm_" .. side]
  local delay = (1 - sign) / 4
  drive_leg(idle, side, breath, function() return 0, 0, 0 end)
  idle:drive(arm.euler.z, wave(idle, -17 * sign, 2 * sign, 0.1))
  drive_leg(walk, side, bob, function(time) return stride((time + delay) % 1) end)
  walk:drive(arm.euler.z, -15 * sign)
  walk:drive(arm.euler.x, wave(walk, 0, 24, delay))
  walk:drive(forearm.euler.x, wave(walk, -14, 12, delay + 0.08))
end

return scene
