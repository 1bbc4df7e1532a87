-- A swell on the knight's body, in one of his clips. With --set plain=true there is none.
local rig = require("rigbake")
local scene = rig.load()
local amount = scene:add_avar("amount")
scene:clip("Cheer"):key(amount, { { 0, 0 }, { 0.5, 1 }, { 1, 0 } })
if not rig.args.plain then
  scene:mesh("Knight_Body"):deform("taper", { axis = "+y", factor = 1.2, weight = amount })
end
return scene
