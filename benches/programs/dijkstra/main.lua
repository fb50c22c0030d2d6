local TOWNS = 10000
local ROADS_PER_TOWN = 5
local SEARCHES = 15

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function push(heap, entry)
  local i = #heap + 1
  heap[i] = entry
  while i > 1 do
    local parent = math.floor(i / 2)
    if heap[parent].distance <= heap[i].distance then break end
    heap[i], heap[parent] = heap[parent], heap[i]
    i = parent
  end
end

local function take_least(heap)
  heap[1], heap[#heap] = heap[#heap], heap[1]
  local least = table.remove(heap)
  local i, size = 1, #heap
  while 2 * i <= size do
    local child = 2 * i
    if child < size and heap[child + 1].distance < heap[child].distance then child = child + 1 end
    if heap[i].distance <= heap[child].distance then break end
    heap[i], heap[child] = heap[child], heap[i]
    i = child
  end
  return least
end

local function distances_from(start, roads)
  local distances = {}
  for town = 1, #roads do distances[town] = math.huge end
  distances[start] = 0
  local heap = { { distance = 0, town = start } }
  while #heap > 0 do
    local entry = take_least(heap)
    if entry.distance <= distances[entry.town] then
      for _, road in ipairs(roads[entry.town]) do
        local distance = entry.distance + road.length
        if distance < distances[road.to] then
          distances[road.to] = distance
          push(heap, { distance = distance, town = road.to })
        end
      end
    end
  end
  return distances
end

local roads = {}
for town = 1, TOWNS do
  roads[town] = {}
  for k = 1, ROADS_PER_TOWN do
    roads[town][k] = { to = 1 + random(TOWNS), length = 1 + random(100) }
  end
end
local total, unreached = 0, 0
for start = 1, SEARCHES do
  for _, distance in ipairs(distances_from(start, roads)) do
    if distance == math.huge then unreached = unreached + 1 else total = total + distance end
  end
end
print(total)
print(unreached)
