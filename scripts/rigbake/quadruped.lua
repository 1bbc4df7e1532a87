-- A control rig for an animal on four legs, over whatever clips it has. It finds the joints by the skeleton's shape:
--   local body = require("rigbake.quadruped").add(scene)
local rig = require("rigbake")
local body = require("rigbake.body")
local control = require("rigbake.control")
local foot = require("rigbake.foot")
local tail = require("rigbake.tail")

-- A paw is below this fraction of the skeleton's height, and its leg rises by at least as much.
local PAW_HEIGHT = 0.25
local UP = rig.vec3(0, 1, 0)

local quadruped = {}

local function at(joint) return joint.rest.world_position end

local function common_ancestor(a, b)
  while a and not control.chain(a, b) do a = a.parent end
  return a
end

local function called(joints, word)
  for _, joint in ipairs(joints) do
    if (joint.name or ""):lower():find(word) then return joint end
  end
end

-- The two neighbouring bones that drop the farthest, unlike a shoulder or a paw, and the joint after them.
local function longest_bones(chain)
  local best, most = nil, -math.huge
  for i = 1, #chain - 2 do
    local shorter = math.min(at(chain[i]).y - at(chain[i + 1]).y, at(chain[i + 1]).y - at(chain[i + 2]).y)
    if shorter > most then best, most = { chain[i], chain[i + 1], chain[i + 2], chain[i + 3] }, shorter end
  end
  return best
end

-- The joints from a low one up to the spine: for as long as they rise, and stay on its side of the body.
local function leg_above(paw, sideways, height)
  local chain = { paw }
  while chain[1].parent and sideways(chain[1].parent) * sideways(paw) > 0
    and math.abs(sideways(chain[1].parent)) > 0.01 * height do
    table.insert(chain, 1, chain[1].parent)
  end
  return #chain >= 3 and at(chain[1]).y - at(paw).y > PAW_HEIGHT * height and chain or nil
end

-- The legs by name, each as its chain of joints, and the way that the animal faces.
local function find_legs(joints, floor)
  local low, high = at(joints[1]), at(joints[1])
  for _, joint in ipairs(joints) do
    local p = at(joint)
    low = rig.vec3(math.min(low.x, p.x), floor, math.min(low.z, p.z))
    high = rig.vec3(math.max(high.x, p.x), math.max(high.y, p.y), math.max(high.z, p.z))
  end
  local middle, size, head = low:lerp(high, 0.5), high - low, called(joints, "head")
  local forward = size.x > size.z and rig.vec3(1, 0, 0) or rig.vec3(0, 0, 1)
  forward = head and (at(head) - middle):dot(forward) < 0 and -forward or forward
  local function sideways(joint) return (at(joint) - middle):dot(UP:cross(forward)) end

  local chains, back, front = {}, math.huge, -math.huge
  for _, joint in ipairs(joints) do
    local chain = at(joint).y < floor + PAW_HEIGHT * size.y and leg_above(joint, sideways, size.y)
    if chain then
      table.insert(chains, chain)
      back, front = math.min(back, at(chain[1]):dot(forward)), math.max(front, at(chain[1]):dot(forward))
    end
  end
  local legs = {}
  for _, chain in ipairs(chains) do
    local name = (sideways(chain[1]) > 0 and "left" or "right")
      .. (2 * at(chain[1]):dot(forward) > back + front and "_front" or "_back")
    if not legs[name] or #chain > #legs[name] then legs[name] = chain end
  end
  return legs, forward, size.y
end

-- Of the branches of `joint` that hold no leg, the top of the one that reaches farthest in a direction.
local function branch(joint, direction, legs, is_joint)
  local best, most = nil, 0
  for _, child in ipairs(joint.children) do
    local is_free = is_joint[child.index]
    for _, leg in pairs(legs) do is_free = is_free and not control.chain(child, leg[1]) end
    local reach = is_free and (at((tail.tip(child, is_joint))) - at(joint)):dot(direction) or 0
    if reach > most then best, most = child, reach end
  end
  return best
end

local function find_trunk(joints, legs, forward)
  local is_joint, found = {}, {}
  for _, joint in ipairs(joints) do is_joint[joint.index] = true end
  local function girdle(part)
    local left, right = legs["left" .. part], legs["right" .. part]
    return left and right and common_ancestor(left[1], right[1]) or (left or right or { {} })[1].parent
  end
  local pelvis = girdle("_back")
  found.chest = girdle("_front")
  found.hips = pelvis and found.chest and common_ancestor(pelvis, found.chest) or pelvis or found.chest
  if not found.hips then return found end
  local neck = found.chest and branch(found.chest, forward + UP, legs, is_joint)
  found.head = neck and (called(control.chain(neck, (tail.tip(neck, is_joint))), "head") or (tail.tip(neck, is_joint)))
  found.tail = branch(pelvis or found.hips, -forward, legs, is_joint) or branch(found.hips, -forward, legs, is_joint)
  return found
end

-- Options: prefix, for the names of the controls and avars; and joints, which go over those that are found: `hips`,
-- `chest`, `head`, the top of the `tail`, and `left_front`, `right_back` and so on, each { hip, knee, ankle, toes }.
-- Returns the controls and avars by name, and the `joints`.
function quadruped.add(scene, options)
  options = body.options(options)
  local all, prefix = scene:joints(), options.prefix or ""
  if #all == 0 then error("the scene has no joints to rig", 2) end
  local floor = body.floor(all)
  local legs, forward, height = find_legs(all, floor)
  local joints = find_trunk(all, legs, forward)
  for name, chain in pairs(legs) do joints[name] = longest_bones(chain) end
  for name, joint in pairs(options.joints or {}) do joints[name] = joint or nil end
  if not joints.hips then
    error("no legs were found. Name the joints, as in "
      .. "{ joints = { hips = hips, left_back = { thigh, shin, paw } } }", 2)
  end

  local parts = body.add(scene, joints, { prefix = prefix, floor = floor, size = 0.25 * height, axis = forward })
  parts.joints = joints
  if joints.tail then
    parts.tail = tail.add(scene, prefix .. "tail", joints.tail, { root = parts.root, size = 0.06 * height })
  end
  for _, name in ipairs { "left_front", "right_front", "left_back", "right_back" } do
    local leg = joints[name]
    if leg then
      local names = body.prefixed(name, { tip = "_foot", pole = "_knee", ik = "_leg_ik", roll = "_foot_roll" })
      local is_bent_back = (at(leg[2]) - at(leg[1]):lerp(at(leg[3]), 0.5)):dot(forward) < 0
      body.keep(parts, foot.add(scene, leg, {
        names = body.prefixed(prefix, names), bend = is_bent_back and -forward or forward,
        root = parts.root, forward = forward, floor = floor,
      }), names)
    else
      rig.note(string.format("the rig has no %s leg, since no joints were found for it", (name:gsub("_", " "))))
    end
  end
  return parts
end

return quadruped
