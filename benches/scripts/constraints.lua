-- The knight's two constraints, on the project's own character.
local scene = require("rigbake").load()
scene:joint("head"):constrain("aim", { target = { 1, 1.5, 3 }, axis = "+z", up = "+y" })
scene:joint("hand_left"):constrain("two_bone_ik", { target = { 0.3, 1, 0.3 } })
return scene
