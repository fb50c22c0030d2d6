local SIZE = 450

local function vector(x, y, z) return { x = x, y = y, z = z } end
local function add(a, b) return vector(a.x + b.x, a.y + b.y, a.z + b.z) end
local function subtract(a, b) return vector(a.x - b.x, a.y - b.y, a.z - b.z) end
local function scale(a, k) return vector(a.x * k, a.y * k, a.z * k) end
local function dot(a, b) return a.x * b.x + a.y * b.y + a.z * b.z end
local function unit(a) return scale(a, 1 / math.sqrt(dot(a, a))) end

local LIGHT = vector(5, 8, -3)
local SPHERES = {
  { centre = vector(0, 0, 5), radius = 1, colour = vector(1, 0, 0), shine = 0.5 },
  { centre = vector(2.2, 0.3, 6), radius = 1.3, colour = vector(0, 1, 0.2), shine = 0.3 },
  { centre = vector(-2, -0.4, 4), radius = 0.6, colour = vector(0, 0.3, 1), shine = 0 },
  { centre = vector(-1.5, 1.5, 8), radius = 2, colour = vector(1, 1, 1), shine = 0.8 },
  { centre = vector(0, -101, 5), radius = 100, colour = vector(1, 1, 0), shine = 0.2 },
}

local function distance_to(sphere, origin, direction)
  local offset = subtract(sphere.centre, origin)
  local along = dot(offset, direction)
  local gap = sphere.radius ^ 2 - dot(offset, offset) + along ^ 2
  if gap < 0 then return nil end
  local distance = along - math.sqrt(gap)
  return distance > 0.001 and distance or nil
end

local function nearest_hit(origin, direction)
  local nearest, nearest_sphere
  for _, sphere in ipairs(SPHERES) do
    local distance = distance_to(sphere, origin, direction)
    if distance and (not nearest or distance < nearest) then
      nearest, nearest_sphere = distance, sphere
    end
  end
  return nearest, nearest_sphere
end

local function trace(origin, direction, bounces)
  local distance, sphere = nearest_hit(origin, direction)
  if not distance then return vector(0.2, 0.3, 0.5) end
  local point = add(origin, scale(direction, distance))
  local normal = unit(subtract(point, sphere.centre))
  local to_light = unit(subtract(LIGHT, point))
  local brightness = 0.1
  if not nearest_hit(point, to_light) then
    brightness = brightness + math.max(0, dot(normal, to_light))
  end
  local colour = scale(sphere.colour, brightness)
  if bounces > 0 and sphere.shine > 0 then
    local mirrored = subtract(direction, scale(normal, 2 * dot(direction, normal)))
    colour = add(colour, scale(trace(point, mirrored, bounces - 1), sphere.shine))
  end
  return colour
end

local total = vector(0, 0, 0)
for y = 0, SIZE - 1 do
  for x = 0, SIZE - 1 do
    local direction = unit(vector(x / SIZE - 0.5, 0.5 - y / SIZE, 0.8))
    total = add(total, trace(vector(0, 0, 0), direction, 3))
  end
end
print(math.floor(total.x))
print(math.floor(total.y))
print(math.floor(total.z))
