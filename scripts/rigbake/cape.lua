-- A cloth cape for a humanoid that was modelled without one, cut to fit its back:
--   require("rigbake.cape").add(scene)
local rig = require("rigbake")

local cape = {}

local UP = rig.vec3(0, 1, 0)
-- Cells of the mesh: enough to show the folds that the cloth's joints can make.
local ACROSS, DOWN = 8, 12
-- The cape clears the back by this fraction of its length.
local GAP = 0.02
-- Shoulders this high are a person's in metres. Gravity is scaled from it, so that any unit will do.
local SHOULDER_HEIGHT = 1.45
local OWN_OPTIONS = { name = true, color = true, length = true, width = true }

local function role(joints, name)
  return joints[name] or error(string.format(
    "a cape hangs from the shoulders, but no joint was found for %s; name it with scene:humanoid({ %s = ... })",
    name, name), 3)
end

local function size(options, name, default)
  local value = options[name] or default
  if type(value) ~= "number" or value <= 0 then error(string.format("a cape's %s must be above 0", name), 3) end
  return value
end

-- How far the capsules reach behind `point`, at its height.
local function depth_behind(capsules, point, back)
  local depth = 0
  for _, solid in ipairs(capsules) do
    local from, to = solid.capsule[1].rest.world_position, solid.capsule[2].rest.world_position
    for step = 0, DOWN do
      local offset = from:lerp(to, step / DOWN) - point
      local height, sideways = offset.y, offset:dot(UP:cross(back))
      local squared = solid.radius ^ 2 - height ^ 2 - sideways ^ 2
      if squared > 0 then depth = math.max(depth, offset:dot(back) + math.sqrt(squared)) end
    end
  end
  return depth
end

-- Options: name; color; length, which by default reaches the knees; width, at the hem; and those of node:add_cloth.
-- Returns the cape's mesh.
function cape.add(scene, options)
  options = options or {}
  local joints = scene:humanoid()
  local left = role(joints, "left_upper_arm").rest.world_position
  local right = role(joints, "right_upper_arm").rest.world_position
  local hips = role(joints, "hips")
  local chest = joints.upper_chest or joints.chest or joints.spine or hips
  local span, middle = left:distance(right), left:lerp(right, 0.5)
  local back = UP:cross(left - right):normalize()
  local top, across = middle + UP * (0.15 * span), back:cross(UP)
  local length = size(options, "length", top.y - (joints.left_lower_leg or hips).rest.world_position.y)
  local width = size(options, "width", 1.8 * span)
  local capsules = scene:fit_colliders()

  -- Each column falls straight from the farthest that the body reaches above it.
  local positions, triangles, depths = {}, {}, {}
  for row = 0, DOWN do
    local v = row / DOWN
    for column = 0, ACROSS do
      local point = top - UP * (length * v) + across * ((column / ACROSS - 0.5) * (0.7 * span * (1 - v) + width * v))
      depths[column] = math.max(depths[column] or 0, depth_behind(capsules, point, back))
      table.insert(positions, point)
    end
    local deepest = math.max(depths[0], table.unpack(depths))
    for column = 0, ACROSS do
      -- The sides curve toward the body, but less than it does, so that the sheet stays smooth.
      local rounded = deepest * (1 - 0.25 * (2 * column / ACROSS - 1) ^ 2)
      local index = row * (ACROSS + 1) + column + 1
      positions[index] = chest:to_local(positions[index] + back * (math.max(rounded, depths[column]) + GAP * length))
      if row > 0 and column > 0 then
        table.insert(triangles, { index, index - 1, index - ACROSS - 2 })
        table.insert(triangles, { index, index - ACROSS - 2, index - ACROSS - 1 })
      end
    end
  end
  local mesh = scene:add_mesh(options.name or "Cape", rig.shape { positions = positions, triangles = triangles }, {
    parent = chest,
    material = { base_color = options.color or "#b8323c", roughness = 0.9, double_sided = true },
  })

  local collar = chest:to_local(top)
  local half_row = chest:to_local(top - UP * (0.5 * length / DOWN)) - collar
  local floor = (joints.left_foot or hips).rest.world_position.y
  local cloth = {
    pin = function(position) return (position - collar):dot(half_row) < half_row:dot(half_row) and 1 or 0 end,
    colliders = capsules,
    gravity = { 0, -9.81 * (top.y - floor) / SHOULDER_HEIGHT, 0 },
  }
  for key, value in pairs(options) do
    if not OWN_OPTIONS[key] then cloth[key] = value end
  end
  return mesh:add_cloth(cloth)
end

return cape
