-- A tall person's captured walk, on the fox cub: with no map, cut to one cycle, and with its travel on a root.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")
local take = scene:import_clips("../assets/stroll.bvh")[1]

-- An imported clip is like any other.
scene:add_clip("Stroll", { base = take, from = 0.5, to = 1.5 }):close_loop():root_motion("extract")
take:remove()
scene:joint("tail_1"):constrain("spring_chain", { stiffness = 120, clips = "Stroll" })

return scene
