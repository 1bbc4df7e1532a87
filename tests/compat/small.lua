-- The source of the files in baked/: a skin, morph targets, a constraint and a light's property, in a few kilobytes.
local rig = require("rigbake")

local scene = rig.scene()
local root = scene:add_joint("Root")
local tip = scene:add_joint("Tip", { parent = root, position = { 0, 0.5, 0 } })
local tube = scene:add_mesh("Tube", rig.shapes.cylinder({ radius = 0.1, around = 4, along = 3, caps = false }))
tube:bind({ root, tip })

local twist = scene:add_avar("twist")
tube:deform("twist", { axis = "+y", angle = twist })
local lamp = scene:add_light("Lamp", { position = { 1, 1, 0 } })
lamp:constrain("aim", { target = tip })

local clip = scene:add_clip("Move", { fps = 10 })
clip:key(twist, { { 0, 0 }, { 1, 40 } })
clip:key(root.position, { { 0, { 0, 0, 0 }, ease = "sine" }, { 1, { 0, 0, 0.5 } } })
clip:key(tip.euler.z, { { 0, 0 }, { 1, 45 } })
clip:key(lamp.intensity, { { 0, 1 }, { 1, 5 } })

return scene
