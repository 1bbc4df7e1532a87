-- New clips from the character's walk: marked, mirrored, reversed, and led round a circle.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")
local walk, hips = scene:clip("Walk"), scene:joint("hips")
scene:clip("Idle"):rename("Stand"):set_extras({ is_default = true })

for _, side in ipairs { "left", "right" } do
  for _, contact in ipairs(walk:contacts(scene:joint("toe_" .. side))) do
    walk:add_event(contact.from, "step", { foot = side })
  end
end

-- The events follow, and change sides in the mirror.
scene:add_clip("WalkMirrored", { base = walk, mirror = true })
scene:add_clip("WalkBack", { base = walk, speed = -0.75 })

-- One stride turns an eighth of a circle, so eight of them come back to the start.
local RADIUS, TURN = 0.64, 45
local stride = scene:add_clip("Stride", { base = walk })
stride:drive(hips.position.x, function(time) return RADIUS * (1 - math.cos(math.rad(TURN * time))) end)
stride:drive(hips.position.z, function(time) return RADIUS * math.sin(math.rad(TURN * time)) end)
stride:drive(hips.euler.y, function(time) return TURN * time end)
stride:remove()
scene:add_clip("Circle", { base = stride, duration = 8 }):root_motion("extract", { joint = hips, turn = true })

return scene
