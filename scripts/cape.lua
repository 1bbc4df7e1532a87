-- A cape of simulated cloth, which the engine plays as a few more joints.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")

-- A sheet that widens from the shoulders down, and curves round them.
local ACROSS, DOWN = 8, 10
local positions, triangles = {}, {}
for row = 0, DOWN do
  for column = 0, ACROSS do
    local u, v = 2 * column / ACROSS - 1, row / DOWN
    table.insert(positions, { u * (0.12 + 0.16 * v), 0.12 - 0.42 * v, -0.13 - 0.2 * math.sqrt(v) + 0.06 * u * u })
    local last = #positions
    if row > 0 and column > 0 then
      table.insert(triangles, { last, last - 1, last - ACROSS - 2 })
      table.insert(triangles, { last, last - ACROSS - 2, last - ACROSS - 1 })
    end
  end
end
local cape = scene:add_mesh("Cape", rig.shape { positions = positions, triangles = triangles }, {
  parent = scene:joint("chest"),
  material = { base_color = "#b8323c", double_sided = true },
})

local breeze = scene:add_avar("breeze", { default = { 0, 0, 0 } })
cape:add_cloth({
  pin = { min = { -1, 0.11, -1 }, max = { 1, 1, 1 } },
  colliders = scene:fit_colliders(),
  wind = breeze,
})

scene:add_clip("Windy", { base = "Walk", duration = 2, loop = true }):drive(breeze, function(time)
  return { 1.5 * math.sin(math.pi * time), 0, -4 - 2 * math.sin(2 * math.pi * time) }
end)

return scene
