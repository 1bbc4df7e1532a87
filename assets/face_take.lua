-- Prints face_take.csv: two seconds of a face that speaks and winks, as a phone's capture app would record them.
-- Run with plain Lua: lua assets/face_take.lua > assets/face_take.csv
local FPS = 30

local function pulse(time, middle, width) return math.exp(-((time - middle) / width) ^ 2) end

print("Timecode,EyeBlinkLeft,EyeBlinkRight,JawOpen,MouthPucker,HeadYaw")
for frame = 0, 2 * FPS do
  local time, shake = frame / FPS, 0.015 * (1 + math.sin(frame * frame))
  print(string.format("14:03:%02d:%02d,%.3f,%.3f,%.3f,%.3f,%.3f", 27 + math.floor(time), frame % FPS,
    pulse(time, 0.2, 0.05) + pulse(time, 1.6, 0.18), pulse(time, 0.2, 0.05),
    0.95 * pulse(time, 0.55, 0.2) + 0.5 * pulse(time, 1.1, 0.18) + shake, 0.9 * pulse(time, 1.1, 0.2) + shake,
    0.35 * math.sin(math.pi * time)))
end
