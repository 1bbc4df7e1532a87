-- A bouncing ball: it stretches with its speed, and squashes against the floor, keeping its volume.
local rig = require("rigbake")
local shapes = rig.shapes

local RADIUS, HEIGHT, PERIOD, CONTACT = 0.25, 1.3, 1, 0.14

local scene = rig.scene()
scene:add_mesh("Floor", shapes.cylinder({ radius = 0.8, height = 0.04, around = 48 }), {
  position = { 0, -0.04, 0 },
  material = { base_color = "#5b6b7c" },
})
local ball = scene:add_mesh("Ball", shapes.sphere({ radius = RADIUS }), {
  position = { 0, RADIUS, 0 },
  material = { base_color = "#f2a03d", roughness = 0.35 },
})

local flight = (PERIOD - CONTACT) / 2
local stretch = scene:add_avar("stretch", { default = 1, min = 0.3, max = 2 })
ball:deform("squash", { axis = "+y", factor = stretch })

local clip = scene:add_clip("Bounce", { duration = PERIOD, fps = 60, loop = true })
clip:drive(ball.position.y, function(t)
  local fallen = math.min(math.min(t, PERIOD - t) / flight, 1)
  return RADIUS + HEIGHT * (1 - fallen ^ 2)
end)
clip:key(stretch, {
  { 0, 0.95, ease = "sine" },
  { flight, 1.3, ease = "sine" },
  { PERIOD / 2, 0.5, ease = "sine" },
  { PERIOD - flight, 1.35, ease = "sine" },
  { PERIOD, 0.95 },
})

return scene
