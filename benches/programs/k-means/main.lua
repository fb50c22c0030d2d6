local POINTS = 20000
local DIMENSIONS = 4
local CLUSTERS = 12
local ROUNDS = 40

local state = 1
local function random()
  state = state * 48271 % 2147483647
  return state / 2147483647
end

local function squared_distance(a, b)
  local total = 0
  for d = 1, #a do total = total + (a[d] - b[d]) ^ 2 end
  return total
end

local function nearest(point, centres)
  local best, best_distance = 1, math.huge
  for c = 1, #centres do
    local distance = squared_distance(point, centres[c])
    if distance < best_distance then best, best_distance = c, distance end
  end
  return best
end

local function move_centres(points, centres)
  local sums, counts = {}, {}
  for c = 1, CLUSTERS do
    sums[c], counts[c] = {}, 0
    for d = 1, DIMENSIONS do sums[c][d] = 0 end
  end
  for _, point in ipairs(points) do
    local c = nearest(point, centres)
    counts[c] = counts[c] + 1
    for d = 1, DIMENSIONS do sums[c][d] = sums[c][d] + point[d] end
  end
  for c = 1, CLUSTERS do
    if counts[c] > 0 then
      for d = 1, DIMENSIONS do centres[c][d] = sums[c][d] / counts[c] end
    end
  end
end

local function random_point()
  local point = {}
  for d = 1, DIMENSIONS do point[d] = random() * 100 end
  return point
end

local points, centres = {}, {}
for i = 1, POINTS do points[i] = random_point() end
for c = 1, CLUSTERS do centres[c] = random_point() end
for _ = 1, ROUNDS do move_centres(points, centres) end

local spread = 0
for _, point in ipairs(points) do
  spread = spread + squared_distance(point, centres[nearest(point, centres)])
end
print(math.floor(spread))
