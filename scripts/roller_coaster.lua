-- A train runs round a closed track: it climbs, dives through a loop and banks into the turns.
local rig = require("rigbake")
local vec3, shapes = rig.vec3, rig.shapes

local scene = rig.scene()
local function paint(name, color)
  return scene:add_material(name, { base_color = color, roughness = 0.45 })
end
local red, white, yellow = paint("Red", "#d6402f"), paint("White", "#ece7dc"), paint("Yellow", "#f7b92b")
local blue, grass = paint("Blue", "#24589e"), paint("Grass", "#6b9e58")

local track = rig.path("bspline", {
  { -9, 1, 5 }, { -5, 0.8, 5 }, { -1, 0.8, 4.8 }, { 2.4, 1, 4.6 }, { 3.6, 4, 4.8 }, { 2, 6.6, 5.2 },
  { -0.6, 6.6, 5.6 }, { -2.2, 4, 6 }, { -1, 1, 6.3 }, { 2.6, 0.8, 6.3 }, { 7, 1, 6 }, { 11, 1.8, 4.5 },
  { 12.5, 2.6, 0 }, { 10, 3, -4 }, { 5.5, 2, -4.5 }, { 1, 3.5, -2.5 }, { -3.5, 7, -4 }, { -8, 8.4, -5 },
  { -12.5, 6.5, -3 }, { -13, 3, 2.5 },
}, { closed = true })
local length = track:length()

-- The track and the train share one rule for leaning, so the wheels stay on the rails.
local function riding(params)
  params.path, params.frame, params.bank, params.axis, params.up = track, "up", 3.5, "+z", "+y"
  return params
end

-- Joins rods into one shape. Each is { from, to, radius, sides, pieces }.
local function rods(list)
  local positions, triangles = {}, {}
  for _, rod in ipairs(list) do
    local from, to, radius, sides, pieces = rod[1], rod[2], rod[3], rod[4], rod[5] or 1
    local along = (to - from):normalize()
    local out = along:cross(vec3(1, 2, 3)):normalize() * radius
    for piece = 0, pieces do
      for side = 1, sides do
        local here = #positions + 1
        local beside = here - side + side % sides + 1
        positions[here] = from:lerp(to, piece / pieces) + rig.axis_angle(along, 360 * side / sides) * out
        if piece > 0 then
          triangles[#triangles + 1] = { here - sides, beside - sides, beside }
          triangles[#triangles + 1] = { here - sides, beside, here }
        end
      end
    end
  end
  return rig.shape({ positions = positions, triangles = triangles })
end

-- The track is modelled straight along z, and bent into place.
local rails, ties = {}, {}
for _, x in ipairs({ -0.36, 0.36 }) do
  rails[#rails + 1] = { vec3(x, 0, 0), vec3(x, 0, length), 0.08, 5, 260 }
end
for tie = 1, 110 do
  local z = length * tie / 110
  ties[tie] = { vec3(-0.4, -0.08, z), vec3(0.4, -0.08, z), 0.06, 4 }
end
scene:add_mesh("Rails", rods(rails), { material = red }):deform("path", riding({}))
scene:add_mesh("Ties", rods(ties), { material = white }):deform("path", riding({}))

local posts = {}
for post = 1, 32 do
  local top = track:at_distance(length * post / 32)
  local is_in_loop = top.z > 3 and top.y > 1.6 and math.abs(top.x) < 5
  if not is_in_loop then
    posts[#posts + 1] = { vec3(top.x, 0, top.z), top - vec3(0, 0.1, 0), 0.1, 6 }
  end
end
scene:add_mesh("Posts", rods(posts), { material = white })
scene:add_mesh("Ground", shapes.box({ size = { 29, 0.3, 16 } }), { position = { 0, -0.15, 0.8 }, material = grass })

-- Speed comes from height, as it does when a train coasts.
local keys, time = {}, 0
for step = 0, 120 do
  keys[step + 1] = { time, length * step / 120 }
  local height = track:at_distance(length * (step + 0.5) / 120).y
  time = time + length / 120 / math.sqrt(2 * 9.81 * (8.6 - height))
end
local travel = scene:add_avar("travel", { default = 0 })
scene:add_clip("Ride", { duration = keys[#keys][1], loop = true }):key(travel, keys)

local body, head = shapes.box({ size = { 0.9, 0.45, 1.1 } }), shapes.sphere({ radius = 0.17, around = 10, along = 6 })
for index = 1, 5 do
  local car = scene:add_node("Car" .. index)
  local color = index == 1 and yellow or blue
  scene:add_mesh("Body" .. index, body, { parent = car, position = { 0, 0.33, 0 }, material = color })
  for seat, x in ipairs({ -0.21, 0.21 }) do
    scene:add_mesh("Rider" .. index .. "_" .. seat, head, { parent = car, position = { x, 0.7, 0 }, material = yellow })
  end
  car:constrain("follow_path", riding({
    distance = rig.driver({ travel }, function(distance)
      return distance - 1.3 * index
    end),
  }))
end

return scene
