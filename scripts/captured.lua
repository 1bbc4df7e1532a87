-- Captured motion from a CSV file: as recorded on the left, and smoothed on the right. Beads mark each one's keys.
local rig = require("rigbake")
local shapes = rig.shapes

-- The header gives the unit of time. The positions are in millimetres.
local recorded = rig.read_keys("../assets/capture.csv", { scale = 0.001 })
local smoothed = rig.smooth(recorded, { method = "gaussian", width = 0.4, closed = true })

local scene = rig.scene()
local clip = scene:add_clip("Capture", { duration = recorded[#recorded][1], fps = 60 })

local function show(name, keys, x, color)
  local stand = scene:add_mesh(name, shapes.cylinder({ radius = 0.5, height = 0.04, around = 48 }), {
    position = { x, 0, 0 },
    material = { base_color = "#5b6b7c" },
  })
  local bead = shapes.sphere({ radius = 0.015, around = 6, along = 4 })
  for index = 1, #keys, 2 do
    scene:add_mesh(name .. " bead " .. index, bead, { parent = stand, position = keys[index][2] })
  end
  local marker = scene:add_mesh(name .. " marker", shapes.sphere({ radius = 0.07 }), {
    parent = stand,
    position = keys[1][2],
    material = { base_color = color },
  })
  clip:key(marker.position, keys)
end

show("Recorded", recorded, -0.6, "#e2574c")
show("Smoothed", smoothed, 0.6, "#3fb68b")

return scene
