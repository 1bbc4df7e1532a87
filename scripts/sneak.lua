-- A sneak, made from the character's walk with the biped's controls. The feet keep their steps.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")
local body = require("rigbake.biped").add(scene)

local sneak = scene:add_clip("Sneak", { base = "Walk", speed = 0.5 })
sneak:drive(body.hips.position, { 0, -0.12, -0.04 })
sneak:drive(body.chest.euler.x, 30)
sneak:drive(body.head.euler.x, -25)
sneak:key(body.head.euler.y, { { 0, -25, ease = "sine" }, { 1, 25, ease = "sine" }, { 2, -25 } })

-- Paws up and elbows in, on tiptoe.
for side, sign in pairs { left = 1, right = -1 } do
  sneak:drive(body[side .. "_hand"].position, { -0.04 * sign, 0.03, 0.16 })
  sneak:drive(body[side .. "_foot_roll"], 20)
end

return scene
