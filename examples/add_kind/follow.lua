local rig = require("rigbake")
local scene = rig.scene()
local box = scene:add_mesh("Box", rig.shapes.box())
box:constrain("lag", { rate = 6 })
scene:add_clip("Dash", { duration = 2 }):key(box.position.x, { { 0, 0 }, { 0.5, 4 } })
return scene
