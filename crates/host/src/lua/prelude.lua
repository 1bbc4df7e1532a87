-- The parts of the interface that run once per vertex, written in Lua so that they compile to native code.
local next_random = ...
local create, magnitude, dot, cross = vector.create, vector.magnitude, vector.dot, vector.cross

local function vec3(x, y, z)
  if type(x) == "number" and type(y) == "number" and type(z) == "number" then
    return create(x, y, z)
  elseif type(x) == "table" and y == nil then
    return vec3(x[1] or false, x[2], x[3])
  elseif type(x) == "vector" and y == nil then
    return x
  end
  error("rig.vec3 takes three numbers, but got " .. type(x) .. ", " .. type(y) .. " and " .. type(z), 2)
end

local function as_vector(value)
  if type(value) ~= "vector" and type(value) ~= "table" then
    error("a vector or { x, y, z } is wanted here, but got a " .. type(value), 3)
  end
  return type(value) == "vector" and value or vec3(value)
end

local methods = {}

function methods.length(v)
  return magnitude(v)
end

function methods.distance(v, other)
  return magnitude(v - as_vector(other))
end

function methods.normalize(v)
  local length = magnitude(v)
  return length > 0 and v / length or v
end

function methods.dot(v, other)
  return dot(v, as_vector(other))
end

function methods.cross(v, other)
  return cross(v, as_vector(other))
end

function methods.lerp(v, other, t)
  return v + (as_vector(other) - v) * t
end

local function index(v, key)
  local method = methods[key]
  if method then
    return method
  elseif key == "x" or key == 1 then
    return v.x
  elseif key == "y" or key == 2 then
    return v.y
  elseif key == "z" or key == 3 then
    return v.z
  end
  error("a vector has no " .. tostring(key) .. "; it has x, y, z, length, distance, normalize, dot, cross and lerp", 2)
end

-- Luau does arithmetic on two vectors by itself, and asks these only when one side is something else.
local function add(a, b)
  return as_vector(a) + as_vector(b)
end

local function subtract(a, b)
  return as_vector(a) - as_vector(b)
end

local function random(low, high)
  if low == nil then
    return next_random()
  elseif high == nil then
    low, high = 1, low
  end
  if low > high then
    error("math.random: the interval is empty", 2)
  end
  return low + math.floor(next_random() * (high - low + 1))
end

local read, write = buffer.readf32, buffer.writef32

-- The buffer holds `size` bytes of positions, then as many of normals. Returns what was wrong, if anything.
local function move_points(point, params, data, size)
  for at = 0, size - 12, 12 do
    local position = create(read(data, at), read(data, at + 4), read(data, at + 8))
    local normal = create(read(data, size + at), read(data, size + at + 4), read(data, size + at + 8))
    local moved = point(position, params, normal)
    if type(moved) == "table" and #moved == 3 then
      moved = vec3(moved)
    end
    local is_finite = type(moved) == "vector" and dot(moved, moved) < 1e30
    if not is_finite then
      return string.format("%s for the vertex at (%s)", type(moved) == "table" and "a table" or tostring(moved),
        tostring(position))
    end
    write(data, at, moved.x)
    write(data, at + 4, moved.y)
    write(data, at + 8, moved.z)
  end
end

local vector_metatable = { __index = index, __add = add, __sub = subtract }
return { vec3 = vec3, vector_metatable = vector_metatable, random = random, move_points = move_points }
