-- A box becomes a sphere by each general method, and a bent tube does so slice by slice.
local rig = require("rigbake")
local shapes = rig.shapes

local scene = rig.scene()
local clip = scene:add_clip("Shift", { loop = true })
local ball = shapes.sphere({ radius = 0.62 })

local function shift(name, shape, x, color, method)
  local material = scene:add_material(name, { base_color = color, roughness = 0.4 })
  local mesh = scene:add_mesh(name, shape, { position = { x, 0, 0 }, material = material })
  clip:key(mesh:morph_to(ball, { method = method, name = "round" }), {
    { 0, 0, ease = "sine" },
    { 1.5, 1, ease = "sine" },
    { 3, 0 },
  })
end

-- Rings that swing from side to side as they rise, with a point in the middle of each end.
local function bent_tube(rings, sides)
  local positions, triangles = {}, {}
  local bottom, top = rings * sides + 1, rings * sides + 2
  for ring = 0, rings - 1 do
    local along = ring / (rings - 1)
    local middle = rig.vec3(0.22 * math.cos(2 * math.pi * along), 1.8 * along - 0.9, 0)
    for side = 1, sides do
      local here, beside = ring * sides + side, ring * sides + side % sides + 1
      positions[here] = middle + rig.euler(0, 360 * side / sides, 0) * rig.vec3(0.2, 0, 0)
      if ring == 0 then
        triangles[#triangles + 1] = { bottom, beside, here }
      else
        triangles[#triangles + 1] = { here - sides, beside - sides, beside }
        triangles[#triangles + 1] = { here - sides, beside, here }
      end
      if ring == rings - 1 then
        triangles[#triangles + 1] = { top, here, beside }
      end
    end
  end
  positions[bottom], positions[top] = rig.vec3(0.22, -0.9, 0), rig.vec3(0.22, 0.9, 0)
  return rig.shape({ positions = positions, triangles = triangles })
end

shift("Radial", shapes.box(), -4, "#d6402f", "radial")
shift("Axial", shapes.box(), -2.4, "#f7b92b", "axial")
shift("Sphere", shapes.box(), -0.8, "#6b9e58", "sphere")
shift("Sheets", shapes.box(), 0.8, "#24589e", "sheets")
shift("Split", shapes.box(), 2.4, "#2f9ea8", "split")
shift("Tube", bent_tube(25, 16), 4, "#8e5bb5", "axial")

return scene
