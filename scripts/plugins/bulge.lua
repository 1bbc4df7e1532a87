-- A deformer written in Lua: it pushes the surface outward around a point.
local rig = require("rigbake")

rig.define_deformer("bulge", {
  doc = "Swells the surface around a point.",
  params = {
    center = { type = "vector", doc = "In the mesh's space." },
    radius = { type = "number", default = 1, min = 0.0001, doc = "Where the swelling has all but faded." },
    height = { type = "number", default = 0.1, doc = "Along the normal, at the center." },
  },
  point = function(position, params, normal)
    local distance = position:distance(params.center) / params.radius
    return position + normal * (params.height * math.exp(-3 * distance ^ 2))
  end,
})
