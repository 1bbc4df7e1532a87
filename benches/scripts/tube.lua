-- The tube of peers/blender_tube.py: 20,000 vertices under a lattice, a twist and a bend, for 8 seconds.
local rig = require("rigbake")
local scene = rig.scene()
local clip = scene:add_clip("Wriggle", { duration = 8, loop = true })

-- Each control is a sine wave, with a whole number of periods in the clip.
local controls = {}
for _, wave in ipairs({ { "swell", 0.5, 5 }, { "twist", 120, 2 }, { "bend", 70, 3 } }) do
  local name, height, periods = table.unpack(wave)
  controls[name] = scene:add_avar(name)
  clip:drive(controls[name], function(t) return height * math.sin(math.pi * periods * t / 4) end)
end

local box = scene:add_lattice("Box", { min = { -0.25, 0, -0.25 }, max = { 0.25, 2, 0.25 }, size = { 4, 4, 4 } })
for index = 0, 15 do
  local x, z = index % 4 + 1, math.floor(index / 4) + 1
  local rest = box:rest(x, 2, z)
  local outward = rig.vec3(rest.x, 0, rest.z)
  scene:drive(box:point(x, 2, z), rig.driver({ controls.swell }, function(swell) return rest + outward * swell end))
end

scene:add_mesh("Tube", rig.shapes.cylinder({ height = 2, radius = 0.2, along = 200, around = 100, caps = false }))
  :deform("lattice", { lattice = box })
  :deform("twist", { axis = "+y", angle = controls.twist })
  :deform("bend", { axis = "+y", toward = "+z", angle = controls.bend })
return scene
