-- A saucer hops between two pads, with a constraint and an ease from plugins/hover.lua.
local rig = require("rigbake")
local shapes = rig.shapes
require("hover")

local scene = rig.scene()
for number, x in ipairs({ -1, 1 }) do
  scene:add_mesh("Pad" .. number, shapes.cylinder({ radius = 0.5, height = 0.05 }), {
    position = { x, -0.05, 0 },
    material = { base_color = "#5b6b7c" },
  })
end

local hull = shapes.sphere({ radius = 0.4 }):transformed({ scale = { 1, 0.25, 1 } })
local saucer = scene:add_mesh("Saucer", hull, { position = { -1, 0.1, 0 }, material = { base_color = "#d9534f" } })
scene:add_mesh("Dome", shapes.sphere({ radius = 0.14 }), {
  parent = saucer,
  position = { 0, 0.08, 0 },
  material = { base_color = "#9fdcf0", roughness = 0.2 },
})

local power = scene:add_avar("power", { min = 0, max = 1 })
saucer:constrain("hover", { height = 0.9, rock = 10, weight = power })

local glide = rig.ease("glide", { sharpness = 2.5 })
local clip = scene:add_clip("Hop")
clip:key(power, { { 0, 0, ease = "glide" }, { 1, 1 }, { 3, 1, ease = "glide" }, { 4, 0 } })
clip:key(saucer.position.x, { { 0.5, -1, ease = glide }, { 3.5, 1 } })

return scene
