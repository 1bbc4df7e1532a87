-- A face with four blend shapes, named as ARKit names them.
-- rigbake bake assets/face.lua -o assets/face.glb
local rig = require("rigbake")
local scene = rig.scene()

local function egg(position, scale)
  return rig.shapes.sphere { radius = 1, around = 16, along = 10 }:transformed { position = position, scale = scale }
end

local head = scene:add_mesh("Head", rig.shapes.sphere { radius = 0.12, around = 24, along = 16 }, {
  position = { 0, 0.14, 0 },
  material = { base_color = "#f2c14e" },
})

-- The eyes and the mouth, with each shape from 0 to 1.
local function features(shape)
  local function eye(x, blink) return egg({ x, 0.03, 0.103 }, { 0.015, 0.022 - 0.019 * (blink or 0), 0.01 }) end
  local open, pucker = shape.jawOpen or 0, shape.mouthPucker or 0
  local mouth = egg({ 0, -0.035 - 0.012 * open, 0.101 }, { 0.042 - 0.024 * pucker, 0.006 + 0.022 * open, 0.018 })
  return rig.shapes.merge { eye(0.042, shape.eyeBlinkLeft), eye(-0.042, shape.eyeBlinkRight), mouth }
end

local face = scene:add_mesh("Face", features {}, { parent = head, material = { base_color = "#2b1d1c" } })
for _, name in ipairs { "eyeBlinkLeft", "eyeBlinkRight", "jawOpen", "mouthPucker" } do
  face:morph_to(features { [name] = 1 }, { method = "match", name = name })
end

return scene
