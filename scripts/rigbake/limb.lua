-- An arm or a leg: IK toward a control at its end, a pole that swings the elbow or knee, and a blend to FK.
local rig = require("rigbake")
local control = require("rigbake.control")

rig.define_constraint("swivel", {
  doc = "Turns a limb about the line from its root to its tip, by as much as a pole has moved round that line.",
  params = {
    root = { type = "chain", doc = "The shoulder or hip." },
    pole = { type = "vector", doc = "In world space." },
    home = { type = "vector", doc = "Where the pole is when it turns nothing." },
  },
  solve = function(pose, params)
    local root = params.root[1]
    if params.pole ~= params.home then
      local axis = (pose.position - root.position):normalize()
      local from, to = axis:cross(params.home - root.position), axis:cross(params.pole - root.position)
      local turn = math.deg(math.atan2(from:cross(to):dot(axis), from:dot(to)))
      root.rotation = axis:length() > 0 and rig.axis_angle(axis, turn) * root.rotation or root.rotation
    end
    return pose
  end,
})

local limb = {}

-- `joints` are the hip, knee and ankle, or the shoulder, elbow and wrist. Options:
--   names    { tip, pole, ik }: of the two controls and of the avar
--   bend     the way that the elbow or knee points at rest, in the world
--   root     the control that carries it
--   refine   a function that is given the tip's goal, and returns another, as a foot does for its roll
-- Returns { tip, pole, ik }. At an `ik` of 0 the limb plays its clip and its joints' own keys.
function limb.add(scene, joints, options)
  local upper, lower, tip = joints[1], joints[2], joints[3]
  local names, middle = options.names, lower.rest.world_position
  local length = middle:distance(upper.rest.world_position) + middle:distance(tip.rest.world_position)
  local node, goal = control.riding(scene, names.tip, tip, { root = options.root, shape = "box", size = 0.13 * length })
  goal = options.refine and options.refine(goal) or goal

  -- The pole rides on the upper bone, so it stays ahead of the elbow or knee in any clip.
  local marker = control.helper(scene, names.pole .. " marker", {
    parent = upper,
    position = upper:to_local(middle + options.bend * length),
  })
  local pole = control.riding(scene, names.pole, marker, {
    root = options.root, shape = "diamond", size = 0.07 * length,
  })

  local ik = scene:add_avar(names.ik, { default = 1, min = 0, max = 1 })
  tip:constrain("two_bone_ik", { root = upper, middle = lower, target = goal, weight = ik })
  tip:constrain("swivel", { root = upper, pole = pole, home = pole.parent, weight = ik })
  tip:constrain("copy_rotation", { target = goal, weight = ik })
  return { tip = node, pole = pole, ik = ik }
end

return limb
