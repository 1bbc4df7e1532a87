-- A column that tapers, twists and sways, and never repeats a pose. Size it with --set vertices=N and frames=N.
local rig = require("rigbake")

local vertices, frames = rig.args.vertices or 4000, rig.args.frames or 120
local AROUND = 49

local function wobble(middle, amount, rate)
  return function(t)
    return middle + amount * math.sin(rate * t)
  end
end

local scene = rig.scene()
local column = scene:add_mesh("Column", rig.shapes.cylinder({
  radius = 0.25,
  height = 2,
  around = AROUND,
  along = math.ceil(vertices / (AROUND + 1)) - 1,
  caps = false,
}))
column:deform("taper", { factor = wobble(0.8, 0.2, 7.1) })
column:deform("twist", { angle = wobble(0, 60, 4.3) })
column:deform("bend", { angle = wobble(0, 45, 2.9) })
scene:add_clip("Sway", { duration = frames / 30, fps = 30 })

return scene
