-- The character walks forward and waves, while a small copy of it rides on its head.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")
local hips, head = scene:joint("hips"), scene:joint("head")
local arm, forearm = scene:joint("upper_arm_left"), scene:joint("forearm_left")

-- The copy's clips arrive as "Idle_2" and "Walk_2".
scene:import("../assets/character.glb", { parent = head, position = { 0, 0.3, 0 }, scale = 0.3 })

-- One stride that covers ground, and a wave. Both are only parts, so neither is baked.
local stride = scene:add_clip("Stride", { base = "Walk" })
stride:key(hips.position.z, { { 0, 0 }, { 1, 0.5 } })
stride:remove()

local wave = scene:add_clip("Wave", { loop = true })
wave:drive(arm.rotation, rig.euler(0, 0, 70))
wave:key(forearm.euler.z, { { 0, 10, ease = "sine" }, { 0.3, 60, ease = "sine" }, { 0.6, 10 } })
wave:remove()

local greet = scene:add_clip("Greet", { base = stride, duration = 3 })
local raised = rig.curve("linear", { { 0.3, 0, ease = "sine" }, { 0.8, 1 }, { 2.3, 1, ease = "sine" }, { 2.8, 0 } })
greet:layer(wave, { mask = arm, weight = raised })
greet:layer("Idle_2")
greet:root_motion("extract", { joint = hips })

return scene
