-- A camera flies round the walking character and zooms in, while a lamp turns from amber to blue.
local rig = require("rigbake")

local DURATION = 6

local scene = rig.load("../assets/character.glb")
local chest = scene:joint("chest")

local track = rig.path("catmull_rom", {
  { 0, 0.8, 4 },
  { 3, 1.4, 1.5 },
  { 2, 2.2, -2.5 },
  { -2, 2, -2.5 },
  { -2.8, 1.5, 1 },
  { -0.6, 1.3, 2.8 },
})
local progress = scene:add_avar("progress", { default = 0, min = 0, max = 1 })
local camera = scene:add_camera("Shot", { fov = 50 })
camera:constrain("follow_path", { path = track, progress = progress, frame = "none" })
camera:constrain("aim", { target = chest, axis = "-z", up = "+y" })

local lamp = scene:add_light("Lamp", { type = "spot", position = { 1.5, 3, 2 }, intensity = 60, outer_angle = 30 })
lamp:constrain("aim", { target = chest, axis = "-z", up = "+y" })

local clip = scene:add_clip("Flythrough", { base = "Walk", duration = DURATION })
clip:key(progress, { { 0, 0, ease = rig.ease("trapezoid", { k1 = 0.2, k2 = 0.7 }) }, { DURATION, 1 } })
clip:key(camera.fov, { { 0, 50, ease = "sine" }, { DURATION, 30 } })
-- Oklab changes evenly to the eye.
clip:key(lamp.color, { { 0, rig.color("#ffb040") }, { DURATION, rig.color("#5080ff") } }, { color_space = "oklab" })
scene:clip("Idle"):remove()
scene:clip("Walk"):remove()

return scene
