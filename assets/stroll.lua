-- Prints stroll.bvh: a tall person's walk, as a capture system would give it. It is in centimetres with z up,
-- rests in a T-pose, and shares no joint's name with the example character.
-- Run with plain Lua: lua assets/stroll.lua > assets/stroll.bvh
local FPS, CYCLES, SPEED, PLANTED = 30, 2, 100, 0.6
local THIGH, SHIN, ANKLE = 44, 42, 8

-- The person faces -y, with the left side at +x.
local function limb(side, sign)
  return { side .. "UpLeg", sign * 9, 0, -4,
      { side .. "Leg", 0, 0, -THIGH,
        { side .. "Foot", 0, 0, -SHIN, { side .. "ToeBase", 0, -13, -6, tip = { 0, -6, 0 } } } } },
    { side .. "Shoulder", sign * 4, 0, 20,
      { side .. "Arm", sign * 14, 0, 0,
        { side .. "ForeArm", sign * 29, 0, 0, { side .. "Hand", sign * 26, 0, 0, tip = { sign * 17, 0, 0 } } } } }
end
local left_leg, left_arm = limb("Left", 1)
local right_leg, right_arm = limb("Right", -1)
local skeleton = { "Pelvis", 0, 0, 0, left_leg, right_leg,
  { "LowerBack", 0, 0, 10,
    { "Thorax", 0, 0, 20, left_arm, right_arm, { "Neck1", 0, 0, 24, { "Skull", 0, 0, 9, tip = { 0, 0, 19 } } } } } }

local order = {}
local function print_joint(joint, indent)
  local is_root = #order == 0
  table.insert(order, joint[1])
  print(string.format("%s%s %s\n%s{", indent, is_root and "ROOT" or "JOINT", joint[1], indent))
  print(string.format("%s  OFFSET %g %g %g", indent, joint[2], joint[3], joint[4]))
  local moves = is_root and "6 Xposition Yposition Zposition" or "3"
  print(indent .. "  CHANNELS " .. moves .. " Xrotation Yrotation Zrotation")
  for child = 5, #joint do print_joint(joint[child], indent .. "  ") end
  if joint.tip then
    print(string.format("%s  End Site { OFFSET %g %g %g }", indent, joint.tip[1], joint.tip[2], joint.tip[3]))
  end
  print(indent .. "}")
end

-- The degrees about x of a thigh and a shin. The foot stays level, and stands still while it is planted.
local function leg_angles(phase, hip_height)
  local swing = math.max(0, phase - PLANTED) / (1 - PLANTED)
  local ahead = SPEED * (PLANTED / 2 - phase + swing ^ 2 * (3 - 2 * swing))
  local drop = hip_height - ANKLE - 12 * math.sin(math.pi * swing) ^ 2
  local span = math.sqrt(ahead ^ 2 + drop ^ 2)
  local lean = math.asin(ahead / span) + math.acos((THIGH ^ 2 + span ^ 2 - SHIN ^ 2) / (2 * THIGH * span))
  return -math.deg(lean), 180 - math.deg(math.acos((THIGH ^ 2 + SHIN ^ 2 - span ^ 2) / (2 * THIGH * SHIN)))
end

print("HIERARCHY")
print_joint(skeleton, "")
print(string.format("MOTION\nFrames: %d\nFrame Time: %.7f", FPS * CYCLES + 1, 1 / FPS))
for frame = 0, FPS * CYCLES do
  local time = frame / FPS
  local height, sway = 92 + 2.5 * math.cos(4 * math.pi * (time - PLANTED / 2)), math.cos(2 * math.pi * time)
  local angles = { LowerBack = { 3, 0, 0 }, Thorax = { 0, 0, 6 * sway }, Neck1 = { 0, 0, -5 * sway } }
  for side, sign in pairs { Left = 1, Right = -1 } do
    local thigh, shin = leg_angles((time + (1 - sign) / 4) % 1, height - 4)
    angles[side .. "UpLeg"], angles[side .. "Leg"] = { thigh, 0, 0 }, { shin, 0, 0 }
    angles[side .. "Foot"] = { -thigh - shin, 0, 0 }
    angles[side .. "Arm"] = { 25 * sign * sway, 62 * sign, 0 }
    angles[side .. "ForeArm"] = { 0, 0, -25 * sign + 12 * sway }
  end
  local row = { string.format("0 %.3f %.3f", 0 - SPEED * time, height) }
  for _, name in ipairs(order) do
    local turn = angles[name]
    table.insert(row, turn and string.format("%.3f %.3f %.3f", turn[1], turn[2], turn[3]) or "0 0 0")
  end
  print(table.concat(row, " "))
end
