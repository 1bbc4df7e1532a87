-- A rig with as many controls as a film character's: limbs of ten joints, each joint turned by several keyed avars.
-- Size it with --set avars=N, joints=N, constraints=N and frames=N.
local rig = require("rigbake")

local avar_count, joint_count = rig.args.avars or 712, rig.args.joints or 200
local constraint_count, frames = rig.args.constraints or 100, rig.args.frames or 120
local LIMB = 10

local scene = rig.scene()
local clip = scene:add_clip("Act", { duration = frames / 30, fps = 30 })

local root = scene:add_node("Root")
local joints, controls = {}, {}
for i = 1, joint_count do
  local turn = 2 * math.pi * i / joint_count
  local options = { parent = joints[i - 1], position = { 0, 0.1, 0.02 } }
  if i % LIMB == 1 then
    options = { parent = root, position = { math.cos(turn), 0, math.sin(turn) } }
  end
  joints[i], controls[i] = scene:add_joint("joint_" .. i, options), {}
end

for i = 1, avar_count do
  local avar, keys = scene:add_avar("avar_" .. i), {}
  for second = 0, math.ceil(frames / 30) do
    keys[second + 1] = { second, 8 * math.sin(i + second * (1 + i % 7 / 5)) }
  end
  clip:key(avar, keys, { curve = "catmull_rom" })
  table.insert(controls[(i - 1) % joint_count + 1], avar)
end

local function turn_by(x, y, z, more)
  return rig.euler((x or 0) + (more or 0), y or 0, z or 0)
end
for i, joint in ipairs(joints) do
  scene:drive(joint.rotation, rig.driver(controls[i], turn_by))
end

-- Each limb takes these in turn, from its base up.
local constrainers = {
  function(base)
    joints[base + 2]:constrain("limit_rotation", { swing = 8, space = "local" })
  end,
  function(base)
    joints[base + 4]:constrain("copy_rotation", { target = joints[base + 1], weight = 0.5 })
  end,
  function(base)
    joints[base + 6]:constrain("aim", { target = root, axis = "+z", up = "+y", weight = 0.2 })
  end,
  function(base)
    local goal = scene:add_locator("goal_" .. base, { parent = joints[base + 6], position = { 0, 0.25, 0.1 } })
    joints[base + 9]:constrain("two_bone_ik", { target = goal })
  end,
  function(base)
    joints[base + 10]:constrain("copy_rotation", { target = root })
  end,
}
local limbs = math.floor(joint_count / LIMB)
assert(constraint_count <= limbs * #constrainers, "there may be five constraints for every ten joints")
for i = 0, constraint_count - 1 do
  constrainers[math.floor(i / limbs) + 1](i % limbs * LIMB)
end

return scene
