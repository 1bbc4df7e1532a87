-- A leg whose foot rolls: up onto its ball for degrees above 0, and back onto its heel for those below.
local rig = require("rigbake")
local control = require("rigbake.control")
local limb = require("rigbake.limb")

-- The heel is this fraction of the foot's length behind the ankle.
local HEEL = 0.35

rig.define_constraint("keep_toes", {
  doc = "Takes a foot's roll back out of its toes, so that they stay flat.",
  params = {
    roll = { type = "number", doc = "Degrees. Only those above 0 count." },
    sole = { type = "rotation", doc = "In the world. The roll is about its x axis." },
    amount = { type = "number", default = 1, doc = "How much of the roll the foot has taken." },
  },
  solve = function(pose, params)
    local degrees = -params.amount * math.max(0, params.roll)
    pose.rotation = rig.axis_angle(params.sole * rig.vec3(1, 0, 0), degrees) * pose.rotation
    return pose
  end,
})

local foot = {}

-- `joints` are the hip, knee, ankle and, if it has them, toes. Options are those of limb.add, and:
--   names.roll   of the avar
--   forward      the way that the character faces
--   floor        its height at rest
-- Returns { tip, pole, ik, roll }.
function foot.add(scene, joints, options)
  local ankle, toes, name = joints[3].rest, joints[4], options.names.tip
  local height = ankle.world_position.y - options.floor
  local roll = scene:add_avar(options.names.roll, { default = 0, min = -90, max = 90 })
  -- The sole's axes are the character's: +z ahead and +y up.
  local facing = rig.euler(0, math.deg(math.atan2(options.forward.x, options.forward.z)), 0)
  local ball = toes and facing:inverse() * (toes.rest.world_position - ankle.world_position)
    or rig.vec3(0, -height, height)
  local heel = rig.vec3(0, -height, -HEEL * math.abs(ball.z))

  local function pivot(parent, part, position, range)
    local node = control.helper(scene, name .. " " .. part, { parent = parent, position = position })
    scene:drive(node.euler.x, roll)
    node:constrain("limit_rotation", { x = range })
    return node
  end
  local sole
  local function refine(goal)
    sole = control.helper(scene, name .. " sole", { parent = goal, rotation = ankle.world_rotation:inverse() * facing })
    -- Plain numbers are double precision, so these three offsets cancel exactly.
    local on_heel = pivot(sole, "heel", heel, { -90, 0 })
    local on_ball = pivot(on_heel, "ball", { ball.x - heel.x, ball.y - heel.y, ball.z - heel.z }, { 0, 90 })
    return control.helper(scene, name .. " rolled", {
      parent = on_ball, position = -ball, rotation = facing:inverse() * ankle.world_rotation,
    })
  end

  local parts = limb.add(scene, joints, {
    names = options.names, bend = options.bend, root = options.root, refine = refine,
  })
  if toes then
    -- A weight stops at 1, so this costs nothing until the foot rolls, and is whole after one degree.
    toes:constrain("keep_toes", { roll = roll, sole = sole.world_rotation, amount = parts.ik, weight = roll })
  end
  parts.roll = roll
  return parts
end

return foot
