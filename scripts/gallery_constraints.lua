-- In each booth a red leader makes the same move, and a grey follower answers it under one constraint.
local rig = require("rigbake")
local vec3 = rig.vec3

local scene = rig.scene()
local clip = scene:add_clip("Show", { duration = 3, loop = true })
local red, grey = scene:add_material("Red", { base_color = "#d6402f" }), scene:add_material("Grey")
local cube, booths = rig.shapes.box({ size = { 0.2, 0.3, 0.1 } }), 0

local function animate(node)
  local function phase(time)
    return 2 * math.pi * time / 3
  end
  clip:drive(node.position, function(time)
    return vec3(0.5 * math.sin(phase(time)), 0.8 + 0.4 * math.cos(phase(time)), 0)
  end)
  clip:drive(node.euler.y, function(time)
    return 80 * math.sin(phase(time))
  end)
  clip:drive(node.scale.y, function(time)
    return 1 + 0.5 * math.sin(phase(time))
  end)
  return node
end

-- Gives the booth, its leader and its centre on the floor.
local function add_booth(name)
  local center = vec3(1.6 * (booths % 5), 0, 1.8 * math.floor(booths / 5))
  booths = booths + 1
  local booth = scene:add_node(name, { position = center })
  return booth, animate(scene:add_mesh(name .. "_leader", cube, { parent = booth, material = red })), center
end

local function add_follower(name, parent, position)
  return scene:add_mesh(name .. "_follower", cube, { parent = parent, position = position, material = grey })
end

-- These followers would stand still.
for _, kind in ipairs({ "copy_position", "copy_rotation", "copy_scale", "stretch_to" }) do
  local booth, leader = add_booth(kind)
  local follower = add_follower(kind, booth, { 0, 0.15, 0.3 })
  local options = ({ copy_position = { axes = "x" }, stretch_to = { length = 0.4 } })[kind] or {}
  options.target = leader
  follower:constrain(kind, options)
end

-- These would make the leader's move, a little in front of it.
local function hinder(kind, options_at)
  local booth, _, center = add_booth(kind)
  local front = scene:add_node(kind .. "_front", { parent = booth, position = { 0, 0, 0.4 } })
  animate(add_follower(kind, front)):constrain(kind, options_at(center + vec3(0, 0.8, 0.4)))
end

local function fixed(options)
  return function()
    return options
  end
end

hinder("limit_position", fixed({ y = { max = 0.7 } }))
hinder("limit_rotation", fixed({ y = { -20, 20 } }))
hinder("limit_scale", fixed({ y = { max = 1 } }))
hinder("in_plane", fixed({ point = { 0, 0.3, 0 } }))
hinder("spring", fixed({ stiffness = 20, damping = 3 }))
hinder("limit_distance", function(middle)
  return { target = middle, max = 0.2 }
end)
hinder("collide", function(middle)
  return { colliders = { { sphere = middle + vec3(0, -0.7, 0), radius = 0.6 } } }
end)
hinder("clamp_to_path", function(middle)
  return { path = rig.path("linear", { middle - vec3(0.4, 0.4, 0), middle + vec3(0.4, 0.4, 0) }) }
end)
hinder("on_surface", function(middle)
  return { mesh = scene:add_mesh("Globe", rig.shapes.sphere({ radius = 0.2 }), { position = middle }) }
end)

-- Gives the first and last links of an upright chain.
local function add_links(name, booth)
  local root = add_follower(name .. 1, booth, { 0, 0.15, 0.4 })
  local tip = root
  for link = 2, 4 do
    tip = add_follower(name .. link, tip, { 0, 0.33, 0 })
  end
  return root, tip
end

local booth, leader, center = add_booth("spline_ik")
local root, tip = add_links("spline_ik", booth)
local path = rig.path("catmull_rom", { center + vec3(0, 0.15, 0.4), center + vec3(0, 0.5, 0.4), leader })
tip:constrain("spline_ik", { root = root, path = path })

booth, leader = add_booth("twist")
root, tip = add_links("twist", booth)
tip:constrain("copy_rotation", { target = leader })
tip:constrain("twist", { root = root })

return scene
