local rig = require("rigbake")
local scene = rig.scene()
local stand = scene:add_node("Stand")
scene:add_mesh("Coin", rig.shapes.cylinder({ radius = 0.5, height = 0.1 }), {
  parent = stand,
  rotation = rig.euler(90, 0, 0),
})
scene:add_clip("Spin", { loop = true }):key(stand.euler.y, { { 0, 0 }, { 2, 360 } })
return scene
