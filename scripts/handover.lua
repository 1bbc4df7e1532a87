-- The fox cub passes a baton from hand to hand and back: IK moves the hands, and a parent constraint carries it.
local rig = require("rigbake")
local vec3 = rig.vec3

local scene = rig.load("../assets/character.glb")
local left, right = scene:joint("hand_left"), scene:joint("hand_right")
local clip = scene:add_clip("Handover", { duration = 4, loop = true })

-- Each hand swings out while it has the baton. They meet in the same pose both times, so the loop closes.
for _, side in ipairs({ { left, 1, 0 }, { right, -1, 2 } }) do
  local hand, sign, start = side[1], side[2], side[3]
  local meeting, out = vec3(sign * 0.11, 0.87, 0.26), vec3(sign * 0.41, 1.05, 0.17)
  local goal = scene:add_locator(hand.name .. "_goal", { position = meeting })
  hand:constrain("two_bone_ik", { target = goal, pole = { sign, 0.4, -0.3 } })
  clip:key(goal.position, {
    { start, meeting, ease = "sine" },
    { start + 1, out, ease = "sine" },
    { start + 2, meeting },
  })
end

-- The baton starts in the left palm. At the switch it stays where it is, and the right hand takes it from there.
local grip = scene:add_locator("Grip", { parent = left, position = { 0.075, -0.05, 0.03 } })
local baton = scene:add_mesh("Baton", rig.shapes.cylinder({ radius = 0.025, height = 0.26 }), {
  material = { base_color = "#4f7cff", roughness = 0.4 },
})
local passed = scene:add_avar("passed", { default = 0, min = 0, max = 1 })
local kept = rig.driver({ passed }, function(amount) return 1 - amount end)
baton:constrain("parent", { targets = { { grip, kept }, { right, passed } } })
clip:key(passed, { { 0, 0 }, { 2, 1 } }, { curve = "step" })

local head = scene:joint("head")
head:constrain("aim", { target = baton, weight = 0.35 })

return scene
