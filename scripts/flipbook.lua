-- A flag that ripples though its mesh is flat: a warp of its image, played as a flipbook on its material.
local rig = require("rigbake")

local PERIOD = 1

-- The image is clear above and below the cloth, which leaves it room to move.
local cloth = rig.image.new(120, 96, function(x, y)
  if math.abs(y - 0.5) > 0.375 or x > 0.95 then
    return "#00000000"
  elseif ((x - 0.4) * 1.25) ^ 2 + (y - 0.5) ^ 2 < 0.2 ^ 2 then
    return "#f2c14e"
  end
  return math.abs(y - 0.5) < 0.125 and "#f4f1ea" or "#1f6f8b"
end)

local ripple = rig.image.warp(cloth, {
  method = "mesh",
  duration = PERIOD,
  fps = 15,
  to = function(time)
    local rows = { {}, {} }
    for column = 0, 12 do
      local x = column / 12
      local lift = 0.1 * x * math.sin(2 * math.pi * (1.3 * x - time / PERIOD))
      rows[1][column + 1], rows[2][column + 1] = { x, lift }, { x, 1 + lift }
    end
    return rows
  end,
})

local scene = rig.scene()
scene:add_mesh("Pole", rig.shapes.cylinder({ radius = 0.025, height = 2 }), { material = { base_color = "#8a7a66" } })
scene:add_mesh("Flag", rig.shapes.grid({ size = { 1.25, 1 }, cells = 1 }), {
  position = { 0.65, 1.55, 0 },
  rotation = rig.euler(90, 0, 0),
  material = { texture = ripple, double_sided = true },
})
scene:add_clip("Wave", { duration = ripple.duration, loop = true })
return scene
