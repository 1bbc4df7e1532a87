-- A rough ball that is smoothed more and more. --set kind=relax does it in Lua, and kind=smooth with the built-in.
local rig = require("rigbake")

rig.define_deformer("relax", {
  params = { iterations = { type = "integer" }, strength = { type = "number" } },
  points = function(points, params, mesh)
    for _ = 1, params.iterations do
      local before = table.clone(points)
      for i, around in mesh.neighbours do
        local sum = rig.vec3(0, 0, 0)
        for _, other in around do
          sum += before[other]
        end
        points[i] = before[i]:lerp(sum / #around, params.strength)
      end
    end
    return points
  end,
})

local scene = rig.scene()
local ball = scene:add_mesh("Ball", rig.shapes.sphere({ around = 64, along = 32 }))
ball:deform("noise", { amplitude = 0.1, size = 0.1 })
ball:deform(rig.args.kind or "relax", {
  iterations = 4,
  strength = function(t)
    return t / 2
  end,
})
scene:add_clip("Smooth", { duration = 2, fps = 30 })

return scene
