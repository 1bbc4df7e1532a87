-- A cape over all of the knight's clips.
local scene = require("rigbake").load()
local collar = { min = { -1, -0.1, -1 }, max = { 1, 1, 1 } }
scene:mesh("Knight_Cape"):add_cloth({ pin = collar, colliders = scene:fit_colliders() })
return scene
