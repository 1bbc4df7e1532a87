-- A control rig for a humanoid, over whatever clips it has:
--   local body = require("rigbake.biped").add(scene)
local rig = require("rigbake")
local body = require("rigbake.body")
local control = require("rigbake.control")
local foot = require("rigbake.foot")
local limb = require("rigbake.limb")

local biped = {}

-- The way that it faces, from where its left and right are.
local function facing(joints)
  for _, part in ipairs { "upper_leg", "upper_arm" } do
    local left, right = joints["left_" .. part], joints["right_" .. part]
    local forward = left and right and (left.rest.world_position - right.rest.world_position):cross(rig.vec3(0, 1, 0))
    if forward and forward:length() > 0 then return forward:normalize() end
  end
  return rig.vec3(0, 0, 1)
end

-- The joints of one limb, or nil and a note.
local function limb_joints(joints, side, kind, roles)
  local found = {}
  for i, role in ipairs(roles) do
    found[i] = joints[side .. "_" .. role]
    if not found[i] and i <= 3 then
      rig.note(string.format("the rig has no %s %s, since no joint was found for %s_%s", side, kind, side, role))
      return nil
    end
    -- Some game skeletons hang their feet or hands from the root, where IK on the limb cannot move them.
    if i > 1 and i <= 3 and not control.chain(found[i - 1], found[i]) then
      rig.note(string.format("the rig has no %s %s, since its %s_%s does not hang from its %s_%s",
        side, kind, side, role, side, roles[i - 1]))
      return nil
    end
  end
  return found
end

-- Options: joints, which go over those that scene:humanoid finds; and prefix, for the names of the controls and avars.
-- Returns the controls and avars by name, and the `joints`.
function biped.add(scene, options)
  options = body.options(options)
  local joints, prefix = scene:humanoid(options.joints), options.prefix or ""
  local forward, floor = facing(joints), body.floor(joints)
  local chest = joints.upper_chest or joints.chest or joints.spine
  local top = (joints.head or chest or joints.hips).rest.world_position
  local parts = body.add(scene, { hips = joints.hips, chest = chest, head = joints.head }, {
    prefix = prefix, floor = floor, size = math.max(0.18 * (top.y - floor), 1e-3), axis = "+y",
    spare = {
      chest = joints.left_upper_leg or joints.right_upper_leg,
      head = joints.left_upper_arm or joints.right_upper_arm,
    },
  })
  parts.joints = joints

  for _, side in ipairs { "left", "right" } do
    local arm = limb_joints(joints, side, "arm", { "upper_arm", "lower_arm", "hand" })
    if arm then
      local names = body.prefixed(side, { tip = "_hand", pole = "_elbow", ik = "_arm_ik" })
      body.keep(parts, limb.add(scene, arm, {
        names = body.prefixed(prefix, names), bend = -forward, root = parts.root,
      }), names)
    end
    local leg = limb_joints(joints, side, "leg", { "upper_leg", "lower_leg", "foot", "toes" })
    if leg then
      local names = body.prefixed(side, { tip = "_foot", pole = "_knee", ik = "_leg_ik", roll = "_foot_roll" })
      body.keep(parts, foot.add(scene, leg, {
        names = body.prefixed(prefix, names), bend = forward, root = parts.root, forward = forward, floor = floor,
      }), names)
    end
  end
  return parts
end

return biped
