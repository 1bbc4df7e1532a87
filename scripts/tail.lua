-- Follow-through: the character's tail swings after its hips, and the loop still closes.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")
scene:joint("tail_4"):constrain("spring_chain", {
  root = scene:joint("tail_1"),
  stiffness = 160,
  damping = 9,
  gravity = { 0, -3, 0 },
})
scene:mesh("Scarf"):deform("jiggle", { stiffness = 300, damping = 12, weight = 0.4 })

local dance = scene:add_clip("Wiggle", { base = "Idle", loop = true })
local hips = scene:joint("hips")
local beats = 2 * math.pi * 3 / dance.duration
dance:drive(hips.euler.y, function(t)
  return 28 * math.sin(beats * t)
end)

return scene
