-- A biped with one clip to pose.
local scene = require("rigbake").load()
require("rigbake.biped").add(scene)
scene:add_clip("Posed", { base = "Idle" })
return scene
