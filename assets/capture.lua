-- Prints capture.csv: a marker flying a figure of eight, as a shaky tracker that drops frames would record it.
-- Run with plain Lua: lua assets/capture.lua > assets/capture.csv
local FRAMES, FPS = 240, 60

-- A generator of its own, since math.random differs from one Lua to the next.
local state = 20011
local function random()
  state = state * 16807 % 2147483647
  return state / 2147483647
end

local function shake()
  return 50 * (random() + random() + random() - 1.5)
end

print("Time (ms),X (mm),Y (mm),Z (mm)")
for frame = 0, FRAMES do
  local angle = 2 * math.pi * frame / FRAMES
  local x = 400 * math.sin(2 * angle) + shake()
  local y = 900 + 650 * math.sin(angle) + shake()
  local z = 200 * math.cos(angle) + shake()
  if random() > 0.05 or frame % FRAMES == 0 then
    print(string.format("%.2f,%.1f,%.1f,%.1f", 1000 * frame / FPS, x, y, z))
  end
end
