-- What a biped and a quadruped share: a root, hips, a spine and a neck.
local rig = require("rigbake")
local control = require("rigbake.control")
local spine = require("rigbake.spine")

local body = {}

-- `joints` has `hips` and may have `chest` and `head`. Options: prefix, for the names; floor; size, which is about the
-- trunk's width; axis, along the trunk; and spare, which has for `chest` or `head` a limb that it must not carry.
-- Returns { root, hips, chest, head }.
function body.add(scene, joints, options)
  local parts, prefix, size = {}, options.prefix, options.size
  local hips = joints.hips.rest.world_position
  parts.root = control.root(scene, prefix .. "root", rig.vec3(hips.x, options.floor, hips.z), 2 * size)
  local function look(shape, factor)
    return { root = parts.root, shape = shape, size = factor * size, axis = options.axis }
  end

  local goal
  parts.hips, goal = control.riding(scene, prefix .. "hips", joints.hips, look("circle", 1.2))
  control.follow(joints.hips, goal)

  local above = joints.hips
  for _, role in ipairs { "chest", "head" } do
    local chain = joints[role] and control.chain(above, joints[role])
    -- A 3ds Max biped hangs its thighs from the spine and its arms from the neck, so the bend starts above those.
    local limb = options.spare and options.spare[role]
    while limb and chain and chain[3] and control.chain(chain[2], limb) do table.remove(chain, 1) end
    if chain and chain[2] then
      local circle = look("circle", role == "head" and 0.7 or 1)
      parts[role] = spine.add(scene, prefix .. role, chain[2], joints[role], circle)
      above = joints[role]
    else
      rig.note(string.format("the rig has no %s control, since no joint was found for it", role))
    end
  end
  return parts
end

-- Copies a limb's controls and avars into `parts`, under their names.
function body.keep(parts, limb, names)
  for part, name in pairs(names) do parts[name] = limb[part] end
end

-- The options of a whole rig. An unknown one is an error on the line that gave it.
function body.options(options)
  for name in pairs(options or {}) do
    if name ~= "joints" and name ~= "prefix" then
      error(string.format("unknown option %q. The choices are joints and prefix", tostring(name)), 3)
    end
  end
  return options or {}
end

function body.prefixed(prefix, names)
  local full = {}
  for part, name in pairs(names) do full[part] = prefix .. name end
  return full
end

-- The lowest that the scene's joints get at rest, or 0 if they stand about on that.
function body.floor(joints)
  local lowest, highest = math.huge, -math.huge
  for _, joint in pairs(joints) do
    local height = joint.rest.world_position.y
    lowest, highest = math.min(lowest, height), math.max(highest, height)
  end
  return lowest >= 0 and lowest < 0.2 * highest and 0 or lowest
end

return body
