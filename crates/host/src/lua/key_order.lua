-- Loops over tables, in one order on every run.
--
-- A reference is a handle, table, function, thread or buffer. A table with no reference among its keys keeps Luau's
-- order, which depends on values alone. Any other gives its plain keys first, by value, and then its references, in the
-- order in which they were first used as keys.
local raw_next, raw_pairs, raw_set = next, pairs, rawset

local PLAIN_TYPES = { number = 1, integer = 2, string = 3, boolean = 4, vector = 5, ["nil"] = 6 }
local REFERENCE = 7

local function weak_keys()
  return setmetatable({}, { __mode = "k" })
end

local body_ranks, recent_ranks = weak_keys(), weak_keys()
local new_ranks, count = body_ranks, 0

local function rank(key)
  local known = body_ranks[key] or recent_ranks[key]
  if known then
    return known
  end
  count += 1
  new_ranks[key] = count
  return count
end

local function note_key(key)
  if type(key) ~= "number" and not PLAIN_TYPES[type(key)] then
    rank(key)
  end
  return key
end

local function comes_before(a, b)
  local group, other_group = PLAIN_TYPES[type(a)] or REFERENCE, PLAIN_TYPES[type(b)] or REFERENCE
  if group ~= other_group then
    return group < other_group
  elseif group == REFERENCE then
    return rank(a) < rank(b)
  elseif type(a) == "number" or type(a) == "string" then
    return a < b
  end
  return tostring(a) < tostring(b)
end

local function has_references(t)
  if count > 0 then
    for key in raw_next, t do
      if not PLAIN_TYPES[type(key)] then
        return true
      end
    end
  end
  return false
end

-- An iterator over the entries that follow the key `after`. It skips those that are removed on the way.
local function in_order(t, after)
  local keys, index = {}, 0
  for key in raw_next, t do
    if after == nil or comes_before(after, key) then
      table.insert(keys, key)
    end
  end
  table.sort(keys, comes_before)
  return function()
    while index < #keys do
      index += 1
      local value = rawget(t, keys[index])
      if value ~= nil then
        return keys[index], value
      end
    end
    return nil
  end
end

-- For each table that `next` is going through, the key that it gave last and how to go on, so that it sorts only once.
local cursors = weak_keys()

local function ordered_next(t, key)
  if count == 0 or type(t) ~= "table" then
    return raw_next(t, key)
  elseif key == nil then
    cursors[t] = nil
    local first, value = raw_next(t)
    if has_references(t) then
      for other, other_value in raw_next, t do
        if comes_before(other, first) then
          first, value = other, other_value
        end
      end
    end
    return first, value
  end
  local cursor = cursors[t]
  if not cursor or not rawequal(cursor.key, key) then
    local is_plain = PLAIN_TYPES[type(key)] and not has_references(t)
    cursor = { step = if is_plain then raw_next else in_order(t, key) }
  end
  local following, value = cursor.step(t, key)
  cursor.key = following
  cursors[t] = if following == nil then nil else cursor
  return following, value
end

local function metamethod(value, name)
  local metatable = getmetatable(value)
  return type(metatable) == "table" and rawget(metatable, name)
end

-- Stands between `in` and `do`. A bare table is what Luau loops over fastest.
local function loop(iterator, state, control)
  if iterator == ordered_next and type(state) == "table" and control == nil then
    if has_references(state) then
      return in_order(state)
    end
    return if getmetatable(state) == nil then state else raw_next, state
  elseif type(iterator) == "table" and has_references(iterator) then
    if not metamethod(iterator, "__iter") and not metamethod(iterator, "__call") then
      return in_order(iterator)
    end
  end
  return iterator, state, control
end

_G.__key, _G.__loop, _G.next = note_key, loop, ordered_next

function _G.pairs(t)
  local custom = metamethod(t, "__pairs")
  if custom then
    return custom(t)
  elseif type(t) ~= "table" then
    return raw_pairs(t)
  end
  return ordered_next, t, nil
end

function _G.rawset(t, key, value)
  return raw_set(t, note_key(key), value)
end

function table.foreach(t, visit)
  for key, value in loop(ordered_next, t) do
    local result = visit(key, value)
    if result ~= nil then
      return result
    end
  end
end

return recent_ranks, function()
  new_ranks = recent_ranks
end
