-- A chain that bends evenly toward a control at its tip: a spine, a neck or a tail.
local rig = require("rigbake")
local control = require("rigbake.control")
local NO_TURN = rig.quat(0, 0, 0, 1)

-- Swinging a curved chain changes its reach, so it closes in over this many passes. It stretches for the rest.
local PASSES = 3

-- Where the tip would be, from the first joint, with a turn spread over the joints.
local function reach(bones, turn)
  local sum = rig.vec3(0, 0, 0)
  for i, bone in ipairs(bones) do
    sum = sum + NO_TURN:slerp(turn, i / (#bones + 1)) * bone
  end
  return sum
end

local function bend(joints, shift, turn)
  local bones, length = {}, 0
  for i = 1, #joints - 1 do
    bones[i] = joints[i + 1].position - joints[i].position
    length = length + bones[i]:length()
  end
  local goal = reach(bones, turn) + shift
  for i, bone in ipairs(bones) do
    bones[i] = NO_TURN:slerp(turn, i / #joints) * bone
  end
  -- A turn that is spread evenly moves the tip half as far as that of the first joint alone.
  local swing = NO_TURN
  for _ = 1, length > 0 and PASSES or 0 do
    local step = rig.rotation_between(reach(bones, swing), goal)
    swing = step * step * swing
  end
  local rest, position = goal - reach(bones, swing), joints[1].position
  for i, joint in ipairs(joints) do
    local own = bones[i] and NO_TURN:slerp(swing, i / #joints) or NO_TURN
    joint.rotation = own * NO_TURN:slerp(turn, i / #joints) * joint.rotation
    if shift:length() > 0 then
      joint.position = length > 0 and position or position + shift
    end
    if bones[i] and length > 0 then
      position = position + own * bones[i] + rest * (bones[i]:length() / length)
    end
  end
  return joints[1].position + (length > 0 and goal or rig.vec3(0, 0, 0))
end

rig.define_constraint("bend_chain", {
  doc = "Moves and turns the tip of a chain by offsets, and spreads both evenly from `root` down to it.",
  params = {
    root = { type = "chain", doc = "The first joint to bend." },
    shift = { type = "vector", default = { 0, 0, 0 }, doc = "How far the tip moves." },
    turn = { type = "rotation", default = NO_TURN, doc = "How it turns." },
    space = { type = "rotation", default = NO_TURN, doc = "The axes of both offsets; by default the world's." },
    ride = {
      type = "node", moves = true, optional = true, doc = "A locator to keep where the tip is before its shift.",
    },
  },
  solve = function(pose, params)
    local shift, tip = params.space * params.shift, pose.position
    if shift:length() > 0 or params.turn:angle_to(NO_TURN) > 0 then
      tip = bend(params.root, shift, params.space * params.turn * params.space:inverse())
    end
    if params.ride then
      params.ride.position = tip - shift
    end
    return pose
  end,
})

local spine = {}

-- Adds a control for the chain from `top` down to `tip`. Options are those of control.riding.
function spine.add(scene, name, top, tip, options)
  local node = control.riding(scene, name, tip, options or {})
  tip:constrain("bend_chain", {
    root = top,
    shift = node.position,
    turn = node.rotation,
    space = options and options.root and options.root.rotation,
    ride = node.parent,
  })
  return node
end

return spine
