-- An arm whose muscle bulges as it bends. Dual quaternions keep the elbow full, and a Lua deformer does the muscle.
local rig = require("rigbake")
require("bulge")

local scene = rig.scene()
local shoulder = scene:add_joint("Shoulder", { position = { -1, 0, 0 } })
local elbow = scene:add_joint("Elbow", { parent = shoulder, position = { 1, 0, 0 } })
local wrist = scene:add_joint("Wrist", { parent = elbow, position = { 1, 0, 0 } })

local skin = scene:add_material("Skin", { base_color = "#d99a78" })
local limb = rig.shapes.cylinder({ radius = 0.19, height = 2, around = 24, along = 48 })
local arm = scene:add_mesh("Arm", limb:transformed({ position = { -1, 0, 0 }, rotation = rig.euler(0, 0, -90) }), {
  material = skin,
})
scene:add_mesh("Deltoid", rig.shapes.sphere({ radius = 0.26 }), { parent = shoulder, material = skin })
scene:add_mesh("Fist", rig.shapes.sphere({ radius = 0.19 }), { parent = wrist, material = skin })
arm:bind({ shoulder, elbow, wrist }, { radius = 0.1, falloff = 0.25, skinning = "dual_quaternion" })

arm:deform("taper", { axis = "+x", factor = 0.6 })
arm:deform("bulge", {
  center = { -0.52, 0.17, 0 },
  radius = 0.42,
  height = rig.driver({ elbow.euler.z }, function(angle)
    return 0.03 + 0.15 * angle / 100
  end),
})

scene:add_clip("Flex", { loop = true }):key(elbow.euler.z, {
  { 0, 0, ease = "sine" },
  { 1, 100, ease = "sine" },
  { 2, 0 },
})

return scene
