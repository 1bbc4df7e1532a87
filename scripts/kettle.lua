-- A kettle dances in a lattice: it hops from side to side, squashes as it lands, and swings its spout.
local rig = require("rigbake")
local vec3 = rig.vec3
local sin, cos, pi = math.sin, math.cos, math.pi

-- A surface from a function of `along` and `turn`, which both run from 0 to 1. It closes on itself in `turn`.
local function surface(rows, columns, place)
  local positions, triangles = {}, {}
  for row = 0, rows do
    for column = 1, columns do
      positions[#positions + 1] = place(row / rows, column / columns)
      if row > 0 then
        local here, beside = row * columns + column, row * columns + column % columns + 1
        triangles[#triangles + 1] = { here - columns, beside - columns, beside }
        triangles[#triangles + 1] = { here - columns, beside, here }
      end
    end
  end
  return rig.shape({ positions = positions, triangles = triangles })
end

-- The Bézier curve of some { x, y } points, by repeated blending.
local function bezier(points)
  return function(along)
    local blend = {}
    for index, point in ipairs(points) do
      blend[index] = vec3(point[1], point[2], 0)
    end
    for last = #blend - 1, 1, -1 do
      for index = 1, last do
        blend[index] = blend[index]:lerp(blend[index + 1], along)
      end
    end
    return blend[1]
  end
end

-- Spins an outline of { radius, height } points about the y axis.
local function lathe(rows, points)
  local outline = bezier(points)
  return surface(rows, 56, function(along, turn)
    local point = outline(along)
    return vec3(point.x * cos(2 * pi * turn), point.y, -point.x * sin(2 * pi * turn))
  end)
end

-- A tube round a path in the xy plane.
local function tube(rows, path, radius)
  return surface(rows, 20, function(along, turn)
    local ahead = (path(along + 0.001) - path(along - 0.001)):normalize()
    local out = vec3(ahead.y, -ahead.x, 0) * cos(2 * pi * turn) - vec3(0, 0, sin(2 * pi * turn))
    return path(along) + out * radius(along)
  end)
end

local scene = rig.scene()
local enamel = scene:add_material("Enamel", { base_color = "#2a9d9a", roughness = 0.25, double_sided = true })
local brass = scene:add_material("Brass", { base_color = "#e6b655", metallic = 0.7, roughness = 0.35 })
local cream = scene:add_material("Cream", { base_color = "#f6ecd6", roughness = 0.3 })
local wood = scene:add_material("Wood", { base_color = "#8a4b2a", roughness = 0.7 })

local kettle = scene:add_node("Kettle")
local cage = scene:add_lattice("Cage", { size = { 3, 4, 2 }, min = { -0.9, 0, -0.6 }, max = { 0.9, 1.3, 0.6 } })
local function part(name, material, shape)
  return scene:add_mesh(name, shape, { parent = kettle, material = material }):deform("lattice", { lattice = cage })
end

local spout = bezier({ { 0.38, 0.24 }, { 0.78, 0.22 }, { 0.58, 0.62 }, { 0.86, 0.74 } })
local handle = bezier({ { -0.33, 0.55 }, { -0.62, 1.42 }, { 0.62, 1.42 }, { 0.33, 0.55 } })
part("Body", enamel, lathe(36, { { 0.44, 0.04 }, { 0.64, 0.16 }, { 0.52, 0.62 }, { 0.22, 0.7 } }))
part("Base", brass, lathe(24, { { 0, 0 }, { 0.5, 0 }, { 0.5, 0 }, { 0.5, 0 }, { 0.5, 0.06 }, { 0.44, 0.06 } }))
part("Rim", brass, lathe(10, { { 0.25, 0.68 }, { 0.3, 0.7 }, { 0.27, 0.74 }, { 0.21, 0.7 } }))
part("Spout", enamel, tube(32, spout, function(along)
  return 0.045 + 0.1 * (1 - along) ^ 2
end))
part("Handle", brass, tube(56, handle, function()
  return 0.02
end))
part("Grip", wood, tube(40, function(along)
  return handle(0.5 - 0.22 * cos(pi * (0.02 + 0.96 * along)))
end, function(along)
  return 0.015 + 0.04 * (1 - cos(pi * along) ^ 8) ^ 0.5
end))
local lid = part("Lid", cream, lathe(16, { { 0.24, 0.71 }, { 0.22, 0.78 }, { 0.1, 0.8 }, { 0, 0.8 } }))
local knob = part("Knob", wood, lathe(16, { { 0.03, 0.79 }, { 0, 0.83 }, { 0.15, 0.9 }, { 0.04, 0.91 }, { 0, 0.91 } }))

-- There are four hops in the clip, one on each beat.
local BEAT = 0.6
local clip = scene:add_clip("Dance", { duration = 4 * BEAT, fps = 30, loop = true })
local function wave(beats, lag, t)
  return sin(2 * pi * (t / BEAT - lag) / beats)
end
local function hop(lag, t)
  return math.max(0, wave(1, lag, t) + 0.2) ^ 2
end

clip:drive(kettle.position, function(t)
  return vec3(0.16 * wave(2, 0.25, t), 0.16 * hop(0, t), 0)
end)
for _, loose in ipairs({ lid, knob }) do
  clip:drive(loose.position.y, function(t)
    return 0.05 * hop(0.15, t)
  end)
end

-- Each layer of the lattice does what the one below did a moment ago, so the moves ripple upward.
for i = 1, cage.size[1] do
  for j = 1, cage.size[2] do
    for k = 1, cage.size[3] do
      local rest, height = cage:rest(i, j, k), (j - 1) / (cage.size[2] - 1)
      clip:drive(cage:point(i, j, k), function(t)
        local stretch = 1 + 0.24 * wave(1, 0.15 * height - 0.1, t)
        local girth = j == 2 and stretch ^ -1.4 or stretch ^ -0.3
        local squashed = vec3(rest.x * girth, rest.y * stretch, rest.z * girth)
        local twist = (10 + 35 * height) * wave(4, 0.4 * height, t)
        local lean = 20 * height * wave(2, 0.5 * height - 0.1, t)
        return rig.euler(0, twist, lean) * squashed
      end)
    end
  end
end

return scene
