-- What Lua 5.4's library has and Luau's lacks, or would read another way in silence.
local atan, atan2, floor = math.atan, math.atan2, math.floor
local format, gmatch, rep = string.format, string.gmatch, string.rep

-- Every number is a double, and these are the ends of the integers that it holds exactly.
math.maxinteger, math.mininteger = 2 ^ 53 - 1, -(2 ^ 53)

function math.atan(y, x)
  return if x == nil then atan(y) else atan2(y, x)
end

local function to_integer(value)
  local number = tonumber(value)
  return if number and number - floor(number) == 0 then number else nil
end

math.tointeger = to_integer

function math.type(value)
  return if type(value) ~= "number" then nil elseif to_integer(value) then "integer" else "float"
end

function math.ult(a, b)
  return if (a < 0) == (b < 0) then a < b else b < 0
end

function string.rep(text, times, separator)
  if separator == nil or times < 2 then
    return rep(text, times)
  end
  return rep(text .. separator, times - 1) .. text
end

function string.gmatch(text, pattern, start)
  if start ~= nil and start ~= 1 then
    error("string.gmatch takes no start in Luau; write text:sub(start):gmatch(pattern)", 2)
  end
  return gmatch(text, pattern)
end

-- Luau's %s takes only strings and numbers.
function string.format(pattern, ...)
  local is_plain = true
  for index = 1, select("#", ...) do
    local value = select(index, ...)
    is_plain = is_plain and (type(value) == "number" or type(value) == "string")
  end
  if is_plain then
    return format(pattern, ...)
  end
  local values, index = table.pack(...), 0
  for conversion in gmatch(pattern, "%%[-+ #%d.]*(.)") do
    index += if conversion == "%" then 0 else 1
    if conversion == "s" then
      values[index] = tostring(values[index])
    end
  end
  return format(pattern, table.unpack(values, 1, values.n))
end
