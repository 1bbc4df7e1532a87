-- The same post under one deformer after another, in the order of the list, from the back left.
local rig = require("rigbake")

local scene = rig.scene()
local paint = scene:add_material("Clay", { base_color = "#d98a4e" })
local post = rig.shapes.cylinder({ radius = 0.2, height = 1, around = 16, along = 24 })

local amount = scene:add_avar("amount", { min = 0, max = 1 })
local clip = scene:add_clip("Show", { duration = 2, loop = true })
clip:key(amount, { { 0, 0, ease = "sine" }, { 1, 1, ease = "sine" }, { 2, 0 } })

local function times(full)
  return rig.driver({ amount }, function(share)
    return share * full
  end)
end

local function moving(x, y, dx)
  return rig.driver({ amount }, function(share)
    return rig.vec3(x + share * dx, y, 0)
  end)
end

local rough = { "noise", { amplitude = times(0.03), size = 0.3 } }
local kinked = {
  "polyline",
  { rest = { { 0, 0, 0 }, { 0, 0.5, 0 }, { 0, 1, 0 } }, points = { { 0, 0, 0 }, moving(0, 0.5, 0.2), { 0, 1, 0 } } },
}
local ball = scene:add_mesh("Ball", rig.shapes.sphere({ radius = 0.18 }), { position = { 3, 0.5, 2.4 } })
local stacks = {
  { { "bend", { toward = "+x", angle = times(70) } } },
  { { "twist", { axis = "+x", angle = times(25) } } },
  { { "wave", { axis = "+y", toward = "+x", amplitude = times(0.08), wavelength = 0.7 } } },
  { { "rings", { axis = "+x", center = { 0, 0.5, 0 }, amplitude = times(0.04), wavelength = 0.5 } } },
  { rough },
  { rough, { "smooth", { iterations = 3, weight = amount } } },
  { kinked },
  { kinked, { "delta_mush" } },
  { { "warp", { near = { 0.2, 0.6, 0 }, offset = moving(0, 0, 0.2), n = 5 } } },
  { { "grid", { points = { { { -0.2, 0, 0 }, { 0.2, 0, 0 } }, { moving(-0.2, 1, -0.2), moving(0.2, 1, 0.2) } } } } },
  { { "blend", { shapes = { { post:transformed({ scale = { 1.6, 0.5, 1.6 } }), amount } } } } },
  { { "shrinkwrap", { target = ball, offset = 0.02, weight = times(0.6) } } },
}

for place, stack in ipairs(stacks) do
  local position = { (place - 1) % 4, 0, 1.2 * math.floor((place - 1) / 4) }
  local mesh = scene:add_mesh(stack[#stack][1], post, { position = position, material = paint })
  for _, deformer in ipairs(stack) do
    mesh:deform(deformer[1], deformer[2])
  end
end

return scene
