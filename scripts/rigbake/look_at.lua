-- The "look_at" constraint. It comes with Rigbake, and uses nothing that your own plugins cannot.
local rig = require("rigbake")
local vec3 = rig.vec3

-- Turning the spine moves the head, which changes the way to the target. This many passes leave no visible error.
local PASSES = 4
-- Beyond this many degrees to one side, and its limit, the head starts to turn back to the front.
local GIVE_UP = 120
-- Nearer than this sine to straight up or down, a direction has no heading worth following.
local STEEP = 0.15

local function smoothstep(t)
  t = math.max(0, math.min(1, t))
  return t * t * (3 - 2 * t)
end

local function signs(scale)
  return vec3(scale.x < 0 and -1 or 1, scale.y < 0 and -1 or 1, scale.z < 0 and -1 or 1)
end

-- The degrees about `up`, and then toward it, that take one unit direction to another, within the limits.
local function yaw_and_pitch(from, to, up, params)
  local level_from, level_to = from - up * from:dot(up), to - up * to:dot(up)
  local yaw = math.deg(math.atan2(level_from:cross(level_to):dot(up), level_from:dot(level_to)))
  local pitch = math.atan2(to:dot(up), level_to:length()) - math.atan2(from:dot(up), level_from:length())
  -- Fading out behind the head and above it keeps the look from snapping across when the target passes there.
  local give_up = math.max(GIVE_UP, params.limit)
  local fade = give_up < 180 and smoothstep((180 - math.abs(yaw)) / (180 - give_up)) or 1
  fade = fade * smoothstep(math.min(level_from:length(), level_to:length()) / STEEP)
  return fade * math.max(-params.limit, math.min(params.limit, yaw)),
    math.max(-params.pitch_limit, math.min(params.pitch_limit, math.deg(pitch)))
end

rig.define_constraint("look_at", {
  doc = "Turns a head toward a target, with the turn spread evenly from `root` up to it. The head stays level and "
    .. "within its limits, and turns back to the front when the target goes behind it.",
  params = {
    target = { type = "point", doc = "The point to look at, in world space." },
    root = { type = "chain", optional = true, doc = "The first joint to turn. Without it, the head turns alone." },
    axis = { type = "axis", optional = true, doc = "The head's own forward axis. By default, what faces +z at rest." },
    world_up = { type = "vector", default = "+y", doc = "A direction in world space." },
    limit = { type = "number", default = 80, min = 0, max = 180, doc = "The most degrees to either side." },
    pitch_limit = { type = "number", default = 60, min = 0, max = 180, doc = "The most degrees up or down." },
  },
  solve = function(pose, params)
    local joints, up = params.root or { pose }, params.world_up:normalize()
    local axis = params.axis or (pose.rest.rotation:inverse() * vec3(0, 0, 1)) * signs(pose.rest.scale)
    local forward = pose.rotation * (axis * signs(pose.scale))
    local side = forward:cross(up)
    if side:length() < 1e-6 then
      return pose
    end
    local function turn(yaw, pitch, fraction)
      return rig.axis_angle(up, yaw * fraction) * rig.axis_angle(side, pitch * fraction)
    end

    local head, yaw, pitch = pose.position, 0, 0
    for _ = 1, #joints > 1 and PASSES or 1 do
      if params.target:distance(head) > 0 then
        yaw, pitch = yaw_and_pitch(forward, (params.target - head):normalize(), up, params)
      end
      head = joints[1].position
      for i = 1, #joints - 1 do
        head = head + turn(yaw, pitch, i / #joints) * (joints[i + 1].position - joints[i].position)
      end
    end
    for i, joint in ipairs(joints) do
      joint.rotation = turn(yaw, pitch, i / #joints) * joint.rotation
    end
    return pose
  end,
})

return true
