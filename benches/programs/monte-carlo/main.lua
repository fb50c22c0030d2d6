local THROWS = 2200000

local function new_generator(state)
  return function()
    state = state * 48271 % 2147483647
    return state / 2147483647
  end
end

local function ball(centre, radius)
  return function(p)
    return (p[1] - centre[1]) ^ 2 + (p[2] - centre[2]) ^ 2 + (p[3] - centre[3]) ^ 2 <= radius ^ 2
  end
end

local function ring(radius, thickness)
  return function(p)
    return (math.sqrt(p[1] ^ 2 + p[2] ^ 2) - radius) ^ 2 + p[3] ^ 2 <= thickness ^ 2
  end
end

local function without(shape, hole)
  return function(p) return shape(p) and not hole(p) end
end

local function between(random, low, high) return low + (high - low) * random() end

local function volume(shape, random)
  local hits = 0
  for _ = 1, THROWS do
    local point = { between(random, -2, 2), between(random, -2, 2), between(random, -2, 2) }
    if shape(point) then hits = hits + 1 end
  end
  return 4 ^ 3 * hits / THROWS
end

local shapes = {
  ball({ 0, 0, 0 }, 2),
  ring(1.5, 0.5),
  without(ball({ 0, 0, 0 }, 2), ball({ 1, 0, 0.5 }, 1)),
}
local random = new_generator(1)
for _, shape in ipairs(shapes) do print(math.floor(volume(shape, random) * 10000)) end
