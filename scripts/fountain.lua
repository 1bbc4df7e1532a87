-- Particles: drops rise, drift in the wind and bounce in a basin, in a seamless loop.
local rig = require("rigbake")
local shapes = rig.shapes

local scene = rig.scene()
local stone = scene:add_material("Stone", { base_color = "#b9b2a4" })
scene:add_mesh("Basin", shapes.cylinder({ radius = 1.1, height = 0.08, around = 48 }), { material = stone })
scene:add_mesh("Spout", shapes.cylinder({ radius = 0.07, height = 0.35 }), { material = stone })

scene:add_particles("Drop", {
  count = 40,
  position = { 0, 0.35, 0 },
  velocity = { 0, 4.2, 0 },
  velocity_spread = { 0.5, 0.4, 0.5 },
  lifetime = 1.5,
  wind = { 0.2, 0, 0 },
  colliders = { { plane = { 0, 0.08, 0 } } },
  radius = 0.04,
  bounce = 0.4,
  friction = 0.1,
  material = { base_color = "#58b7f0", roughness = 0.2 },
})
scene:add_clip("Flow", { duration = 1.5, loop = true })

return scene
