-- A round, smiling face turns into a long, glum one. Bake it with -o face.gif, -o sheet.png or -o face_###.png,
-- and compare the methods with --set method=dissolve, lattice or mesh.
local rig = require("rigbake")

local SIZE = 128
local method = rig.args.method or "lines"

-- Each has the half-width and half-height of its head, its right eye, and the right corner and middle of its mouth.
local happy = { skin = { 0.9, 0.55, 0.08 }, w = 0.42, h = 0.34, eye = { 0.17, 0.42 }, lip = { 0.2, 0.6 }, mid = 0.7 }
local glum = { skin = { 0.15, 0.5, 0.6 }, w = 0.27, h = 0.45, eye = { 0.1, 0.32 }, lip = { 0.11, 0.77 }, mid = 0.71 }

local function draw(face)
  return rig.image.new(SIZE, SIZE, function(x, y)
    local side, color = math.abs(x - 0.5), rig.vec3(0.02, 0.025, 0.04)
    -- Paints where the distance to an outline is negative, with an edge one pixel soft.
    local function paint(distance, ink)
      local cover = math.max(0, math.min(1, 0.5 - distance * SIZE))
      color = color * (1 - cover) + rig.vec3(ink[1], ink[2], ink[3]) * cover
    end
    paint((math.sqrt((side / face.w) ^ 2 + ((y - 0.5) / face.h) ^ 2) - 1) * face.w, face.skin)
    local from_eye = math.sqrt((side - face.eye[1]) ^ 2 + (y - face.eye[2]) ^ 2)
    paint(from_eye - 0.06, { 1, 1, 1 })
    paint(from_eye - 0.028, { 0, 0, 0 })
    local along = math.min(side, face.lip[1])
    local mouth = face.mid + (face.lip[2] - face.mid) * (along / face.lip[1]) ^ 2
    paint(math.sqrt((side - along) ^ 2 + (y - mouth) ^ 2) - 0.018, { 0.15, 0.01, 0.01 })
    return color
  end)
end

local function outline(face, eighths)
  return { 0.5 + face.w * math.cos(eighths * math.pi / 4), 0.5 + face.h * math.sin(eighths * math.pi / 4) }
end

local guides = { dissolve = function() end }

function guides.lines(face)
  local lines = {}
  for eighths = 1, 8 do
    lines[eighths] = { outline(face, eighths), outline(face, eighths + 1) }
  end
  for sign = -1, 1, 2 do
    local x, y = 0.5 + sign * face.eye[1], face.eye[2]
    table.insert(lines, { { x - 0.06, y }, { x + 0.06, y } })
    table.insert(lines, { { x, y - 0.06 }, { x, y + 0.06 } })
    local bend = { 0.5 + sign * face.lip[1] / 2, face.mid + (face.lip[2] - face.mid) / 4 }
    x, y = 0.5 + sign * face.lip[1], face.lip[2]
    table.insert(lines, { { 0.5, face.mid }, bend })
    table.insert(lines, { bend, { x, y } })
    table.insert(lines, { { x, y - 0.04 }, { x, y + 0.04 } })
  end
  return lines
end

-- A mesh passes through its points, so they go on the features.
function guides.mesh(face)
  local function row(gap, y, middle)
    local left, right = 0.5 - face.w, 0.5 + face.w
    return { { 0, y }, { left, y }, { 0.5 - gap, y }, { 0.5, middle or y }, { 0.5 + gap, y }, { right, y }, { 1, y } }
  end
  local eye, lip = face.eye, face.lip
  return {
    row(eye[1], 0),
    row(eye[1], 0.5 - face.h),
    row(eye[1], eye[2]),
    row(lip[1], lip[2], face.mid),
    row(lip[1], 0.5 + face.h),
    row(lip[1], 1),
  }
end

-- A lattice bends the whole image smoothly, so it matches only the heads.
function guides.lattice(face)
  local left, right, top, bottom = 0.5 - face.w, 0.5 + face.w, 0.5 - face.h, 0.5 + face.h
  return { { { left, top }, { right, top } }, { { left, bottom }, { right, bottom } } }
end

-- rig.image.morph reports a method that does not exist.
local features = guides[method] or guides.dissolve
return rig.image.morph(draw(happy), draw(glum), {
  method = method,
  from = features(happy),
  to = features(glum),
  frames = 16,
  duration = 1,
  ease = "sine",
  color_ease = "linear",
})
